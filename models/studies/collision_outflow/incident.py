"""One incident by direct sampling: damage, breached tanks and outflow (§4.3.1 and §5.2)."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.damage.van_de_wiel_2011 import Damage
from models.outflow.breached_tanks import breached_bunker_tanks, breached_cargo_tanks
from models.ships.bunker_tanks import BunkerDesign, BunkerTanks, bunker_layouts
from models.ships.tank_layout import TankDesign, TankLayout, lay_out_tanks
from models.ships.tanker import Tanker
from models.stopping import check_point
from models.studies.collision_outflow.size_classes import blended_bunkers, blended_design

REPLICATES = 8  # independent, so that their spread gives the error
_BITS = 30


@cache
def _sobol(dimensions: int, count: int) -> Ints:
    from scipy.stats import qmc  # slow to import

    points = qmc.Sobol(dimensions, scramble=False, bits=_BITS).random(count)
    return np.asarray(points.T * 2**_BITS, dtype=np.int64)


def quasi_random(
    dimensions: int, count: int, random: np.random.Generator, first: int = 0
) -> Floats:
    """Sobol points, digitally shifted anew in each replicate: [dimension, replicate, point].

    `first` skips the dimensions that other quantities of the same cases have taken.
    """
    shifts = random.integers(2**_BITS, size=(dimensions, REPLICATES, 1))
    return np.asarray(((_sobol(first + dimensions, count)[first:, None] ^ shifts) + 0.5) / 2**_BITS)


def standard_error(cases: Floats | Bools) -> float:
    """Of the mean of cases that stand replicate after replicate."""
    return float(cases.reshape(REPLICATES, -1).mean(axis=1).std(ddof=1) / np.sqrt(REPLICATES))


def spill_class(spill_t: Floats, limits_t: Sequence[float]) -> Ints:
    """No spill is class 0. Each other class holds its upper limit."""
    return np.searchsorted([0, *limits_t], spill_t, side="left")


def breached_volume_m3(breached: Bools, layout: TankLayout) -> Floats:
    return np.asarray(breached.reshape(len(breached), -1) @ layout.cargo_m3.ravel())


def varies(damage: Damage) -> bool:
    """By more than rounding: the sine of 180 degrees is not quite 0."""
    return bool(max(np.ptp(damage.penetration_m), np.ptp(damage.aft_m)) > 1e-9)


def damage_of(damage: Damage, where: int | tuple[int, Ints]) -> Damage:
    return Damage(*(getattr(damage, field.name)[where] for field in fields(Damage)))


@dataclass(frozen=True)
class Breaches:
    """Each has the axes [tanker, case] first."""

    cargo_tanks: Bools  # then [across, along]
    cargo_tanks_m3: Floats
    bunkers_m3: Floats


def breaches(
    tankers: Sequence[Tanker],
    damage: Damage,
    design: TankDesign,
    bunkers: BunkerDesign,
    *,
    blend: bool = False,
) -> Breaches:
    """`damage` has a row for each tanker. Bunkers are averaged over the possible layouts.

    `blend` takes the steps out of the tables by deadweight.
    """
    opened, cargo_m3, bunkers_m3 = [], [], []
    for row, tanker in enumerate(tankers):
        check_point()
        size_t = tanker.deadweight_t
        layout = lay_out_tanks(tanker, blended_design(design, size_t) if blend else design)
        own = damage_of(damage, row)
        opened.append(breached_cargo_tanks(own, layout))
        cargo_m3.append(breached_volume_m3(opened[-1], layout))
        classes = blended_bunkers(bunkers, size_t) if blend else [(bunkers, 1.0)]
        bunkers_m3.append(
            sum(share * _fuel_m3(own, bunker_layouts(tanker, layout, of)) for of, share in classes)
        )
    return Breaches(np.stack(opened), np.stack(cargo_m3), np.array(bunkers_m3))


def _fuel_m3(damage: Damage, options: Sequence[BunkerTanks]) -> Floats:
    lost_m3 = sum(breached_bunker_tanks(damage, tanks) @ tanks.volume_m3 for tanks in options)
    return np.asarray(lost_m3 / len(options))
