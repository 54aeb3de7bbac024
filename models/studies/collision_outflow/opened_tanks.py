"""The tank plan that each case of an incident has, and the tanks that its damage opens."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.damage.van_de_wiel_2011 import Damage
from models.outflow.breached_tanks import breached_cargo_tanks
from models.ships.tank_layout import TankCount, TankDesign, TankLayout, lay_out_tanks
from models.ships.tank_plans import usual_plans
from models.ships.tanker import Tanker
from models.stopping import check_point
from models.studies.collision_outflow.incident import REPLICATES, damage_of
from models.studies.collision_outflow.size_classes import blended_design

_ALIKE_FACTOR = (
    1.05  # drawn tankers whose deadweights are so close share the chances of their plans
)


@dataclass(frozen=True)
class OpenedTanker:
    tanker: Tanker  # with its tank counts
    layout: TankLayout
    where: tuple[int, Ints]  # its cases, as an index of an array [tanker, case]
    opened: Bools  # [its case, across, along]


def open_tankers(
    tankers: Sequence[Tanker],
    damage: Damage,
    design: TankDesign,
    spread: Collection[TankCount],
    quantiles: Floats,
    random: np.random.Generator,
    *,
    blend: bool,
) -> list[OpenedTanker]:
    """A known tanker's cases take their plans at `quantiles`. Of many tankers each has one plan,
    evenly spread within a replicate, since laying out every plan for each would be slow.
    """
    if len(tankers) > 1:
        each = len(tankers) // REPLICATES
        strata = random.permuted(np.tile(np.arange(each), (REPLICATES, 1)), axis=1)
        of_tankers = (strata + random.random((REPLICATES, 1))) / each
        quantiles = np.broadcast_to(of_tankers.reshape(-1, 1), quantiles.shape)
    ships = []
    by_size: dict[int, tuple[list[Tanker], Floats]] = {}
    for row, tanker in enumerate(tankers):
        check_point()
        size = round(math.log(tanker.deadweight_t, _ALIKE_FACTOR))
        if size not in by_size:
            by_size[size] = _plans_in_order(tanker, design, spread)
        plans, up_to = by_size[size]
        chosen = np.searchsorted(up_to[:-1], quantiles[row])
        own = blended_design(design, tanker.deadweight_t) if blend else design
        for number in np.flatnonzero(np.bincount(chosen)):
            planned, where = (
                with_plan(tanker, plans[number]),
                (row, np.flatnonzero(chosen == number)),
            )
            layout = lay_out_tanks(planned, own)
            opened = breached_cargo_tanks(damage_of(damage, where), layout)
            ships.append(OpenedTanker(planned, layout, where, opened))
    return ships


def with_plan(tanker: Tanker, like: Tanker) -> Tanker:
    return replace(tanker, tanks_along=like.tanks_along, tanks_across=like.tanks_across)


def _plans_in_order(
    tanker: Tanker, design: TankDesign, spread: Collection[TankCount]
) -> tuple[list[Tanker], Floats]:
    """And their running chance. Size does not change the order, so a little moves few cases."""
    plans = usual_plans(tanker, design, spread)
    plans.sort(key=lambda plan: (plan[0].tanks_across, plan[0].tanks_along))
    return [planned for planned, _ in plans], np.cumsum([chance for _, chance in plans])
