"""Oil in the sea against time, for the collisions of an area study.

This joins Goerlandt & Montewka (2015) to Goerlandt (2017), which neither paper does. The study says
how likely each spill class is for each deadweight class. Within each such stratum, impacts are
sampled from the study's network, and each breached tank is followed in time.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Arrays, Bools, Floats, Ints
from models.damage.imo_2003 import SideDamageStatistics
from models.damage.rivals import QUANTILES, StruckHull
from models.damage.van_de_wiel_2011 import Damage, Impacts
from models.outflow.breached_tanks import (
    breached_bunker_tanks,
    breached_cargo_tanks,
    stopped_by_bulkheads,
)
from models.outflow.side_opening import (
    BreachedTanks,
    Hydraulics,
    grown_with_depth,
    oil_in_sea_m3,
    opening_edges_m,
)
from models.outflow.spill_tables import SpillTableTask
from models.ships.bunker_tanks import bunker_layouts
from models.ships.tank_layout import TankLayout, ballast_mass_t, whole_cargo_t
from models.ships.tanker import Tanker
from models.stopping import check_point

_IMPACTS = 100_000  # for each deadweight class
_FOLLOWED = 400  # of those, at most this many for each spill class, and about as many lost ships
_FEWEST_SHIPS = 2  # assumed, as in the area study
_ALIKE = 0.01  # spills that differ by less than this share are one size: the same tanks, emptied


@dataclass(frozen=True)
class OutflowTask:
    """One deadweight class."""

    ships: SpillTableTask
    impact_probability: Floats  # [*ships.impacts.shape]: of the impacts that can breach the hull
    limited_extent_weight: float  # of AH8's M2
    hydraulics: Hydraulics
    openings: SideDamageStatistics
    times_s: tuple[float, ...]
    model_weights: tuple[float, ...] = (1, 0, 0)  # of AH10, where no damage model is named
    escalates: bool = False
    openings_grow: bool = False  # with the depth of the damage


@dataclass(frozen=True)
class _Breaches:
    """Of one tanker, with an entry an impact."""

    cargo_t: Floats  # [impact, tank along]: in the breached tanks, all rows together
    opening_m: Floats  # the same shape: the damage's length in each
    bunkers_t: Floats
    laden: Bools
    penetration_m: Floats

    @property
    def total_t(self) -> Floats:
        return np.asarray(self.cargo_t.sum(axis=1) + self.bunkers_t)


def sample_outflows(task: OutflowTask) -> Arrays:
    """Spills with their class, their total loss, and what is in the sea at each time.

    If ships can be lost, `lost_in_sea_t` has laden spills of every tanker too, before escalation.
    """
    random = np.random.default_rng([*task.ships.seed, 1])
    weights = np.array(task.ships.tanker_weights or [1.0] * len(task.ships.tankers))
    tankers = [tanker for tanker, w in zip(task.ships.tankers, weights, strict=True) if w]
    layouts = [task.ships.layout_of(tanker) for tanker in tankers]
    counts = np.ceil(_IMPACTS * weights[weights > 0] / weights.sum()).astype(int).tolist()
    breaches = [
        _breach(task, tanker, layout, count, random)
        for tanker, layout, count in zip(tankers, layouts, counts, strict=True)
    ]

    total_t = np.concatenate([ship.total_t for ship in breaches])
    spill_class = np.where(total_t > 0, task.ships.spill_t.index_of(total_t), -1)
    followed = np.zeros(total_t.shape, bool)
    for index in range(len(task.ships.spill_t)):
        check_point()
        followed[random.permutation(np.flatnonzero(spill_class == index))[:_FOLLOWED]] = True
    by_tanker = np.split(followed, np.cumsum(counts)[:-1])
    shares = weights[weights > 0] / weights.sum()
    in_sea_t, lost_t = [], []
    for tanker, layout, own, chosen, share in zip(
        tankers, layouts, breaches, by_tanker, shares, strict=True
    ):
        can_be_lost = own.laden & (own.total_t > 0) & task.escalates
        lost = can_be_lost & (np.cumsum(can_be_lost) <= np.ceil(_FOLLOWED * share))
        either = chosen | lost
        curves_t = _in_sea_t(task, tanker, layout, own, either, random)
        in_sea_t.append(curves_t[chosen[either]])
        lost_t.append(curves_t[lost[either]] if lost.any() else np.zeros((1, len(task.times_s))))
    sample: Arrays = {
        "spill_class": spill_class[followed],
        "total_t": total_t[followed],
        "in_sea_t": np.concatenate(in_sea_t),
    }
    if not task.escalates:
        return sample
    density_t_m3 = task.ships.oil_density_t_m3
    return sample | {
        "lost_in_sea_t": np.concatenate(lost_t),
        "lost_tanker": np.repeat(np.arange(len(tankers)), [len(own) for own in lost_t]),
        "tanker_share": shares,
        "cargo_t": np.array(
            [whole_cargo_t(*ship, density_t_m3) for ship in zip(tankers, layouts, strict=True)]
        ),
        "hull": np.array([hull_of(tanker) for tanker in tankers]),
    }


def hull_of(tanker: Tanker) -> tuple[float, ...]:
    """What sister ships share, whatever their tank plans."""
    return tanker.length_m, tanker.breadth_m, tanker.deadweight_t


def sample_impacts(
    ships: SpillTableTask,
    chances: Floats,
    tanker: Tanker,
    layout: TankLayout,
    count: int,
    random: np.random.Generator,
) -> tuple[Impacts, Bools]:
    """Impacts on one tanker by the `chances` of their classes, and whether it is laden in each."""
    classes = ships.impacts
    cells = np.searchsorted(np.cumsum(chances) / chances.sum(), random.random(count) * (1 - 1e-12))
    loading, mass, bow, striking, angle, struck, location = np.unravel_index(cells, chances.shape)
    in_ballast_t = ballast_mass_t(tanker, layout, ships.oil_density_t_m3)
    impacts = Impacts(
        striking_mass_t=classes.striking_mass_t.sample(mass, random),
        struck_mass_t=np.where(loading, in_ballast_t, tanker.laden_mass_t),
        striking_speed_kn=classes.striking_speed_kn.sample(striking, random),
        struck_speed_kn=classes.struck_speed_kn.sample(struck, random),
        angle_deg=classes.angle_deg.sample(angle, random),
        location=classes.location.sample(location, random),
        bow_half_angle_deg=np.array(classes.bow_half_angles_deg)[bow],
    )
    return impacts, loading == 0


def _breach(
    task: OutflowTask, tanker: Tanker, layout: TankLayout, count: int, random: np.random.Generator
) -> _Breaches:
    ships = task.ships
    impacts, laden = sample_impacts(ships, task.impact_probability, tanker, layout, count, random)
    hull = StruckHull(tanker.length_m, tanker.breadth_m, layout.longitudinal_bulkheads_m[0])
    unlimited = _draw_damage(task, impacts, hull, random)
    is_limited = random.random(count) < task.limited_extent_weight
    damage = _where(is_limited, stopped_by_bulkheads(unlimited, layout), unlimited)

    cargo_m3 = (breached_cargo_tanks(damage, layout) * layout.cargo_m3).sum(axis=1)
    options = bunker_layouts(tanker, layout, ships.bunkers)
    bunkers_m3 = np.array([breached_bunker_tanks(damage, t) @ t.volume_m3 for t in options])
    bulkheads_m = np.clip(
        layout.transverse_bulkheads_m, damage.aft_m[:, None], damage.fore_m[:, None]
    )
    return _Breaches(
        cargo_t=ships.oil_density_t_m3 * cargo_m3 * laden[:, None],
        opening_m=np.diff(bulkheads_m, axis=1),
        bunkers_t=ships.oil_density_t_m3
        * bunkers_m3[random.integers(len(options), size=count), np.arange(count)],
        laden=laden,
        penetration_m=damage.penetration_m,
    )


def _draw_damage(
    task: OutflowTask, impacts: Impacts, hull: StruckHull, random: np.random.Generator
) -> Damage:
    models = task.ships.damage
    if not models or models.damage_model == "regression":
        return task.ships.regression.damage(impacts, hull.length_m, hull.breadth_m)
    count = np.size(impacts.location)
    quantiles = random.random((QUANTILES, count))
    # As in the spill tables, the statistics put the damage anywhere along the hull.
    by_statistics = models.statistical_damage(random.random(count), hull, quantiles)
    if models.damage_model == "statistical":
        return by_statistics
    weights = np.array((0, 1, 0) if models.damage_model else task.model_weights)
    model = random.choice(len(weights), count, p=weights / weights.sum())
    quantiles[2, model == 1] = 1  # beyond any weight of the regression, which leaves `energy`
    return _where(model == 2, by_statistics, models.draw_damage(impacts, hull, quantiles).damage)


def _where(is_chosen: Bools, chosen: Damage, other: Damage) -> Damage:
    return Damage(**{n: np.where(is_chosen, getattr(chosen, n), v) for n, v in vars(other).items()})


def _in_sea_t(
    task: OutflowTask,
    tanker: Tanker,
    layout: TankLayout,
    breaches: _Breaches,
    followed: Bools,
    random: np.random.Generator,
) -> Floats:
    """[impact, time]. A tank behind another loses the same share, and bunkers go at once."""
    cargo_t = breaches.cargo_t[followed]
    in_sea_t = np.tile(breaches.bunkers_t[followed, None], len(task.times_s))
    impact, tank = np.nonzero(cargo_t)
    if not impact.size:
        return in_sea_t
    centre_m, height_m = (
        tanker.depth_m * density.quantile(random.random(len(cargo_t)))[impact]
        for density in (task.openings.centre, task.openings.height)
    )
    length_m = float(np.diff(layout.transverse_bulkheads_m)[0])
    wing_m3 = layout.cargo_m3[0, tank]
    depth_m = task.hydraulics.filling * (tanker.depth_m - layout.bottom_height_m)
    bottom_m, top_m = opening_edges_m(centre_m, height_m, layout.bottom_height_m)
    if task.openings_grow:
        penetration_m = breaches.penetration_m[followed][impact]
        side_m = layout.longitudinal_bulkheads_m[0]
        bottom_m, top_m = grown_with_depth((bottom_m, top_m), penetration_m, tanker, side_m)
    tanks = BreachedTanks(
        length_m=length_m,
        breadth_m=wing_m3 / (length_m * depth_m),
        side_width_m=layout.longitudinal_bulkheads_m[0],
        floor_m=layout.bottom_height_m,
        deck_m=tanker.depth_m,
        ship_breadth_m=tanker.breadth_m,
        draught_m=tanker.draught_m,
        opening_length_m=breaches.opening_m[followed][impact, tank],
        opening_bottom_m=bottom_m,
        opening_top_m=top_m,
    )
    lost_share = oil_in_sea_m3(tanks, task.hydraulics, np.array(task.times_s)) / wing_m3[:, None]
    np.add.at(in_sea_t, impact, np.minimum(lost_share, 1) * cargo_t[impact, tank, None])
    return in_sea_t


@dataclass(frozen=True)
class Spills:
    """Sampled spills, each standing for an equal part of its stratum's yearly rate."""

    stratum: Ints
    spill_class: Ints
    per_year: Floats
    total_t: Floats
    in_sea_t: Floats  # [spill, time]
    lost_ship: Ints | None = None  # a number for each ship that burns or sinks, else -1

    @property
    def is_lost(self) -> Bools:
        return np.zeros(len(self.total_t), bool) if self.lost_ship is None else self.lost_ship >= 0

    def annual_probability(self, happens: Bools) -> tuple[float, float]:
        """Of at least one of the marked spills in a year, and its standard error."""
        count = np.maximum(np.bincount(self.stratum), 1)
        share = np.bincount(self.stratum, happens) / count
        stratum_rate = np.bincount(self.stratum, self.per_year)
        rate = float(stratum_rate @ share)
        error = float(np.sqrt(np.sum(stratum_rate**2 * share * (1 - share) / count)))
        return float(-np.expm1(-rate)), float(np.exp(-rate) * error)

    def amount_at(self, amounts_t: Floats, return_period_years: float) -> float:
        """The least amount that is exceeded no more often than once in the period."""
        unscaled = np.ones((1, self.spill_class.max() + 1))
        return self.amounts_at(amounts_t, return_period_years, unscaled, [0.5])[0]

    def rates(self, happens: Bools, factors: Floats) -> Floats:
        """Of the marked spills, under each row of `factors` on the rates of the spill classes."""
        by_class = np.bincount(self.spill_class, self.per_year * happens, factors.shape[1])
        return np.asarray(factors @ by_class)

    def end_of_sample_t(self, amounts_t: Floats, fewest: int) -> float:
        """The least of the amounts beyond which all spills weigh less than `fewest` of its own.

        Counting them would not do: a ship class that the data hardly show has as many samples as
        any other, of next to no weight. The cargo of a lost ship is no sample but that ship's
        own, so the sample also ends where all that is larger rests on little more than one ship.
        """
        order = np.argsort(amounts_t)
        beyond = np.append(np.cumsum(self.per_year[order][::-1])[::-1], 0)
        larger = np.searchsorted(amounts_t[order], amounts_t + _ALIKE * self.total_t, "right")
        is_end = beyond[larger] < fewest * self.per_year
        if self.lost_ship is not None:
            squares = _squares_beyond(self.lost_ship[order], self.per_year[order])
            is_end |= beyond[larger] ** 2 < _FEWEST_SHIPS * squares[larger]
        return float(amounts_t[is_end].min())

    def amounts_at(
        self,
        amounts_t: Floats,
        return_period_years: float,
        factors: Floats,
        shares: Sequence[float],
    ) -> list[float]:
        """The quantiles of `amount_at` over the rows of `factors`."""
        candidates_t = np.unique(np.append(amounts_t, 0))

        def least(share: float) -> float:
            def is_enough(amount_t: float) -> bool:
                rate = np.quantile(self.rates(amounts_t > amount_t, factors), share)
                return bool(rate <= 1 / return_period_years)

            return float(candidates_t[bisect_left(candidates_t, True, key=is_enough)])

        return [least(share) for share in shares]


def _squares_beyond(lost_ship: Ints, per_year: Floats) -> Floats:
    """From each spill on, the sum of the squares of the lost ships' rates."""
    gain = np.zeros(len(per_year) + 1)
    lost = np.flatnonzero(lost_ship >= 0)
    lost = lost[np.argsort(lost_ship[lost], kind="stable")]
    for own in np.split(lost, np.flatnonzero(np.diff(lost_ship[lost])) + 1):
        gain[own[::-1]] = np.diff(np.cumsum(per_year[own[::-1]]) ** 2, prepend=0)
    return np.cumsum(gain[::-1])[::-1]


def weigh_spills(
    samples: dict[int, Arrays], per_year: Floats, class_means_t: Floats, times: int
) -> Spills:
    """`per_year` is [deadweight class, spill class].

    A stratum so rare that it was never sampled counts as its class's mean, lost at once.
    """
    parts = [(np.empty(0, int), np.empty(0, int), np.empty(0), np.empty(0), np.empty((0, times)))]
    for number, (deadweight, spill_class) in enumerate(np.argwhere(per_year > 0)):
        check_point()
        sample = samples[deadweight]
        members = sample["spill_class"] == spill_class
        total_t, in_sea_t = sample["total_t"][members], sample["in_sea_t"][members]
        if not members.any():
            total_t = class_means_t[[spill_class]]
            in_sea_t = np.tile(total_t, (1, times))
        each = np.full(len(total_t), per_year[deadweight, spill_class] / len(total_t))
        labels = np.full(len(total_t), number), np.full(len(total_t), spill_class)
        parts.append((*labels, each, total_t, in_sea_t))
    return Spills(*(np.concatenate(column) for column in zip(*parts, strict=True)))
