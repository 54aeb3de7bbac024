"""The Monte Carlo spill tables of Goerlandt & Montewka (2015), B.5.2, for one deadweight class.

The paper draws 25 impacts for each tanker, bunker layout and parent state. Here the tanker is one
more coordinate of a scrambled Sobol' point, bunker layouts are summed over exactly, and each factor
of the damage is computed once for all the states that share it.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from models.arrays import Arrays, Floats, Ints
from models.damage.rivals import DamageModels, StruckHull
from models.damage.van_de_wiel_2011 import DamageRegression, Factors, Impacts, closing_speeds_kn
from models.networks.classes import Classes
from models.ships.bunker_tanks import BunkerDesign, bunker_layouts
from models.ships.tank_layout import (
    TankDesign,
    TankLayout,
    ballast_mass_t,
    lay_out_tanks,
    whole_cargo_t,
)
from models.ships.tanker import Tanker
from models.stopping import check_point

if TYPE_CHECKING:
    from models.outflow.spill_kernel import PackedTanks

REPLICATES = 4  # independent scrambles, whose scatter gives the sampling error
_SOBOL_BITS = 30
_STATISTICAL_POINTS = 8192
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
    damage: DamageModels | None = None  # with `regression` as its own; that alone if None
    within_deadweight: bool = False  # the paper's tanks hold about 15 % more than a ship carries

    def layout_of(self, tanker: Tanker) -> TankLayout:
        """With the oil that each tank holds when the tanker is laden."""
        layout = lay_out_tanks(tanker, self.tanks)
        if not self.within_deadweight:
            return layout
        cargo_m3 = whole_cargo_t(tanker, layout, self.oil_density_t_m3) / self.oil_density_t_m3
        return replace(layout, cargo_m3=layout.cargo_m3 * cargo_m3 / layout.cargo_m3.sum())


def build_spill_table(task: SpillTableTask) -> Arrays:
    """Tables over [extent model M1 or M2, *parents, spill class], without the class of no spill.

    `probability` has one for each replicate. `tonnes` is probability times mean spill, over all.
    If no model is named, the same two follow for `energy` alone, and for `statistical`, whose only
    parent is the loading. `lost` gives them for the whole cargo.
    """
    fleet = _Fleet.of(task)
    name = task.damage.damage_model if task.damage else "regression"
    tallies: dict[str, list[Floats]] = defaultdict(list)
    for seed in np.random.SeedSequence(task.seed).spawn(REPLICATES):
        random = np.random.default_rng(seed)
        if name == "statistical":
            by_loading = _statistical(task, fleet, random)
            by_impact = by_loading[:, :, *[None] * (len(task.impacts.shape) - 1)]
            shape = (2, *task.impacts.shape, *by_loading.shape[2:])
            tallies[""].append(np.broadcast_to(by_impact, shape))
            continue
        own, *gain = _replicate(task, fleet, random)
        tallies[""].append(np.maximum(own + gain[0], 0) if gain else own)
        if name is None:
            tallies["energy_"].append(own)
            tallies["statistical_"].append(_statistical(task, fleet, random))
    tables: Arrays = {}
    for prefix, replicates in tallies.items():
        tables[f"{prefix}probability"] = np.array([r[..., 0] for r in replicates], np.float32)
        tonnes = sum(replicate[..., 1] / REPLICATES for replicate in replicates)
        tables[f"{prefix}tonnes"] = np.asarray(tonnes, np.float32)
    share, index = np.diff(fleet.running_weight, prepend=0), task.spill_t.index_of(fleet.cargo_t)
    for figure, each in (("probability", 1), ("tonnes", fleet.cargo_t)):
        tables[f"lost_{figure}"] = np.bincount(index, share * each, len(task.spill_t)) / share.sum()
    return tables


@dataclass(frozen=True)
class _Fleet:
    """In order of deadweight."""

    tanks: "PackedTanks"
    running_weight: Floats
    mass_t: Floats  # [loading, tanker]
    hull_m: Floats  # [(length, breadth, double hull), tanker]
    cargo_t: Floats

    @classmethod
    def of(cls, task: SpillTableTask) -> "_Fleet":
        from models.outflow.spill_kernel import pack_tanks

        by_size = np.argsort([tanker.deadweight_t for tanker in task.tankers], kind="stable")
        tankers = [task.tankers[index] for index in by_size]
        layouts = [task.layout_of(tanker) for tanker in tankers]
        ships, density_t_m3 = list(zip(tankers, layouts, strict=True)), task.oil_density_t_m3
        bunkers = [bunker_layouts(*ship, task.bunkers) for ship in ships]
        return cls(
            tanks=pack_tanks(layouts, bunkers, density_t_m3),
            running_weight=np.array(task.tanker_weights or [1.0] * len(tankers))[by_size].cumsum(),
            mass_t=np.array(
                [(ship[0].laden_mass_t, ballast_mass_t(*ship, density_t_m3)) for ship in ships]
            ).T,
            hull_m=np.array(
                [(t.length_m, t.breadth_m, own.longitudinal_bulkheads_m[0]) for t, own in ships]
            ).T,
            cargo_t=np.array([whole_cargo_t(*ship, density_t_m3) for ship in ships]),
        )

    def at(self, quantile: Floats) -> Ints:
        running = self.running_weight
        return np.asarray(np.searchsorted(running[:-1], quantile * running[-1], side="right"))


def _sobol(dimensions: int, count: int, random: np.random.Generator) -> Floats:
    from scipy.stats import qmc

    sampler = qmc.Sobol(dimensions, bits=_SOBOL_BITS, rng=random)
    return np.asarray(sampler.random_base2((count - 1).bit_length())[:count])


def _by_extent_model(tally: Floats) -> Floats:
    """From the kernel's three tallies, on the third axis from the end."""
    from models.outflow import spill_kernel as kernel

    alone = tally[..., kernel.UNLIMITED_ONLY : kernel.LIMITED_ONLY + 1, :, :]
    return np.asarray(alone + tally[..., kernel.BOTH_MODELS, None, :, :])


def _replicate(task: SpillTableTask, fleet: _Fleet, random: np.random.Generator) -> list[Floats]:
    """The table of the regression or of the energy model. Then, if no model is named, what the
    regression's weight adds to the latter.
    """
    from models.outflow import spill_kernel as kernel
    from models.outflow.spill_blows import blows_at, blows_of

    classes, regression = task.impacts, task.regression
    rivals = task.damage if task.damage and task.damage.damage_model != "regression" else None
    tables = 2 if rivals and rivals.damage_model is None else 1
    loadings, masses, bows, *motions, locations = classes.shape
    tally = np.zeros(
        (*motions, loadings, masses, bows, locations, 3 * tables, len(task.spill_t), 2)
    )
    shifted = 6 if rivals else 4
    points = _sobol(2 + shifted, task.points, random)
    # A digital shift for each motion keeps the points even, and the errors of the states apart.
    shifts = random.integers(2**_SOBOL_BITS, size=(*motions, shifted, 1))
    bow = regression.bow_factors(np.array(classes.bow_half_angles_deg)[:, None, None])
    edges_t = np.array(task.spill_t.edges[:-1], dtype=float)

    for block in np.array_split(points, max(1, task.points // _BLOCK_POINTS)):
        location, tanker = classes.location.spread(block[:, 0]), fleet.at(block[:, 1])
        hull_m, struck_mass_t = fleet.hull_m[:, tanker], fleet.mass_t[:, None, tanker]
        place = regression.location_factors(location)
        size = regression.size_factors(hull_m[0], hull_m[1])
        place_length, place_depth = (b * p * s for b, p, s in zip(bow, place, size, strict=True))
        impact_m = location * hull_m[0]
        digits = (block[:, 2:].T * 2**_SOBOL_BITS).astype(np.int64)
        # A few points cost numpy as much as many, so several motions stand end to end.
        every_motion = np.array(list(np.ndindex(*motions)))
        steps = max(1, len(every_motion) * min(len(block), _BLOCK_POINTS) // _BLOCK_POINTS)
        for some in np.array_split(every_motion, steps):
            check_point()
            shifted_digits = np.hstack(list(digits ^ shifts[*some.T]))
            striking, angle, struck, mass, *scatter = shifted_digits / 2**_SOBOL_BITS
            state = np.repeat(some.T, len(block), axis=1)
            impacts = Impacts(
                striking_mass_t=classes.striking_mass_t.spread(mass),
                struck_mass_t=np.tile(struck_mass_t, len(some)),
                striking_speed_kn=classes.striking_speed_kn.within(state[0], striking),
                struck_speed_kn=classes.struck_speed_kn.within(state[2], struck),
                angle_deg=classes.angle_deg.within(state[1], angle),
                location=np.tile(location, len(some)),
                bow_half_angle_deg=np.array(classes.bow_half_angles_deg),
            )
            blows = kernel.no_blows()
            if rivals:
                blows = blows_of(rivals, impacts, np.tile(hull_m, len(some)), scatter)
            energy, direction = Factors(np.empty((0, 0, 0)), np.empty((0, 0, 0))), angle
            if not rivals or blows.weight.size:
                energy, direction = _regression_factors(regression, impacts)
            for number, motion in enumerate(some):
                own = slice(number * len(block), (number + 1) * len(block))
                kernel.tally_spills(
                    fleet.tanks,
                    tanker,
                    energy.length[..., own].copy(),
                    energy.depth[..., own].copy(),
                    place_length,
                    place_depth,
                    impact_m,
                    direction[own].copy(),
                    edges_t,
                    tally[*motion],
                    blows_at(blows, own),
                )
    return [
        _by_extent_model(own).transpose(7, 3, 4, 5, 0, 1, 2, 6, 8, 9) / task.points
        for own in np.split(tally, tables, axis=-3)
    ]


def _regression_factors(regression: DamageRegression, impacts: Impacts) -> tuple[Factors, Floats]:
    """Those of the energy, and the direction of the damage."""
    across_kn, along_kn = closing_speeds_kn(
        impacts.striking_speed_kn, impacts.struck_speed_kn, impacts.angle_deg
    )
    total_mass_t = np.ascontiguousarray(impacts.struck_mass_t + impacts.striking_mass_t)
    energy = regression.energy_factors(total_mass_t, across_kn, along_kn)
    return energy, regression.direction(impacts.angle_deg, along_kn)


def _statistical(task: SpillTableTask, fleet: _Fleet, random: np.random.Generator) -> Floats:
    """[extent model, loading, spill class, (probability, tonnes)], wherever the blow falls."""
    from models.outflow import spill_kernel as kernel

    assert task.damage
    location, ship, *quantiles = _sobol(4, _STATISTICAL_POINTS, random).T
    tanker = fleet.at(ship)
    damage = task.damage.statistical_damage(
        location, StruckHull(*fleet.hull_m[:, tanker]), np.array(quantiles)
    )
    tally, ones = np.zeros((2, 1, 1, 1, 3, len(task.spill_t), 2)), np.ones((1, 1, len(tanker)))
    kernel.tally_spills(
        fleet.tanks,
        tanker,
        np.tile(damage.length_m, (2, 1, 1)),
        np.tile(damage.penetration_m, (2, 1, 1)),
        ones,
        ones,
        damage.impact_m[None],
        damage.direction,
        np.array(task.spill_t.edges[:-1], dtype=float),
        tally,
        kernel.no_blows(),
    )
    return _by_extent_model(tally[:, 0, 0, 0]).swapaxes(0, 1) / len(tanker)
