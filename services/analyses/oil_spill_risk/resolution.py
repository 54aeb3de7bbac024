"""The figures of a study that its data or its sampling cannot resolve."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Floats
from models.events.sources import Sources
from models.studies.oil_spill.case_risk import effective_count
from models.studies.oil_spill.cases import Selection
from services.analyses.oil_spill_risk.area_study import AreaStudy
from services.analyses.oil_spill_risk.result import interval
from services.contract.ranges import Unresolved

# Assumed.
_LEAST_TANKERS = 2.0
_LEAST_PAIRS = 3.0
_GREATEST_SAMPLING_ERROR = 0.3

_YEARLY = ("tanker_collisions_per_year", "annual_spill_probability", "expected_spill_t_per_year")


def unresolved_frequency(area: AreaStudy) -> str | None:
    """Why the study cannot say how often tankers collide, if it cannot."""
    is_from_traffic = area.basis and area.basis.source == "traffic" and not area.record
    if is_from_traffic and _pairs(area.selection) < _LEAST_PAIRS:
        return "The frequency rests on only one or two pairs of ships."
    return None


def unresolved_figures(area: AreaStudy, sources: Sources) -> Iterator[Unresolved]:
    study = area.study
    if reason := unresolved_frequency(area):
        yield from (Unresolved(figure=name, reason=reason) for name in _YEARLY)

    def cause(chance: float, draws: Floats, error: float, rates: Floats) -> str | None:
        low, high = interval(draws)
        if not chance:
            return "No sampled impact on the tankers in the data spills this much."
        if error > _GREATEST_SAMPLING_ERROR * chance:
            return "Too few of the sampled impacts spill this much."
        if not low <= chance <= high:
            return "It rests on ships that the data hardly show."
        if effective_count(sources.mmsi, rates) < min(_LEAST_TANKERS, tankers / 2):
            return "It rests on little more than one tanker."
        return None

    tankers = effective_count(sources.mmsi, sources.accidents_per_year)
    risk, draws, errors = study.risk, study.draws, study.annual_probability_error
    for index, rates in enumerate(sources.spills_per_year.T):
        figures = f"spill_classes.{index}"
        chance = risk.annual_probability[index]
        if reason := cause(chance, draws.annual_probability[:, index], errors[index], rates):
            for name in ("annual_probability", "probability_given_collision"):
                yield Unresolved(figure=f"{figures}.{name}", reason=reason)
        if reason := cause(
            risk.annual_exceedance[index],
            draws.annual_exceedance[:, index],
            errors[index:].sum(),
            sources.spills_per_year[:, index:].sum(axis=1),
        ):
            yield Unresolved(figure=f"{figures}.annual_exceedance_probability", reason=reason)


def _pairs(selection: Selection) -> float:
    assert selection.places
    both = np.sort([selection.places.tanker_mmsi, selection.places.other_mmsi], axis=0)
    low, high = (np.unique(mmsi, return_inverse=True)[1] for mmsi in both)
    return effective_count(low * (high.max() + 1) + high, selection.sample.cases.weight)
