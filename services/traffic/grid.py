"""Yearly figures on a grid of square cells, as GeoJSON."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from pydantic import Field

from models.arrays import Floats, Ints
from models.errors import InputError
from models.traffic.simulation.lanes import METRES_PER_DEG
from models.traffic.simulation.yearly import yearly_means
from services.contract.parts import GeoObject

_MOST_CELLS = 100_000


class Square(GeoObject):
    type: Literal["Polygon"] = "Polygon"
    coordinates: list[list[tuple[float, float]]]


class Cell(GeoObject):
    type: Literal["Feature"] = "Feature"
    id: str = Field(description="Row and column, the same in every run with this cell size.")
    geometry: Square
    properties: dict[str, float] = Field(
        description="Each figure's yearly mean, and beside it NAME_monte_carlo_error."
    )


class Grid(GeoObject):
    """Only the cells in which something happened."""

    type: Literal["FeatureCollection"] = "FeatureCollection"
    grid_km: float
    features: list[Cell]


def grid_cells(
    lon: Floats, lat: Floats, year: Ints, years: int, grid_km: float, values: Mapping[str, Floats]
) -> Grid:
    """Sum each of `values` by cell and year.

    One grid covers the Earth. Rows count from the equator, and each is cut into a whole number of
    cells from 180°, so that cells are square at any latitude and none straddles that meridian.
    """
    height_deg = grid_km * 1000 / METRES_PER_DEG
    rows = np.floor(lat / height_deg)
    columns = np.floor((lon + 180) % 360 / _width_deg(rows, height_deg))
    cells, cell = np.unique(np.column_stack([rows, columns]), axis=0, return_inverse=True)
    if len(cells) > _MOST_CELLS:
        raise InputError(
            f"The map would have {len(cells):,} cells, and the limit is {_MOST_CELLS:,}. "
            "Choose larger cells.",
            field="grid_km",
        )
    figures: dict[str, Floats] = {}
    for name, value in values.items():
        figures[name], figures[f"{name}_monte_carlo_error"] = yearly_means(
            cell.ravel(), len(cells), year, value, years
        )
    row, column = cells.T
    width_deg = _width_deg(row, height_deg)
    west, east = (np.round((column + side) * width_deg - 180, 6) for side in (0, 1))
    south, north = (np.round((row + side) * height_deg, 6).clip(-90, 90) for side in (0, 1))
    return Grid(
        grid_km=grid_km,
        features=[
            Cell(
                id=f"{int(row[index])}:{int(column[index])}",
                geometry=Square(coordinates=[[(w, s), (e, s), (e, n), (w, n), (w, s)]]),
                properties={name: float(figure[index]) for name, figure in figures.items()},
            )
            for index, (w, s, e, n) in enumerate(zip(west, south, east, north, strict=True))
        ],
    )


def _width_deg(row: Floats, height_deg: float) -> Floats:
    around = 360 * np.cos(np.radians((row + 0.5) * height_deg)) / height_deg
    return np.asarray(360 / np.maximum(np.round(around), 1))
