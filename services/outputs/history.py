"""How a scenario's figures moved from run to run."""

from collections.abc import Sequence
from functools import partial

from services.contract.report import Chart, KeyFigure, Report, Table
from services.reports.charts.series import draw_history
from services.reports.wording import significant, words
from services.scenarios.history import HistoryEntry

_FIGURES_DRAWN = 2  # a result's type lists its main figures first
_TIME = "%Y-%m-%d %H:%M"


def history_report(name: str, runs: Sequence[HistoryEntry], run_count: int) -> Report:
    """`runs` are the latest of `run_count`, latest first."""
    title = f"The history of {name}"
    warnings = [f"{run.time:{_TIME}}: {warning}" for run in runs for warning in run.warnings]
    series = [run for run in reversed(runs) if run.figures]
    names = list(series[-1].figures if series else ())[:_FIGURES_DRAWN]
    series = [run for run in series if set(names) <= set(run.figures)]
    if not series:
        return Report(title, "No run has given figures yet.", warnings=warnings)
    first, last = series[0], series[-1]
    if run_count > len(runs):
        warnings.append(f"These are the latest {len(runs):,} of {run_count:,} runs.")
    if any(run.scenario_version != last.scenario_version for run in series):
        warnings.insert(0, "The inputs changed along the way, so a step need not be the traffic's.")
    return Report(
        title,
        f"{words(names[0])} was {significant(first.figures[names[0]])} at {first.time:{_TIME}} "
        f"and {significant(last.figures[names[0]])} at {last.time:{_TIME}} UTC. "
        "Each run's own report has its range, its warnings and its evidence.",
        [
            KeyFigure(words(n), significant(last.figures[n]), "In the latest run with figures")
            for n in names
        ],
        overview=[
            Chart(
                figure.replace("_", "-"),
                words(figure),
                "A dotted line marks a new version of the inputs.",
                partial(
                    draw_history,
                    times=[run.time for run in series],
                    values=[run.figures[figure] for run in series],
                    versions=[run.scenario_version for run in series],
                    label=words(figure),
                ),
                3.2,
            )
            for figure in names
        ],
        details=[
            Table(
                "Each run",
                ("Time, UTC", "Version", "Hours of data", *map(words, names), "Job"),
                [
                    (
                        f"{run.time:{_TIME}}",
                        run.scenario_version,
                        run.data_window.covered_hours if run.data_window else None,
                        *(run.figures.get(figure) for figure in names),
                        run.job_id,
                    )
                    for run in runs
                ],
            )
        ],
        warnings=warnings,
    )
