"""The report of `chemical-spill-risk`."""

from functools import partial

from services.analyses.chemical_spill_risk.result import ChemicalSpillResult
from services.contract.report import Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts.consequences import SizeClass, draw_classes
from services.reports.charts.series import draw_bars
from services.reports.sampled import cell_map, with_error
from services.reports.wording import once_in, percent, significant, size_class, span, words


def chemical_spill_report(result: ChemicalSpillResult, evidence: Evidence) -> Report:
    by_model = {
        words(name): f.expected_spill_m3_per_year for name, f in result.by_impact_model.items()
    }
    classes = [
        SizeClass(size_class(c.min_m3, c.max_m3), c.annual_probability)
        for c in result.spill_classes
    ]
    refits = {
        "With the location": result.refits.with_location,
        "Without it": result.refits.without_location,
    }
    return Report(
        "Chemical spill risk from tanker collisions",
        f"A chemical tanker is struck {once_in(result.chemical_tanker_collisions_per_year)}, and "
        "spills in "
        f"{percent(result.spill_probability_given_collision)} of those collisions, "
        f"{significant(result.mean_spill_m3 or 0)} m³ on average. "
        "The published impact models put the yearly mean at "
        f"{span((min(by_model.values()), max(by_model.values())))} m³.",
        [
            KeyFigure(
                "A spill",
                once_in(result.spills_per_year),
                with_error(result, "spills_per_year", "a year"),
            ),
            KeyFigure(
                "Over many years",
                f"{significant(result.expected_spill_m3_per_year)} m³ a year",
                with_error(result, "expected_spill_m3_per_year", "m³"),
            ),
            KeyFigure(
                "Weighted by hazard",
                significant(result.hazard_weighted_m3_per_year),
                "m³ a year times the cargo's multiplier",
            ),
        ],
        overview=[
            *cell_map(
                "risk",
                "Where the risk lies",
                result.grid,
                "hazard_weighted_m3_per_year",
                "Hazard-weighted m³ a year",
            ),
            Chart(
                "spill-sizes",
                "How often a spill of each size happens",
                "Under the chosen impact model.",
                partial(
                    draw_classes,
                    classes=classes,
                    size_label="Chemicals spilled, m³",
                    series=evidence.judged_series(),
                ),
            ),
        ],
        details=[
            Chart(
                "impact-models",
                "What the impact model changes",
                "The dark bar is the model behind the other figures.",
                partial(
                    draw_bars,
                    values=by_model,
                    label="m³ a year",
                    chosen=words(str(result.provenance.inputs["impact_model"])),
                ),
                2.6,
            ),
            Table(
                "By zone",
                ("Zone", "Hazard factor", "m³ a year", "Weighted"),
                [(name, *(v for _, v in z)) for name, z in result.by_zone.items()],
            ),
            Table(
                "The metamodels, refitted and tried on held-out cases",
                (
                    "Model",
                    "Spills found",
                    "Spills missed",
                    "No spill, rightly",
                    "False alarms",
                    "Accuracy",
                    "Published model's",
                ),
                [
                    (name, *(v for _, v in fit.confusion), fit.published_confusion.accuracy)
                    for name, fit in refits.items()
                    if fit
                ],
            ),
            Table(
                "Your approach",
                ("Figure", "Value"),
                [(words(name), value) for name, value in result.approach or ()],
            ),
        ],
    )
