"""The report of the risk to life on a RoPax."""

from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from services.analyses.ropax_risk.result import FnPoint, RopaxResult
from services.contract.report import Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import drawing as style
from services.reports.charts.consequences import draw_classes
from services.reports.charts.series import draw_bars
from services.reports.sampled import not_resolved, resolved_classes, sampled_figure
from services.reports.wording import (
    NOT_RESOLVED,
    once_in,
    significant,
    size_class,
    span,
    words,
    years_between,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MANY_LIVES = 1000


def ropax_report(result: RopaxResult, evidence: Evidence) -> Report:
    points = _resolved_points(result)
    sizes = [size_class(c.min_fatalities, c.max_fatalities) for c in result.fatality_classes]
    classes, left_out = resolved_classes(result, "fatality_classes", sizes)
    text, table = result.by_reading["text"], result.by_reading["table_a1"]
    rates = {
        f"{100 * c.min_rate:g} to {100 * c.max_rate:g} %": c.probability
        for c in result.fatality_rates
    }
    return Report(
        "Risk to life when a RoPax is struck",
        _finding(result, points),
        _key_figures(result, points),
        overview=[
            Chart(
                "fn-curve",
                "How often an accident costs N lives or more",
                f"The band covers {result.band_combinations:,} combinations of assumptions, and "
                "leaves out doubt about the collision frequency. Unresolved points are not drawn.",
                partial(draw_fn_curve, result=result),
                5,
            )
        ],
        details=[
            Chart(
                "fatality-classes",
                "Accidents by the lives they cost",
                f"Each class apart, not summed as in the curve.{left_out}",
                partial(
                    draw_classes,
                    classes=classes,
                    size_label="Lives lost",
                    series=evidence.judged_series(),
                ),
            ),
            Chart(
                "fatality-rate",
                "The share of those on board who are lost",
                "Given a capsize with loss of life.",
                partial(draw_bars, values=rates, label="Probability"),
                3.6,
            ),
            Table(
                "Each step of the chain",
                ("Probability", "By the paper's text", "By its Table A1"),
                [
                    (words(name), value, getattr(table.probabilities, name))
                    for name, value in text.probabilities
                ],
            ),
            Table(
                "The curve",
                ("N", "F a year", "Band", "Sampling error"),
                [
                    (
                        int(p.fatalities),
                        p.frequency_per_year,
                        span((p.band_low, p.band_high)),
                        p.monte_carlo_error,
                    )
                    if p in points
                    else (
                        int(p.fatalities),
                        not_resolved(p.frequency_per_year, p.monte_carlo_error),
                        None,
                        None,
                    )
                    for p in result.fn_curve
                    if f"{p.fatalities:g}"[0] in "13"
                ],
            ),
        ],
    )


def _resolved_points(result: RopaxResult) -> list[FnPoint]:
    return [
        point
        for index, point in enumerate(result.fn_curve)
        if result.resolves(f"fn_curve.{index}.frequency_per_year")
    ]


def _finding(result: RopaxResult, points: list[FnPoint]) -> str:
    if not result.resolves("collisions_per_year"):
        return (
            f"The risk is {NOT_RESOLVED}: too few RoPax ships are struck in the simulation. "
            "Simulate more years."
        )
    struck = f"A RoPax is struck {once_in(result.collisions_per_year)}"
    if not result.resolves("expected_fatalities_per_year"):
        return f"{struck}. The loss of life is {NOT_RESOLVED}: too few sampled collisions cost any."
    resolved = {point.fatalities for point in points}
    crossed = [
        o.name for o in result.overlays if resolved & set(o.curve_is_above_at) and not o.is_record
    ]
    lives_each = result.expected_fatalities_per_year / (result.fatal_accidents_per_year or 1)
    return (
        f"{struck}, and capsizes with loss of life {once_in(result.fatal_accidents_per_year)}. "
        f"When it does, it costs {significant(lives_each)} lives on average."
        + (f" The curve passes above {' and '.join(crossed)}." if crossed else "")
    )


def _key_figures(result: RopaxResult, points: list[FnPoint]) -> list[KeyFigure]:
    if not result.resolves("expected_fatalities_per_year"):
        return [
            sampled_figure(result, "fatal_accidents_per_year", "Any life lost"),
            sampled_figure(result, "expected_fatalities_per_year", "Over many years", "lives"),
        ]
    reached = [p for p in points if p.fatalities <= _MANY_LIVES and p.frequency_per_year]
    many = (reached or points)[-1]
    shown = {"Any life lost": points[0], f"{many.fatalities:,.0f} lives or more": many}
    by_reading = sorted(r.expected_fatalities_per_year for r in result.by_reading.values())
    return [
        *(
            KeyFigure(
                label,
                once_in(point.frequency_per_year),
                f"Range: {years_between((point.band_low, point.band_high))}",
            )
            for label, point in shown.items()
        ),
        KeyFigure(
            "Over many years",
            f"{significant(result.expected_fatalities_per_year)} lives a year",
            f"{span(by_reading)} by the paper's two readings",
        ),
    ]


def draw_fn_curve(axes: "Axes", result: RopaxResult) -> None:
    points = [point for point in _resolved_points(result) if point.frequency_per_year > 0]
    n, f, _, low, _, high, text, table = np.reshape([[v for _, v in p] for p in points], (-1, 8)).T
    axes.fill_between(
        n, low, high, color=style.PALE_BLUE, label="95 % band of the influence analysis"
    )
    axes.plot(n, f, color=style.BLUE, lw=2.2, label="Estimate")
    axes.plot(n, text, color=style.GREY, lw=1, ls="--", label="By the paper's text")
    axes.plot(n, table, color=style.GREY, lw=1, ls=":", label="By its Table A1")
    drawn = [*f, *high]
    for overlay, colour in zip(
        result.overlays, cycle((style.VERMILION, style.PURPLE, style.GREEN))
    ):
        shown = np.reshape([point for point in overlay.points if point[1] > 0], (-1, 2)).T
        look: dict[str, Any] = (
            {"drawstyle": "steps-pre", "marker": "s", "ms": 4}
            if overlay.is_record
            else {"ls": "-."}
        )
        axes.plot(*shown, color=colour, label=style.shortened(overlay.name, 34), **look)
        drawn.extend(shown[1])
    highest = max(drawn, default=1)
    style.logarithmic(axes, "x", 1, max(n, default=1))
    style.logarithmic(axes, "y", max(min([*drawn, *low], default=1), highest / 1e6), highest)
    axes.set(xlabel="N: lives lost", ylabel="F: accidents a year with N or more")
    style.with_return_periods(axes, "y")
    style.legend_below(axes)
