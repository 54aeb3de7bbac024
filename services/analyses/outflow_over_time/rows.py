"""Followed cases as the rows of a result."""

from collections.abc import Iterator

from models.arrays import Floats
from models.studies.outflow_over_time.cases import TIME_NAMES, TIMES_S, Outflows
from services.analyses.outflow_over_time.result import OilInSea

HOURS: list[float | None] = [*(TIMES_S[:-1] / 3600).tolist(), None]


def curves_of(outflows: Outflows) -> dict[str, Floats]:
    curves = {"mean": outflows.mean(outflows.in_sea_m3)}
    return curves | {f"p{percent}": outflows.percentile_m3(percent) for percent in (5, 50, 95)}


def rows_of(
    curves_m3: dict[str, Floats], curves_t: dict[str, Floats], share: Floats
) -> Iterator[OilInSea]:
    for index, hours in enumerate(HOURS):
        name = TIME_NAMES[-1]
        if hours is not None:
            name = f"{60 * hours:g} min" if hours < 1 else f"{hours:g} h"
        yield OilInSea(
            time=name,
            hours=hours,
            mean_share=share[index],
            **{f"{key}_m3": m3[index] for key, m3 in curves_m3.items()},
            **{f"{key}_t": tonnes[index] for key, tonnes in curves_t.items()},
        )
