"""The reports of an area's oil spill risk, its response demand, and two studies side by side."""

from collections.abc import Iterator
from functools import partial

from services.analyses.oil_spill_risk.change import RunComparison
from services.analyses.oil_spill_risk.result import OilSpillResult, RiskChange
from services.contract.report import Chart, Evidence, KeyFigure, Part, Report, Table
from services.reports.charts import maps
from services.reports.charts.consequences import SizeClass, draw_classes, draw_two_runs
from services.reports.wording import (
    percent,
    return_period,
    significant,
    size_class,
    span,
    years_between,
)

_LARGE_SPILL_T = 10_000
_FIGURE_NAMES = {
    "annual_spill_probability": "Probability of a spill, a year",
    "expected_spill_t_per_year": "Tonnes a year, on average",
    "spill_probability_given_collision": "Probability of a spill, a collision",
    "expected_spill_t_per_collision": "Tonnes a collision, on average",
}


def oil_spill_report(result: OilSpillResult, evidence: Evidence) -> Report:
    [large] = (c for c in result.spill_classes if c.min_t == _LARGE_SPILL_T)
    chance, tonnes = result.annual_spill_probability, result.expected_spill_t_per_year
    classes = [
        SizeClass(
            size_class(c.min_t, c.max_t),
            c.annual_probability,
            c.annual_probability_interval,
            c.annual_probability_envelope,
        )
        for c in result.spill_classes
    ]
    traffic, radii_nm = result.traffic, result.provenance.inputs["radii_nm"]
    assert isinstance(radii_nm, list)
    return Report(
        "Oil spill risk from tanker collisions",
        f"Oil is spilled in a collision {return_period(chance)}, a chance of {percent(chance)} in "
        "any one "
        "year. Of the collisions with an oil tanker, "
        f"{percent(result.spill_probability_given_collision)} "
        "spill.",
        [
            KeyFigure(
                "Any spill",
                return_period(chance),
                f"For the data: {years_between(result.intervals['annual_spill_probability'])}\n"
                f"Rival models: {years_between(result.envelopes['annual_spill_probability'])}",
            ),
            KeyFigure(
                f"{_LARGE_SPILL_T:,} tonnes or more",
                return_period(large.annual_exceedance_probability),
                f"For the data: {years_between(large.annual_exceedance_interval)}",
            ),
            KeyFigure(
                "Over many years",
                f"{significant(tonnes)} tonnes a year",
                f"For the data: {span(result.intervals['expected_spill_t_per_year'])}\n"
                f"Rival models: {span(result.envelopes['expected_spill_t_per_year'])}",
            ),
        ],
        overview=[
            Chart(
                "spill-sizes",
                "How often a spill of each size happens",
                "The interval, like the ranges above, shows how little traffic was seen; the "
                "span covers every combination of the nine alternative hypotheses.",
                partial(
                    draw_classes,
                    classes=classes,
                    size_label="Oil spilled, tonnes",
                    series=evidence.judged_series(),
                ),
                5.2,
            ),
            *(
                _change_parts(result.change_by_controls, ("Without the controls", "With them"))
                if result.change_by_controls
                else ()
            ),
            Chart(
                "encounters",
                "Where the tankers met other ships",
                f"The {traffic.wide_encounters:,} encounters that count, in "
                f"{significant(traffic.covered_hours)} hours of data. The model takes each as "
                "equally likely to end in a collision.",
                partial(
                    maps.draw_cells,
                    grid=result.grid,
                    figure="encounters",
                    label=f"Encounters in a cell of {result.grid.grid_km:g} km",
                ),
                maps.HEIGHT_IN,
            ),
        ],
        details=[
            Table(
                "The main figures",
                ("Figure", "Estimate", "95 % for the data", "Rival models", "Sampling error"),
                [
                    (
                        label,
                        getattr(result, name),
                        span(result.intervals[name]),
                        span(result.envelopes[name]),
                        result.monte_carlo_error[name],
                    )
                    for name, label in _FIGURE_NAMES.items()
                ],
                f"The yearly ones rest on {significant(result.tanker_collisions_per_year)} "
                "collisions a year with an oil tanker.",
            ),
            Table(
                "Each spill size",
                ("Tonnes", "A collision", "A year", "95 % for the data", "This much or more"),
                [
                    (
                        size_class(c.min_t, c.max_t),
                        c.probability_given_collision,
                        c.annual_probability,
                        span(c.annual_probability_interval),
                        return_period(c.annual_exceedance_probability),
                    )
                    for c in result.spill_classes
                ],
            ),
            Table(
                "The traffic behind it",
                ("", "Count"),
                [
                    ("Hours covered", round(traffic.covered_hours)),
                    ("Oil tankers", traffic.oil_tankers),
                    (f"Encounters counted within {radii_nm[0]} nm", traffic.narrow_encounters),
                    (f"Encounters counted within {radii_nm[1]} nm", traffic.wide_encounters),
                    *((f"Left out: {reason}", count) for reason, count in traffic.left_out.items()),
                ],
                f"In {percent(traffic.laden_share)} of them the tanker is laden.",
            ),
        ],
    )


def comparison_report(comparison: RunComparison) -> Report:
    tonnes, chance = (
        comparison.figures[name]
        for name in ("expected_spill_t_per_year", "annual_spill_probability")
    )
    relative = tonnes.relative_change or 0
    moves = (
        f"{'rises' if relative > 0 else 'falls'} by {percent(abs(relative))}"
        if relative
        else "does not change"
    )
    return Report(
        "Two oil spill studies side by side",
        f"From the baseline to this run the expected spill {moves}. The inputs that differ: "
        f"{', '.join(comparison.changed_inputs) or 'none'}.",
        [
            KeyFigure(
                "Any spill, baseline",
                return_period(chance.before),
                f"{significant(tonnes.before)} tonnes a year",
            ),
            KeyFigure(
                "Any spill, this run",
                return_period(chance.after),
                f"{significant(tonnes.after)} tonnes a year",
            ),
        ],
        overview=list(_change_parts(comparison, ("Baseline", "This run"))),
        warnings=comparison.warnings,
    )


def _change_parts(change: RiskChange, names: tuple[str, str]) -> Iterator[Part]:
    by_size = {size_class(c.min_t, c.max_t): c.annual_probability for c in change.spill_classes}
    before, after = [c.before for c in by_size.values()], [c.after for c in by_size.values()]
    yield Chart(
        "two-runs",
        "What changes",
        "A size without a mark is rarer than the axis shows.",
        partial(draw_two_runs, labels=list(by_size), before=before, after=after, names=names),
        4.6,
    )
    rows = {_FIGURE_NAMES[name]: c for name, c in change.figures.items()}
    rows |= {
        f"Probability a year of {size} t": c for size, c in by_size.items() if c.before or c.after
    }
    yield Table(
        "The change in figures",
        ("Figure", *names, "Change"),
        [
            (
                name,
                c.before,
                c.after,
                "" if c.relative_change is None else f"{100 * c.relative_change:+.0f} %",
            )
            for name, c in rows.items()
        ],
    )
