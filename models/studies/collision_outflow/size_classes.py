"""The papers' tables by deadweight, without the steps between their classes."""

import math
from typing import TypeVar

import numpy as np

from models.ships.bunker_tanks import BunkerDesign
from models.ships.size_table import SizeRow, row_for
from models.ships.tank_layout import CargoBlock, TankDesign

Row = TypeVar("Row", bound=SizeRow)

_BLENDED_FACTOR = 1.1  # assumed: so far on either side of a class's limit


def blended_rows(table: tuple[Row, ...], deadweight_t: float) -> list[tuple[Row, float]]:
    """The rows that have a share in a tanker of that size, and their shares."""
    reached = [
        min(max(0.5 + math.log(deadweight_t / row.from_deadweight_t, _BLENDED_FACTOR) / 2, 0), 1)
        for row in table[1:]
    ]
    shares = zip(table, [1, *reached], [*reached, 0], strict=True)
    return [(row, own - later) for row, own, later in shares if own > later]


def blended_design(design: TankDesign, deadweight_t: float) -> TankDesign:
    """With the one cargo block that a tanker of that size has."""
    rows = blended_rows(design.cargo_blocks, deadweight_t)
    if len(rows) == 1:
        return design
    blocks, shares = zip(*rows, strict=True)
    mean = {
        name: np.dot(shares, [getattr(block, name) for block in blocks]).tolist()
        for name in CargoBlock.model_fields.keys() - SizeRow.model_fields.keys()
    }
    block = row_for(design.cargo_blocks, 0).model_copy(update=mean)
    return design.model_copy(update={"cargo_blocks": (block,)})


def blended_bunkers(design: BunkerDesign, deadweight_t: float) -> list[tuple[BunkerDesign, float]]:
    """A design for each class that has a share, since layouts cannot be averaged."""
    rows = blended_rows(design.capacities, deadweight_t)
    if len(rows) == 1:
        return [(design, 1.0)]
    for_any_size = [(row.model_copy(update={"from_deadweight_t": 0}), share) for row, share in rows]
    return [(design.model_copy(update={"capacities": (row,)}), s) for row, s in for_any_size]
