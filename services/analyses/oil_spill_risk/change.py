"""How the oil spill risk differs between two studies."""

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.studies.oil_spill.risk import OilSpillStudy, SpillRisk, replicate_variance
from models.studies.oil_spill.states import SPILL_T
from services.analyses.oil_spill_risk.result import (
    Change,
    ClassChange,
    OilSpillResult,
    RiskChange,
    interval,
)
from services.contract.provenance import Provenance


class RunComparison(RiskChange):
    common_random_numbers: bool = Field(description="Whether both runs had the same seed.")
    changed_inputs: list[str] = Field(description="Also the kind of a dataset with other content.")
    warnings: list[str]


def change_between(before: OilSpillStudy, after: OilSpillStudy) -> RiskChange:
    """The two share their random numbers, so the errors are those of paired differences."""

    def figures(risk: SpillRisk) -> Floats:
        headline = np.stack(list(risk.headline.values()), axis=-1)
        return np.concatenate([headline, risk.annual_probability], axis=-1)

    errors = np.sqrt(replicate_variance(figures(after.replicates) - figures(before.replicates)))
    draws = figures(after.draws) - figures(before.draws)
    changes = [
        _change(old, new).model_copy(
            update={"monte_carlo_error": float(e), "interval": interval(d)}
        )
        for old, new, e, d in zip(
            figures(before.risk), figures(after.risk), errors, draws.T, strict=True
        )
    ]
    names = list(before.risk.headline)
    return RiskChange(
        figures=dict(zip(names, changes, strict=False)),
        spill_classes=_by_class(changes[len(names) :]),
    )


def compare_runs(before: OilSpillResult, after: OilSpillResult) -> RunComparison:
    old, new = before.provenance, after.provenance
    warnings = []
    if old.seed != new.seed:
        warnings.append("The runs had different seeds, so a small change may be sampling error.")
    if old.model_checksum != new.model_checksum:
        warnings.append("The runs were made by different versions of the models.")
    classes = zip(before.spill_classes, after.spill_classes, strict=True)
    return RunComparison(
        figures={
            name: _change(getattr(before, name), getattr(after, name)) for name in after.intervals
        },
        spill_classes=_by_class(
            [_change(a.annual_probability, b.annual_probability) for a, b in classes]
        ),
        common_random_numbers=old.seed == new.seed,
        changed_inputs=_changed_inputs(old, new),
        warnings=[
            *warnings,
            *(text if text in before.warnings else f"This run: {text}" for text in after.warnings),
            *(f"The baseline: {text}" for text in before.warnings if text not in after.warnings),
        ],
    )


def _changed_inputs(old: Provenance, new: Provenance) -> list[str]:
    """A dataset keeps its id when files are added to it."""
    given = [name for name, value in new.inputs.items() if old.inputs.get(name) != value]
    before, after = ({(d.kind, d.checksum) for d in run.datasets} for run in (old, new))
    return list(dict.fromkeys([*given, *sorted(kind for kind, _ in before ^ after)]))


def _change(before: float, after: float) -> Change:
    relative = after / before - 1 if before else None
    return Change(before=before, after=after, change=after - before, relative_change=relative)


def _by_class(changes: list[Change]) -> list[ClassChange]:
    edges = zip(SPILL_T.edges, [*SPILL_T.edges[1:-1], None], changes, strict=False)
    return [ClassChange(min_t=low, max_t=high, annual_probability=c) for low, high, c in edges]
