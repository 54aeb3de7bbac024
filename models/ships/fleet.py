"""The tankers in a set of vessels, with mistyped particulars weeded out."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from models.arrays import Bools
from models.ships.tanker import Tanker, estimate_tanker
from models.ships.vessels import Vessels
from models.stopping import check_point

# Crews type AIS dimensions by hand. Beyond these assumed limits a value is no tanker's.
_LENGTH_RANGE_M = (10.0, 460.0)
_DEADWEIGHT_RANGE_T = (10.0, 570_000.0)
_LENGTH_TO_BREADTH_RANGE = (3.0, 12.0)
_LARGEST_FACTOR_OFF_ESTIMATE = {"deadweight_t": 4.0, "depth_m": 2.0, "draught_m": 2.0}


@dataclass(frozen=True)
class Fleet:
    tankers: dict[int, Tanker]  # by index into the vessels
    estimated: Counter[str]  # how many tankers lacked each particular
    implausible: Counter[str]  # how many reported one that was replaced by an estimate


def tanker_fleet(vessels: Vessels, chosen: Bools) -> Fleet:
    """The chosen vessels as tankers. One of unknown size is left out."""
    fleet = Fleet({}, Counter(), Counter())
    columns = {
        "length_m": vessels.length_m,
        "breadth_m": vessels.breadth_m,
        "deadweight_t": vessels.deadweight_t,
        "depth_m": vessels.depth_m,
        "draught_m": vessels.design_draught_m,
    }
    for index in np.flatnonzero(chosen).tolist():
        check_point()
        reported = {name: float(v[index]) for name, v in columns.items() if v[index] > 0}
        kept = _plausible(reported)
        fleet.implausible.update(reported.keys() - kept.keys())
        if "length_m" not in kept and "deadweight_t" not in kept:
            continue
        fleet.estimated.update(columns.keys() - kept.keys())
        along, across = (
            None if math.isnan(count) else int(count)
            for count in (vessels.tanks_along[index], vessels.tanks_across[index])
        )
        fleet.tankers[index] = _estimate(kept, along, across)
    return fleet


def _estimate(known: dict[str, float], along: int | None, across: int | None) -> Tanker:
    return estimate_tanker(**known, tanks_along=along, tanks_across=across)


def _plausible(reported: dict[str, float]) -> dict[str, float]:
    def within(value: float, limits: tuple[float, float]) -> bool:
        return limits[0] <= value <= limits[1]

    length_m, breadth_m, deadweight_t = (
        reported.get(name, math.nan) for name in ("length_m", "breadth_m", "deadweight_t")
    )
    if within(length_m, _LENGTH_RANGE_M):
        kept = {"length_m": length_m}
    elif within(deadweight_t, _DEADWEIGHT_RANGE_T):
        kept = {"deadweight_t": deadweight_t}
    else:
        return {}
    if within(_estimate(kept, None, None).length_m / breadth_m, _LENGTH_TO_BREADTH_RANGE):
        kept["breadth_m"] = breadth_m
    for name, factor in _LARGEST_FACTOR_OFF_ESTIMATE.items():
        expected = getattr(_estimate(kept, None, None), name)
        if within(reported.get(name, math.nan) / expected, (1 / factor, factor)):
            kept[name] = reported[name]
    if kept.get("draught_m", 0) >= kept.get("depth_m", math.inf):
        del kept["depth_m"]
    return kept
