"""The report of `response-demand`."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from services.analyses.response_demand.result import Demand, ResponseDemandResult
from services.contract.report import Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import drawing as style
from services.reports.wording import (
    duration,
    percent,
    return_period,
    significant,
    span,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def response_demand_report(result: ResponseDemandResult, evidence: Evidence) -> Report:
    first_hour = next(step for step in result.by_time if step.hours == 1)
    final, total = result.by_time[-1], result.total_loss
    finding = f"A tank is breached {return_period(result.annual_spill_probability)}."
    if result.capacity_exceeded:
        exceeded = return_period(result.capacity_exceeded.annual_probability)
        at_most = return_period(result.capacity_exceeded.annual_probability_interval[1])
        finding += f" Your capacity is exceeded {exceeded}"
        finding += "." if at_most == exceeded else f"; the data allow as often as {at_most}."
    elif needed := [r for r in final.required if r.capacity_t]:
        finding += (
            f" More than {significant(needed[0].capacity_t)} tonnes reach the sea once in "
            f"{needed[0].return_period_years:,g} years."
        )
    if final.expected_t_per_year:
        share = first_hour.expected_t_per_year / final.expected_t_per_year
        finding += f" Of the oil that leaves, {percent(share)} is out within an hour."

    def row(label: str, step: Demand) -> tuple[str | float | None, ...]:
        capacity = (
            step.capacity
            and f"{step.capacity.amount_t:,g} t: {return_period(step.capacity.annual_probability)}"
        )
        return (
            label,
            step.expected_t_per_year,
            *(r.capacity_t for r in step.required),
            capacity or "",
        )

    return Report(
        "Demand on the oil spill response",
        finding,
        [
            KeyFigure(
                f"Once in {in_part.return_period_years:,g} years",
                f"{significant(in_part.capacity_t)} tonnes" if whole.capacity_t else "No spill",
                f"For the data: {span(in_part.capacity_t_interval)}\n"
                f"Rival models: {span(in_part.capacity_t_envelope)}\n"
                f"If tanks lose all: {significant(whole.capacity_t)}",
            )
            for in_part, whole in list(zip(final.required, total.required, strict=True))[:3]
        ],
        overview=[
            Chart(
                "response-demand",
                "How often more than a given amount is in the sea",
                "A curve ends where its probability falls below the axis.",
                partial(draw_demand, result=result),
                4.6,
            ),
            Table(
                "Tonnes in the sea, by time and return period",
                (
                    "Time",
                    "Mean a year",
                    *(f"Once in {r.return_period_years:,g} years" for r in final.required),
                    "Your capacity is exceeded",
                ),
                [
                    *(row(duration(s.hours).capitalize(), s) for s in result.by_time),
                    row("If breached tanks lose all", total),
                ],
            ),
        ],
        details=[
            Table(
                "Probability a year of more than each amount",
                ("Tonnes", *(duration(step.hours) for step in result.by_time), "all lost"),
                [
                    (
                        f"{point.amount_t:,g}",
                        *(
                            step.curve[index].annual_probability
                            for step in (*result.by_time, total)
                        ),
                    )
                    for index, point in enumerate(total.curve)
                ],
            )
        ],
    )


def draw_demand(axes: "Axes", result: ResponseDemandResult) -> None:
    steps = [step for step in result.by_time if step.hours in (0.25, 1, 5, None)]
    looks = [(style.MID_BLUE, "o"), (style.GREEN, "s"), (style.ORANGE, "^"), (style.BLUE, "D")]
    highest = result.annual_spill_probability
    floor, largest_t = highest / 1e4, 1.0
    for step, (colour, marker) in zip(
        [*steps, result.total_loss], [*looks, (style.INK, "")], strict=True
    ):
        points = [
            (p.amount_t, p.annual_probability)
            for p in step.curve
            if p.amount_t is not None and p.annual_probability > floor
        ]
        is_total = step is result.total_loss
        label = "If breached tanks lose all" if is_total else duration(step.hours).capitalize()
        axes.plot(
            *np.reshape(points, (-1, 2)).T,
            color=colour,
            marker=marker,
            ms=4,
            ls="--" if is_total else "-",
            label=label,
        )
        largest_t = max([largest_t, *(amount_t for amount_t, _ in points)])
    shown = [
        p.annual_probability for step in steps for p in step.curve if p.annual_probability > floor
    ]
    style.logarithmic(axes, "y", min(shown, default=floor), highest)
    axes.set(
        xlim=(0, 1.04 * largest_t),
        xlabel="Oil in the sea, tonnes",
        ylabel="Probability a year of more than this",
    )
    axes.xaxis.set_major_formatter("{x:,g}")
    style.with_return_periods(axes, "y")
    style.legend_below(axes, 5)
