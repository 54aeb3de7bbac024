"""The parts that reports of simulated years share."""

from collections.abc import Sequence
from functools import partial

from scipy.special import gammaincinv

from services.contract.analysis import Result
from services.contract.report import Chart, KeyFigure, Part
from services.reports.charts import maps
from services.reports.charts.consequences import SizeClass
from services.reports.wording import NOT_RESOLVED, once_in, significant, span
from services.traffic.grid import Grid


def with_error(result: Result, name: str, unit: str) -> str:
    value, error = getattr(result, name), 2 * result.monte_carlo_error.get(name, 0)
    return f"{span((max(value - error, 0), value + error))} {unit}, by sampling error alone"


def most_events(count: float) -> float:
    """The upper 95 % bound on a Poisson mean, of which `count` events were seen."""
    return float(gammaincinv(count + 1, 0.95))


def not_resolved(value: float, standard_error: float) -> str:
    """With the upper bound of a count that errs as much, where something was counted."""
    if not (value and standard_error):
        return NOT_RESOLVED
    count = (value / standard_error) ** 2
    return f"{NOT_RESOLVED}: under {significant(value * most_events(count) / count)}"


def sampled_figure(result: Result, name: str, label: str, unit: str | None = None) -> KeyFigure:
    """A yearly amount in `unit`, or without one a yearly rate as a return period."""
    value, error = getattr(result, name), result.monte_carlo_error.get(name, 0)
    per_year = f"{unit} a year" if unit else "a year"
    if not result.resolves(name):
        bound = not_resolved(value, error).partition(": ")[2]
        note = f"{bound.capitalize()} {per_year}" if bound else "None came up in the sample"
        return KeyFigure(label, NOT_RESOLVED.capitalize(), note)
    text = f"{significant(value)} {per_year}" if unit else once_in(value)
    return KeyFigure(label, text, with_error(result, name, unit or per_year))


def resolved_classes(
    result: Result, field: str, labels: Sequence[str]
) -> tuple[list[SizeClass], str]:
    """The classes to draw, the unresolved ones without a mark, and a caption that names those."""
    classes, left_out = [], []
    for index, (label, size) in enumerate(zip(labels, getattr(result, field), strict=True)):
        is_resolved = result.resolves(f"{field}.{index}.annual_probability")
        classes.append(SizeClass(label, size.annual_probability if is_resolved else 0))
        left_out += [] if is_resolved else [label]
    return classes, f" Not resolved, and not drawn: {'; '.join(left_out)}." if left_out else ""


def cell_map(name: str, title: str, grid: Grid, figure: str, unit: str) -> list[Part]:
    if not any(cell.properties[figure] > 0 for cell in grid.features):
        return []
    draw = partial(
        maps.draw_cells, grid=grid, figure=figure, label=f"{unit} in a cell of {grid.grid_km:g} km"
    )
    return [
        Chart(
            name, title, "A single cell is far less certain than the total.", draw, maps.HEIGHT_IN
        )
    ]
