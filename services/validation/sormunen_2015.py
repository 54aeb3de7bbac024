"""The chemical spill risk of the Gulf of Finland."""

from collections.abc import Iterator

from models.evidence.published_ratings import CHEMICAL_SPILL_RATINGS
from models.evidence.schemes import UNCERTAINTY_MATRIX
from models.studies.chemical_spill.cargo import ChemicalCargo
from models.traffic.gulf_of_finland import gulf_traffic
from services.analyses.chemical_spill_risk import CHEMICAL_SPILL_RISK
from services.analyses.chemical_spill_risk.result import ChemicalSpillResult
from services.areas.hazard_zones import EASTERN_GULF, ELSEWHERE
from services.validation.bench import Bench
from services.validation.comparison import (
    CHOICE,
    INDEPENDENT,
    REPEAT,
    Comparison,
    Kind,
    Paper,
    within,
)

_PAPER = Paper(CHEMICAL_SPILL_RISK.id, "Sormunen et al. 2015")
_GULF = {"traffic": "gulf-of-finland", "years": 24}
_TABLE_10_IMPORTANCE = "MMHMMMMMHH"


def comparisons(bench: Bench) -> Iterator[Comparison]:
    cargo = ChemicalCargo()
    hazard_factor = cargo.hazard_factor(cargo.category_shares)
    # It settled which multiplier goes with which category.
    yield _PAPER.figure(
        "Eq. 8", "Hazard factor of Table 5", 1.73, hazard_factor, within(0.005), kind=CHOICE
    )

    result = bench.result(CHEMICAL_SPILL_RISK, **_GULF)
    yield _PAPER.figure(
        "Fig. 2", "Chemical tanker candidates", 3657, result.refits.cases, kind=INDEPENDENT
    )
    yield _PAPER.figure(
        "Eq. 1", "Tankers struck a year", 0.06, result.tanker_collisions_per_year, kind=INDEPENDENT
    )
    yield _PAPER.figure(
        "Eq. 1",
        "Chemical tankers struck a year",
        0.013,
        result.chemical_tanker_collisions_per_year,
        kind=REPEAT,  # the candidates, by the causation factors of the row above
    )
    yield _PAPER.figure(
        "Fig. 7",
        "Share of collisions that spill",
        0.498,
        result.spill_probability_given_collision,
        within(0.1),
        kind=INDEPENDENT,
    )
    yield _PAPER.figure(
        "Fig. 7", "Share cut right through", 0.168, result.cut_through_share, kind=INDEPENDENT
    )
    yield _PAPER.figure(
        "Fig. 7", "Mean spill, m³", 1859, result.mean_spill_m3 or 0, kind=INDEPENDENT
    )
    yield _PAPER.figure(
        "Eq. 7", "Spill a year, m³", 12.6, result.expected_spill_m3_per_year, kind=REPEAT
    )
    yield _PAPER.figure(
        "Eq. 7", "Years between spills", 156, result.spill_return_period_years or 0, kind=REPEAT
    )
    yield from _map_comparisons(bench, result)
    for place, published, fit in (
        ("Table 6", 0.77, result.refits.with_location),
        ("Table 8", 0.618, result.refits.without_location),
    ):
        accuracy = fit.confusion.accuracy if fit else 0
        yield _PAPER.figure(
            place, "Refit's held-out accuracy", published, accuracy, within(0.1), kind=INDEPENDENT
        )
    yield from importance_comparisons()


def _map_comparisons(bench: Bench, result: ChemicalSpillResult) -> Iterator[Comparison]:
    for place, quantity, published, name in (
        ("Fig. 3", "Worst cell, collisions a year", 5.55e-4, "chemical_tanker_collisions_per_year"),
        ("Eq. 7", "Worst cell, m³ a year", 0.58, "expected_spill_m3_per_year"),
    ):
        worst = max(cell.properties[name] for cell in result.grid.features)
        kind: Kind = INDEPENDENT if place == "Fig. 3" else REPEAT
        yield _PAPER.figure(place, quantity, published, worst, kind=kind)
    west, east = (
        result.by_zone[zone].expected_spill_m3_per_year for zone in (ELSEWHERE, EASTERN_GULF.name)
    )
    yield _PAPER.figure("Fig. 9", "Spill a year west of 25.7° E, m³", 10.52, west, kind=REPEAT)
    yield _PAPER.figure(
        "Fig. 9",
        "Spill a year east of it, m³",
        2.12,
        east,
        cause=lambda: _eastern_cause(bench),
        kind=INDEPENDENT,
    )


def _eastern_cause(bench: Bench) -> str:
    traffic = gulf_traffic().model_dump(mode="json")
    for route in traffic["features"]:
        for stream in route["properties"]["streams"]:
            if "Kotka" in route["properties"]["name"] and stream["ship_type"] == "tanker":
                stream["departures_per_year"] *= 2
    busier = bench.result(CHEMICAL_SPILL_RISK, traffic=traffic, years=8)
    return (
        "The bundled traffic's split of tankers between ports is assumed. With twice the calls at "
        "Kotka and Hamina, eight simulated years give "
        f"{busier.by_zone[EASTERN_GULF.name].expected_spill_m3_per_year:.1f} m³. The paper does "
        "not print its own split."
    )


def importance_comparisons() -> Iterator[Comparison]:
    """The paper prints no rule for them. Ours was chosen because it gives these ten."""
    for part, published in zip(CHEMICAL_SPILL_RATINGS.ratings, _TABLE_10_IMPORTANCE, strict=True):
        computed = str(UNCERTAINTY_MATRIX.score(part.ratings)["importance"])
        quantity = f"Importance: {part.title}"
        yield _PAPER.statement(
            "Table 10", quantity, published, computed, "exact", computed == published, kind=CHOICE
        )
