"""The Monte Carlo spill tables of Goerlandt & Montewka (2015), B.5.2, for one deadweight class.

The paper draws 25 impacts for each tanker, bunker layout and parent state. Here the tanker is one
more coordinate of a scrambled Sobol' point, bunker layouts are summed over exactly, and each factor
of the damage is computed once for all the states that share it.
"""

from dataclasses import dataclass

import numpy as np

from models.arrays import Arrays, Floats
from models.damage.van_de_wiel_2011 import DamageRegression, closing_speeds_kn
from models.networks.classes import Classes
from models.ships.bunker_tanks import BunkerDesign, bunker_layouts
from models.ships.tank_layout import TankDesign, ballast_mass_t, lay_out_tanks
from models.ships.tanker import Tanker

REPLICATES = 4  # independent scrambles, whose scatter gives the sampling error
_SOBOL_BITS = 30
_BLOCK_POINTS = 1024  # keeps the arrays of one step in the processor's cache


@dataclass(frozen=True)
class ImpactClasses:
    """The states of a spill table's parents, in the order of its axes after the loading."""

    striking_mass_t: Classes
    bow_half_angles_deg: tuple[float, ...]
    striking_speed_kn: Classes
    angle_deg: Classes
    struck_speed_kn: Classes
    location: Classes

    @property
    def shape(self) -> tuple[int, ...]:
        """Loading, laden first, and then the fields."""
        return (2, *(len(states) for states in vars(self).values()))


@dataclass(frozen=True)
class SpillTableTask:
    tankers: tuple[Tanker, ...]
    tanks: TankDesign
    bunkers: BunkerDesign
    regression: DamageRegression
    oil_density_t_m3: float
    impacts: ImpactClasses
    spill_t: Classes
    points: int  # for each parent state and replicate
    seed: tuple[int, ...]
    tanker_weights: tuple[float, ...] | None = None  # shares of the collisions; equal if None


def build_spill_table(task: SpillTableTask) -> Arrays:
    """Tables over [extent model M1 or M2, *parents, spill class], without the class of no spill.

    `probability` has one for each replicate. `tonnes` is probability times mean spill, over all.
    """
    seeds = np.random.SeedSequence(task.seed).spawn(REPLICATES)
    probability = []
    tonnes = np.zeros((2, *task.impacts.shape, len(task.spill_t)))
    for seed in seeds:
        tally = _replicate(task, np.random.default_rng(seed))
        probability.append(tally[..., 0].astype(np.float32))
        tonnes += tally[..., 1] / REPLICATES
    return {"probability": np.stack(probability), "tonnes": tonnes.astype(np.float32)}


def _replicate(task: SpillTableTask, random: np.random.Generator) -> Floats:
    from scipy.stats import qmc

    from models.outflow import spill_kernel as kernel

    by_size = np.argsort([tanker.deadweight_t for tanker in task.tankers], kind="stable")
    tankers = [task.tankers[index] for index in by_size]
    weights = np.array(task.tanker_weights or [1.0] * len(tankers))[by_size].cumsum()
    layouts = [lay_out_tanks(tanker, task.tanks) for tanker in tankers]
    ships = list(zip(tankers, layouts, strict=True))
    packed = kernel.pack_tanks(
        layouts, [bunker_layouts(*ship, task.bunkers) for ship in ships], task.oil_density_t_m3
    )
    tanker_mass_t = np.array(
        [(ship[0].laden_mass_t, ballast_mass_t(*ship, task.oil_density_t_m3)) for ship in ships]
    ).T
    length_m, breadth_m = np.array([(t.length_m, t.breadth_m) for t in tankers]).T

    classes, regression = task.impacts, task.regression
    loadings, masses, bows, *motions, locations = classes.shape
    tally = np.zeros((*motions, loadings, masses, bows, locations, 3, len(task.spill_t), 2))
    points = qmc.Sobol(6, bits=_SOBOL_BITS, rng=random).random_base2((task.points - 1).bit_length())
    # A digital shift for each motion keeps the points even, and the errors of the states apart.
    shifts = random.integers(2**_SOBOL_BITS, size=(*motions, 4, 1))
    bow = regression.bow_factors(np.array(classes.bow_half_angles_deg)[:, None, None])

    for block in np.array_split(points[: task.points], max(1, task.points // _BLOCK_POINTS)):
        location = classes.location.spread(block[:, 0])
        tanker = np.searchsorted(weights[:-1], block[:, 1] * weights[-1], side="right")
        place = regression.location_factors(location)
        size = regression.size_factors(length_m[tanker], breadth_m[tanker])
        place_factors = [b * p * s for b, p, s in zip(bow, place, size, strict=True)]
        impact_m = location * length_m[tanker]
        digits = (block[:, 2:].T * 2**_SOBOL_BITS).astype(np.int64)
        for motion in np.ndindex(*motions):
            striking, angle, struck, mass = (digits ^ shifts[motion]) / 2**_SOBOL_BITS
            angle_deg = classes.angle_deg.spread(angle)[motion[1]]
            across_kn, along_kn = closing_speeds_kn(
                classes.striking_speed_kn.spread(striking)[motion[0]],
                classes.struck_speed_kn.spread(struck)[motion[2]],
                angle_deg,
            )
            total_mass_t = tanker_mass_t[:, None, tanker] + classes.striking_mass_t.spread(mass)
            energy = regression.energy_factors(
                np.ascontiguousarray(total_mass_t), across_kn, along_kn
            )
            kernel.tally_spills(
                packed,
                tanker,
                energy.length,
                energy.depth,
                place_factors[0],
                place_factors[1],
                impact_m,
                regression.direction(angle_deg, along_kn),
                np.array(task.spill_t.edges[:-1], dtype=float),
                tally[motion],
            )

    by_model = tally[..., [kernel.UNLIMITED_ONLY, kernel.LIMITED_ONLY], :, :]
    by_model += tally[..., [kernel.BOTH_MODELS], :, :]
    return by_model.transpose(7, 3, 4, 5, 0, 1, 2, 6, 8, 9) / task.points
