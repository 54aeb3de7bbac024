"""The parts that reports of simulated years share."""

from functools import partial

from services.contract.analysis import Result
from services.contract.report import Chart, Part
from services.reports.charts import maps
from services.reports.wording import span
from services.traffic.grid import Grid


def with_error(result: Result, name: str, unit: str) -> str:
    value, error = getattr(result, name), 2 * result.monte_carlo_error.get(name, 0)
    return f"{span((max(value - error, 0), value + error))} {unit}, by sampling error alone"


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
