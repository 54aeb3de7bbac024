"""How a scenario's figures moved from run to run."""

from collections.abc import Sequence
from functools import partial

from services.contract.report import Chart, KeyFigure, Report, Table
from services.reports.charts.series import draw_history
from services.reports.wording import NOT_RESOLVED, significant, words
from services.scenarios.history import HistoryEntry

_FIGURES_DRAWN = 2  # a result's type lists its main figures first
_TIME = "%Y-%m-%d %H:%M"


def history_report(name: str, runs: Sequence[HistoryEntry], run_count: int) -> Report:
    """`runs` are the latest of `run_count`, latest first."""
    title = f"The history of {name}"
    dated = [[f"{run.time:{_TIME}}: {warning}" for warning in run.warnings] for run in runs]
    of_method = [texts.pop(0) for run, texts in zip(runs, dated, strict=True) if run.method_changed]
    warnings = [text for texts in dated for text in texts]
    series = [run for run in reversed(runs) if run.figures]
    names = list(series[-1].figures if series else ())[:_FIGURES_DRAWN]
    series = [run for run in series if names[0] in run.figures]
    if not series:
        return Report(title, "No run has given figures yet.", warnings=of_method + warnings)
    first, last = series[0], series[-1]
    if run_count > len(runs):
        warnings.append(f"These are the latest {len(runs):,} of {run_count:,} runs.")
    if any(run.scenario_version != last.scenario_version for run in series):
        warnings.insert(0, "The inputs changed along the way, so a step need not be the traffic's.")
    one_method = all(run.method == last.method for run in series)
    drawn = {n: [run for run in series if isinstance(_cell(run, n), float | int)] for n in names}
    return Report(
        title,
        ("" if one_method else "The method changed along the way, so the runs are not alike. ")
        + f"{words(names[0])} was {_worded(first, names[0])} at {first.time:{_TIME}} "
        f"and {_worded(last, names[0])} at {last.time:{_TIME}} UTC. "
        "Each run's own report has its range, its warnings and its evidence.",
        [KeyFigure(words(n), _worded(last, n), "In the latest run with figures") for n in names],
        overview=[
            Chart(
                figure.replace("_", "-"),
                words(figure),
                "A dotted line marks a new version of the inputs."
                + ("" if one_method else " The table of runs gives the method of each."),
                partial(
                    draw_history,
                    times=[run.time for run in points],
                    values=[run.figures[figure] for run in points],
                    versions=[run.scenario_version for run in points],
                    label=words(figure),
                ),
                3.2,
            )
            for figure, points in drawn.items()
            if points
        ],
        details=[
            Table(
                "Each run",
                ("Time, UTC", "Version", "Hours of data", *map(words, names), "Method", "Job"),
                [
                    (
                        f"{run.time:{_TIME}}",
                        run.scenario_version,
                        run.data_window.covered_hours if run.data_window else None,
                        *(_cell(run, figure) for figure in names),
                        run.method or "Published",
                        run.job_id,
                    )
                    for run in runs
                ],
            )
        ],
        warnings=of_method + warnings,
    )


def _cell(run: HistoryEntry, figure: str) -> float | str | None:
    is_marked = any(mark.figure == figure for mark in run.unresolved)
    return NOT_RESOLVED if is_marked else run.figures.get(figure)


def _worded(run: HistoryEntry, figure: str) -> str:
    return NOT_RESOLVED if _cell(run, figure) == NOT_RESOLVED else significant(run.figures[figure])
