"""The figures of `chemical-spill-risk` that rest on too few simulated collisions."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Floats, Ints
from models.traffic.simulation.yearly import yearly_mean
from services.analyses.chemical_spill_risk.result import ChemicalSpillResult
from services.contract.ranges import FEWEST_SAMPLES, Unresolved, is_rough, marked

_REASON = (
    f"It rests on fewer than {FEWEST_SAMPLES} simulated candidates that give such a collision or "
    "spill, or errs as if it did. Simulate more years."
)
# Of each sampled yearly figure, those that follow from it.
_FOLLOWING = {
    "chemical_tanker_collisions_per_year": (
        "collision_return_period_years",
        "mean_deadweight_t",
        "cut_through_share",
    ),
    "spills_per_year": (
        "annual_spill_probability",
        "spill_return_period_years",
        "spill_probability_given_collision",
        "mean_spill_m3",
        "mean_tanks_breached",
    ),
}


def unresolved_spills(
    result: ChemicalSpillResult, year: Ints, years: int, zone: Ints, by_class: Floats
) -> list[Unresolved]:
    """`by_class` is [candidate, spill class]: the spills that each candidate stands for."""

    def rough(spills: Floats) -> bool:
        return is_rough(*yearly_mean(year, spills, years))

    def figures() -> Iterator[str]:
        for name, error in result.monte_carlo_error.items():
            if is_rough(getattr(result, name), error):
                named = (name, *_FOLLOWING.get(name, ()))
                yield from (figure for figure in named if getattr(result, figure) is not None)
        for index, size in enumerate(result.spill_classes):
            if rough(by_class[:, index]):
                yield f"spill_classes.{index}.annual_probability"
                yield f"spill_classes.{index}.probability_given_spill"
            if size.return_period_years and rough(by_class[:, index:].sum(axis=1)):
                yield f"spill_classes.{index}.return_period_years"
        spills = by_class.sum(axis=1)
        for index, name in enumerate(result.by_zone):
            if rough(np.where(zone == index, spills, 0)):
                yield f"by_zone.{name}.expected_spill_m3_per_year"
                yield f"by_zone.{name}.hazard_weighted_m3_per_year"
        if rough(spills):
            for name, model in result.by_impact_model.items():
                yield from (f"by_impact_model.{name}.{figure}" for figure, _ in model)

    return marked(figures(), _REASON)
