"""Nearly square cells over the whole Earth, in rows along the parallels."""

import numpy as np

from models.arrays import Floats, Ints

CELL_KM = 3.0  # assumed: small beside a receiver's range, and about five minutes of a fast ship

_KM_PER_DEG = 111.195
_ROW_STRIDE = 1 << 14  # more than the cells round the equator


def cell_of(lon: Floats, lat: Floats, size_km: float = CELL_KM) -> Ints:
    columns = _columns(size_km)
    row = np.minimum(((lat + 90) * (len(columns) / 180)).astype(np.int64), len(columns) - 1)
    turns = lon / 360 + 0.5
    return np.asarray(row * _ROW_STRIDE + ((turns - np.floor(turns)) * columns[row]).astype(int))


def centre_of(cell: Ints) -> tuple[Floats, Floats]:
    columns = _columns(CELL_KM)
    row, column = np.divmod(cell, _ROW_STRIDE)
    return (column + 0.5) * 360 / columns[row] - 180, (row + 0.5) * 180 / len(columns) - 90


def _columns(size_km: float) -> Floats:
    rows = round(180 * _KM_PER_DEG / size_km)
    return np.asarray(np.ceil(2 * rows * np.sin((np.arange(rows) + 0.5) * np.pi / rows)))


def with_neighbours(cell: Ints) -> Ints:
    lon, lat = centre_of(cell)
    step_deg = CELL_KM / _KM_PER_DEG
    across_deg = step_deg / np.cos(np.radians(lat))
    around = [
        cell_of(lon + east * across_deg, np.clip(lat + north * step_deg, -90, 90))
        for east in (-1, 0, 1)
        for north in (-1, 0, 1)
    ]
    return np.unique(around)


def block_of(cell: Ints, width: int, shift: float) -> Ints:
    """Numbers blocks `width` cells across, on a grid moved by the share `shift` of a block."""
    lon, lat = centre_of(cell)
    shift_deg = shift * width * CELL_KM / _KM_PER_DEG
    lon = lon + shift_deg / np.cos(np.radians(np.round(lat / 10) * 10 * 0.99))
    block = cell_of(lon, np.minimum(lat + shift_deg, 90), width * CELL_KM)
    return np.unique(block, return_inverse=True)[1]
