"""The report of `chemical-spill-risk`."""

from functools import partial

from services.analyses.chemical_spill_risk.result import ChemicalSpillResult
from services.contract.report import Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts.consequences import draw_classes
from services.reports.charts.series import draw_bars
from services.reports.sampled import cell_map, resolved_classes, sampled_figure
from services.reports.wording import (
    NOT_RESOLVED,
    once_in,
    percent,
    significant,
    size_class,
    span,
    words,
)


def chemical_spill_report(result: ChemicalSpillResult, evidence: Evidence) -> Report:
    by_model = {
        words(name): f.expected_spill_m3_per_year for name, f in result.by_impact_model.items()
    }
    sizes = [size_class(c.min_m3, c.max_m3) for c in result.spill_classes]
    classes, left_out = resolved_classes(result, "spill_classes", sizes)
    refits = {
        "With the location": result.refits.with_location,
        "Without it": result.refits.without_location,
    }
    return Report(
        "Chemical spill risk from tanker collisions",
        _finding(result, by_model),
        [
            sampled_figure(result, "spills_per_year", "A spill"),
            sampled_figure(result, "expected_spill_m3_per_year", "Over many years", "m³"),
            KeyFigure(
                "Weighted by hazard",
                significant(result.hazard_weighted_m3_per_year)
                if result.resolves("hazard_weighted_m3_per_year")
                else NOT_RESOLVED.capitalize(),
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
                f"Under the chosen impact model.{left_out}",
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
                [
                    (
                        name,
                        *(
                            v if result.resolves(f"by_zone.{name}.{key}") else NOT_RESOLVED
                            for key, v in z
                        ),
                    )
                    for name, z in result.by_zone.items()
                ],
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


def _finding(result: ChemicalSpillResult, by_model: dict[str, float]) -> str:
    if not result.resolves("chemical_tanker_collisions_per_year"):
        return (
            f"The risk is {NOT_RESOLVED}: too few chemical tankers are struck in the simulation. "
            "Simulate more years."
        )
    struck = f"A chemical tanker is struck {once_in(result.chemical_tanker_collisions_per_year)}"
    if not (result.resolves("spills_per_year") and result.resolves("expected_spill_m3_per_year")):
        return f"{struck}. What it spills is {NOT_RESOLVED}: too few simulated collisions spill."
    return (
        f"{struck}, and spills in {percent(result.spill_probability_given_collision)} of those "
        f"collisions, {significant(result.mean_spill_m3 or 0)} m³ on average. "
        "The published impact models put the yearly mean at "
        f"{span((min(by_model.values()), max(by_model.values())))} m³."
    )
