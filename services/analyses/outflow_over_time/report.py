"""The report of `outflow-over-time`."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from services.analyses.outflow_over_time.result import OilInSea, OutflowOverTimeResult
from services.contract.report import Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import drawing as style
from services.reports.wording import duration, nine_in_ten, percent, significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def outflow_over_time_report(result: OutflowOverTimeResult, evidence: Evidence) -> Report:
    first, final = result.outflow[0], result.outflow[-1]

    def figure(point: OilInSea) -> KeyFigure:
        spread = nine_in_ten(point.mean_t, point.p5_t, point.p95_t)
        return KeyFigure(
            duration(point.hours).capitalize(), f"{significant(point.mean_t)} tonnes", spread
        )

    return Report(
        "Oil outflow over time",
        f"In the end {significant(final.mean_t)} tonnes reach the sea, "
        f"{percent(final.mean_share)} of what the breached tanks held."
        + (
            f" Of that, {percent(first.mean_t / final.mean_t)} is out {duration(first.hours)}."
            if final.mean_t
            else ""
        ),
        [figure(point) for point in result.outflow if point.hours in (0.25, 5, None)],
        overview=[
            Chart(
                "outflow",
                "Oil in the sea",
                "The ship is taken as upright and steady, in calm water.",
                partial(draw_outflow, curve=result.curve),
            )
        ],
        details=[
            Table(
                "Tonnes in the sea",
                ("Time", "Mean", "5th percentile", "Median", "95th", "Mean, m³"),
                [
                    (duration(p.hours).capitalize(), p.mean_t, p.p5_t, p.p50_t, p.p95_t, p.mean_m3)
                    for p in result.outflow
                ],
            ),
            Table(
                "The tankers",
                ("Design", "Share"),
                [item for item in result.tanker_shares.items() if 0 < item[1] < 1],
            ),
        ],
    )


_TIME_TICKS_H = {
    "1 min": 1 / 60,
    "5 min": 1 / 12,
    "15 min": 0.25,
    "1 h": 1,
    "5 h": 5,
    "1 day": 24,
    "1 week": 168,
}


def draw_outflow(axes: "Axes", curve: Sequence[OilInSea]) -> None:
    hours, mean, low, median, high = np.array(
        [(p.hours, p.mean_t, p.p5_t, p.p50_t, p.p95_t) for p in curve if p.hours]
    ).T
    if np.allclose(low, high):
        axes.plot(hours, mean, color=style.BLUE, lw=2)
    else:
        axes.fill_between(hours, low, high, color=style.PALE_BLUE, label="5th to 95th percentile")
        axes.plot(hours, median, color=style.BLUE, lw=2, label="Median")
        axes.plot(hours, mean, "--", color=style.INK, label="Mean")
        style.legend_below(axes)
    axes.set_xscale("log")
    axes.set_xticks(list(_TIME_TICKS_H.values()), list(_TIME_TICKS_H))
    axes.minorticks_off()
    axes.set(
        xlim=(hours[0], hours[-1]),
        ylim=(0, None),
        xlabel="Time since the collision",
        ylabel="Oil in the sea, tonnes",
    )
    axes.yaxis.set_major_formatter("{x:,g}")
    axes.grid(True)
