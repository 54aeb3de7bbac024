"""The report of the risk to life on a RoPax."""

from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from services.analyses.ropax_risk.result import RopaxResult
from services.contract.report import Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import drawing as style
from services.reports.charts.consequences import SizeClass, draw_classes
from services.reports.charts.series import draw_bars
from services.reports.wording import once_in, significant, size_class, span, words, years_between

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MANY_LIVES = 1000


def ropax_report(result: RopaxResult, evidence: Evidence) -> Report:
    reached = [p for p in result.fn_curve if p.fatalities <= _MANY_LIVES and p.frequency_per_year]
    first, many = result.fn_curve[0], (reached or result.fn_curve)[-1]
    text, table = result.by_reading["text"], result.by_reading["table_a1"]
    crossed = [o.name for o in result.overlays if o.curve_is_above_at and not o.is_record]
    classes = [
        SizeClass(size_class(c.min_fatalities, c.max_fatalities), c.annual_probability)
        for c in result.fatality_classes
    ]
    rates = {
        f"{100 * c.min_rate:g} to {100 * c.max_rate:g} %": c.probability
        for c in result.fatality_rates
    }
    lives_each = result.expected_fatalities_per_year / (result.fatal_accidents_per_year or 1)
    return Report(
        "Risk to life when a RoPax is struck",
        f"A RoPax is struck {once_in(result.collisions_per_year)}, and capsizes with loss of life "
        f"{once_in(result.fatal_accidents_per_year)}. When it does, it costs "
        f"{significant(lives_each)} lives on average."
        + (f" The curve passes above {' and '.join(crossed)}." if crossed else ""),
        [
            KeyFigure(
                "Any life lost",
                once_in(first.frequency_per_year),
                f"Range: {years_between((first.band_low, first.band_high))}",
            ),
            KeyFigure(
                f"{many.fatalities:,.0f} lives or more",
                once_in(many.frequency_per_year),
                f"Range: {years_between((many.band_low, many.band_high))}",
            ),
            KeyFigure(
                "Over many years",
                f"{significant(result.expected_fatalities_per_year)} lives a year",
                f"{span(sorted(r.expected_fatalities_per_year for r in (text, table)))} by the "
                "paper's two readings",
            ),
        ],
        overview=[
            Chart(
                "fn-curve",
                "How often an accident costs N lives or more",
                f"The band covers {result.band_combinations:,} combinations of assumptions, and "
                "leaves out doubt about the collision frequency.",
                partial(draw_fn_curve, result=result),
                5,
            )
        ],
        details=[
            Chart(
                "fatality-classes",
                "Accidents by the lives they cost",
                "Each class apart, not summed as in the curve.",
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
                    for p in result.fn_curve
                    if f"{p.fatalities:g}"[0] in "13"
                ],
            ),
        ],
    )


def draw_fn_curve(axes: "Axes", result: RopaxResult) -> None:
    points = [point for point in result.fn_curve if point.frequency_per_year > 0]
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
