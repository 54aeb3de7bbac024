"""Seven real collisions, as inputs of `collision-outflow`.

The outcomes are from the sources named. The inputs are not: a language model recalled the ships'
particulars and assumed the ranges, before any run. Fit nothing to them.
"""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class RealCollision:
    tanker: str
    spilled_t: float
    outcome: str
    source: str
    inputs: dict[str, Any]


def _between(low: float, high: float) -> dict[str, float]:
    return {"min": low, "max": high}


REAL_COLLISIONS = (
    RealCollision(
        "Baltic Carrier",
        2_700,
        "2001",
        "Cedre",
        {
            "struck": {
                "length_m": 182.5,
                "breadth_m": 27.3,
                "depth_m": 16.7,
                "deadweight_t": 37_000,
                "speed_kn": _between(11, 13),
                "oil_density_kg_m3": 975,
                "mass_t": 41_000,
                "filling": 0.8,
            },
            "striking": {
                "kind": "bulk_carrier",
                "mass_t": _between(35_000, 45_000),
                "speed_kn": _between(9, 11),
            },
            "impact_angle_deg": _between(115, 140),
            "impact_location": _between(0.23, 0.33),
        },
    ),
    RealCollision(
        "Stena Immaculate",
        2_230,
        "2025, at anchor; one tank",
        "Trade press, in barrels",
        {
            "struck": {
                "length_m": 183,
                "breadth_m": 32.2,
                "depth_m": 18.2,
                "deadweight_t": 49_729,
                "speed_kn": 0,
                "oil_density_kg_m3": 800,
                "mass_t": 42_000,
                "filling": 0.85,
                "tanks_along": 9,
                "tanks_across": 2,
            },
            "striking": {
                "kind": "container_ship",
                "mass_t": _between(9_000, 13_500),
                "speed_kn": 16,
            },
            "impact_angle_deg": _between(80, 100),
            "impact_location": _between(0.38, 0.46),
        },
    ),
    RealCollision(
        "Bunga Kelana 3",
        2_500,
        "2010; one tank",
        "Press",
        {
            "struck": {
                "length_m": 244,
                "breadth_m": 42,
                "depth_m": 21,
                "deadweight_t": 105_784,
                "speed_kn": _between(8, 13),
                "oil_density_kg_m3": 820,
                "mass_t": 85_000,
                "filling": 0.7,
            },
            "striking": {
                "kind": "bulk_carrier",
                "mass_t": _between(15_000, 32_000),
                "speed_kn": _between(7, 12),
            },
            "impact_angle_deg": _between(45, 135),
            "impact_location": _between(0.25, 0.9),
        },
    ),
    RealCollision(
        "Alyarmouk",
        4_500,
        "2015; one tank",
        "Press",
        {
            "struck": {
                "length_m": 248,
                "breadth_m": 43,
                "depth_m": 21,
                "deadweight_t": 116_039,
                "speed_kn": _between(10, 14),
                "oil_density_kg_m3": 860,
                "filling": 0.9,
            },
            "striking": {
                "kind": "bulk_carrier",
                "mass_t": _between(30_000, 68_000),
                "speed_kn": _between(9, 13),
            },
            "impact_angle_deg": _between(45, 150),
            "impact_location": _between(0.25, 0.9),
        },
    ),
    RealCollision(
        "Eagle Otome",
        1_575,
        "2010, struck by a barge",
        "NOAA",
        {
            "struck": {
                "length_m": 247,
                "breadth_m": 42,
                "depth_m": 19.5,
                "deadweight_t": 95_663,
                "speed_kn": _between(0, 3),
                "oil_density_kg_m3": 900,
                "mass_t": 98_000,
                "filling": 0.85,
            },
            "striking": {
                "mass_t": _between(7_000, 9_500),
                "speed_kn": _between(3, 6),
                "bow_half_angle_deg": 38,
            },
            "impact_angle_deg": _between(110, 155),
            "impact_location": _between(0.84, 0.93),
        },
    ),
    RealCollision(
        "Sanchi",
        113_000,
        "2018; burnt and sank with all her cargo",
        "Press; the amount is recalled",
        {
            "struck": {
                "length_m": 274,
                "breadth_m": 50,
                "depth_m": 23.1,
                "deadweight_t": 164_154,
                "speed_kn": _between(10, 11),
                "oil_density_kg_m3": 720,
                "mass_t": 140_000,
                "filling": 0.9,
            },
            "striking": {
                "kind": "bulk_carrier",
                "mass_t": _between(74_000, 80_000),
                "speed_kn": _between(12.5, 13.7),
            },
            "impact_angle_deg": _between(110, 140),
            "impact_location": _between(0.62, 0.8),
        },
    ),
    RealCollision(
        "Orakai",
        0,
        "struck by a trawler",
        "MAIB report 16/2015",
        {
            "struck": {
                "length_m": 103,
                "breadth_m": 16,
                "deadweight_t": 6_886,
                "speed_kn": _between(9, 12),
                "oil_density_kg_m3": 900,
            },
            "striking": {
                "mass_t": _between(500, 900),
                "speed_kn": _between(8, 10),
                "bow_half_angle_deg": 25,
            },
            "impact_angle_deg": _between(45, 135),
            "impact_location": _between(0.25, 0.9),
        },
    ),
)
