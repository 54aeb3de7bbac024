"""The report of `outflow-over-time`."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from services.analyses.outflow_over_time.result import (
    CollisionFigures,
    OilInSea,
    OutflowOverTimeResult,
)
from services.contract.report import Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import drawing as style
from services.reports.wording import NOT_RESOLVED, duration, nine_in_ten, percent, significant
from services.ships.damage_models import models_in_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def outflow_over_time_report(result: OutflowOverTimeResult, evidence: Evidence) -> Report:
    if result.collision:
        return _collision_report(result, result.collision)
    first, final = result.outflow[0], result.outflow[-1]
    return Report(
        "Oil outflow over time",
        f"In the end {significant(final.mean_t)} tonnes reach the sea, "
        f"{percent(final.mean_share)} of what the breached tanks held."
        + (
            f" Of that, {percent(first.mean_t / final.mean_t)} is out {duration(first.hours)}."
            if final.mean_t
            else ""
        ),
        [_figure(point) for point in result.outflow if point.hours in (0.25, 5, None)],
        overview=[
            Chart(
                "outflow",
                "Oil in the sea",
                "The ship is taken as upright and steady, in calm water.",
                partial(draw_outflow, curve=result.curve),
            )
        ],
        details=[
            _percentiles("Tonnes in the sea", result.outflow),
            Table(
                "The tankers",
                ("Design", "Share"),
                [item for item in result.tanker_shares.items() if 0 < item[1] < 1],
            ),
        ],
    )


def _figure(point: OilInSea, condition: str = "") -> KeyFigure:
    spread = nine_in_ten(point.mean_t, point.p5_t, point.p95_t)
    label = (condition + duration(point.hours)).capitalize()
    return KeyFigure(label, f"{significant(point.mean_t)} tonnes", spread)


def _percentiles(title: str, points: Sequence[OilInSea]) -> Table:
    return Table(
        title,
        ("Time", "Mean", "5th percentile", "Median", "95th", "Mean, m³"),
        [
            (duration(p.hours).capitalize(), p.mean_t, p.p5_t, p.p50_t, p.p95_t, p.mean_m3)
            for p in points
        ],
    )


def _collision_report(result: OutflowOverTimeResult, collision: CollisionFigures) -> Report:
    title, chance, lost = "Oil outflow over time", collision.spill_probability, collision.escalation
    if not chance or not result.resolves("collision.spill_probability"):
        spilling = round(chance * collision.cases)
        finding = (
            f"Of {collision.cases:,} sampled impacts, {spilling or 'none'} breached a cargo tank."
        )
        if result.unresolved:
            finding += f" The chance of a spill is small, and its size is {NOT_RESOLVED}."
        return Report(title, finding, [])
    hour, final = result.outflow[2], result.outflow[-1]
    finding = (
        f"A cargo tank is breached with a chance of {percent(chance)}. If one is, "
        f"{significant(final.mean_t)} tonnes reach the sea on average, "
        f"{significant(hour.mean_t)} of them within an hour."
    )
    figures = [KeyFigure("Chance of a spill", percent(chance))]
    figures += [_figure(point, "given a spill, ") for point in (hour, final)]
    if lost:
        finding += (
            f" The mean includes an assumed {percent(lost.share)} of spills that end in fire or "
            "sinking."
        )
        figures.append(
            KeyFigure(
                "Chance that the ship is lost",
                percent(lost.probability),
                f"Assumed: {' to '.join(map(percent, lost.probability_range))}. It then spills "
                f"{significant(lost.whole_cargo_t)} tonnes",
            )
        )
    means: list[tuple[str | float | None, ...]] = [
        (
            duration(at.hours).capitalize(),
            at.over_all_cases_t,
            at.given_spill_t,
            at.if_ship_survives_t,
            at.if_ship_is_lost_t,
        )
        for at in collision.means
        if at.hours in (0.25, 1, 5, 12, 24, None)
    ]
    total_t = collision.total_loss_t.mean
    means.append(
        (
            "If breached tanks lose all",
            total_t,
            total_t / chance,
            (lost.mean_spill_without_t if lost else total_t) / chance,
            collision.means[-1].if_ship_is_lost_t,
        )
    )
    columns = ("Time", "Over all cases", "Given a spill", "If it stays afloat", "If it is lost")
    shown = len(columns) if lost else 3
    return Report(
        title,
        finding,
        figures,
        overview=[
            Chart(
                "outflow",
                "Oil in the sea, given a spill",
                f"The damage follows {models_in_words(collision.damage_models)}. Unless it is "
                "lost, the ship is taken as upright and steady, in calm water.",
                partial(draw_outflow, curve=result.curve),
            ),
            Table("Mean tonnes in the sea", columns[:shown], [row[:shown] for row in means]),
        ],
        details=[
            _percentiles("Tonnes in the sea, given a spill", result.outflow),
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
