"""The compiled inner loop of the spill tables. `breached_tanks` and `damage.rivals` are its plain
version, and tests hold the two together.

It calls nothing outside this file, because numba's cache notices changes to this file alone.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Ints
from models.compiled import compiled
from models.ships.bunker_tanks import BunkerTanks
from models.ships.tank_layout import TankLayout

# Most damages pass two bulkheads or fewer, and are then tallied once for both extent models.
BOTH_MODELS, UNLIMITED_ONLY, LIMITED_ONLY = range(3)
LADEN = 0
REGRESSION_GAIN = 3  # added to those: what the regression adds to the energy model, by its weight

_AT_ONCE = 136  # points whose crushing stays in the cache; a power of 2 would crowd its lines

_Cell = tuple[int, int, int, int]  # loading, mass, bow, location


class PackedTanks(NamedTuple):
    """The tanks of several tankers in padded arrays, with the tanker as first axis."""

    block_aft_m: Floats
    tank_length_m: Floats
    tanks_along: Ints
    longitudinal_m: Floats  # the first three bulkheads; infinite where there are fewer
    cargo_up_to_t: Floats  # [tanker, rows breached, tanks from aft]: running sums
    layout_count: Ints
    bunker_zones: Floats  # [tanker, (aft, fore), (start, end)], in tank lengths as in the kernel
    bunkers: Floats  # [tanker, layout, tank, (aft, fore, inset, tonnes)]


class Blows(NamedTuple):
    """What `DamageModels.draw_damage` needs, for each point of one motion."""

    closing_m_s: Floats  # [(into the side, along it, the tanker's own), point]
    striking_mobility: Floats  # [(w_nn, w_tt, w_nt), mass, point], as in `RigidBodyImpact`
    struck_mobility: Floats  # [(surge, sway, yaw), loading, point]
    hull_m: Floats  # [(length, breadth, double hull), point]
    friction: float
    resistance: Floats  # [(side_mj_m, bow_breadth_m, side_share), mass, point]
    steel_mj_m2: Floats  # [point], as is the next
    cotangent: Floats
    bow_tangent: Floats  # [bow]
    scatter: Floats  # [(energy in, energy along, regression's depth, its length), point]
    weight: Floats  # [loading, mass, point]: the regression's, but for the next two. Or empty
    location_validity: Floats  # [location, point]
    spare_energy_log2: Floats


def no_blows() -> Blows:
    """For the regression alone, without compiling the kernel a second time."""
    one, two, three = (np.empty((0,) * axes) for axes in (1, 2, 3))
    return Blows(two, three, three, two, 0.0, three, one, one, one, two, three, two, one)


def pack_tanks(
    layouts: Sequence[TankLayout], bunkers: Sequence[Sequence[BunkerTanks]], density_t_m3: float
) -> PackedTanks:
    along = np.array([layout.cargo_m3.shape[1] for layout in layouts])
    layout_count = np.array([len(options) for options in bunkers])
    most_tanks = max(len(tanks.aft_m) for options in bunkers for tanks in options)
    packed = PackedTanks(
        block_aft_m=np.array([layout.transverse_bulkheads_m[0] for layout in layouts]),
        tank_length_m=np.array([np.ptp(layout.transverse_bulkheads_m) for layout in layouts])
        / along,
        tanks_along=along,
        longitudinal_m=np.full((len(layouts), 3), np.inf),
        cargo_up_to_t=np.zeros((len(layouts), 4, along.max() + 1)),
        layout_count=layout_count,
        bunker_zones=np.full((len(layouts), 2, 2), np.inf),
        bunkers=np.zeros((len(layouts), layout_count.max(), most_tanks, 4)),
    )
    for index, (layout, options) in enumerate(zip(layouts, bunkers, strict=True)):
        across = len(layout.cargo_m3)
        packed.longitudinal_m[index, : across + 1] = layout.longitudinal_bulkheads_m[:3]
        running_t = density_t_m3 * layout.cargo_m3.cumsum(axis=0).cumsum(axis=1)
        packed.cargo_up_to_t[index, 1:, 1 : along[index] + 1] = running_t[-1]
        packed.cargo_up_to_t[index, 1 : across + 1, 1 : along[index] + 1] = running_t
        for option, tanks in enumerate(options):
            packed.bunkers[index, option, : len(tanks.aft_m)] = np.column_stack(
                [tanks.aft_m, tanks.fore_m, tanks.inset_m, density_t_m3 * tanks.volume_m3]
            )
        ends_m = np.concatenate([np.column_stack([t.aft_m, t.fore_m]) for t in options])
        ends = (ends_m - packed.block_aft_m[index]) / packed.tank_length_m[index]
        for zone, members in enumerate([ends[ends[:, 0] < 0], ends[ends[:, 0] >= 0]]):
            if members.size:
                packed.bunker_zones[index, zone] = members.min(), members.max()
    return packed


@compiled
def tally_spills(
    tanks: PackedTanks,
    tanker: Ints,  # [point]
    energy_length: Floats,  # [loading, mass, point], as is the next
    energy_depth: Floats,
    place_length: Floats,  # [bow, location, point], as is the next: every other damage factor
    place_depth: Floats,
    impact_m: Floats,  # [location, point]
    direction: Floats,  # [point]
    class_edges_t: Floats,  # lower edges of the spill classes
    tally: Floats,  # [loading, mass, bow, location, extent model, spill class, (cases, tonnes)]
    blows: Blows | None = None,
) -> None:
    """Add each case that spills to its class. Bunker layouts are summed over, not sampled.

    With `blows` the damage is the energy model's, and the factors are the regression's beside it.
    """
    block_aft_m, tank_length_m, tanks_along, longitudinal_m, cargo_up_to_t = tanks[:5]
    layout_count, zones, bunkers = tanks[5:]

    def add(cell: _Cell, model: int, spill_t: float, weight: float) -> None:
        if spill_t > 0:
            spill_class = 0
            while (
                spill_class + 1 < len(class_edges_t) and spill_t >= class_edges_t[spill_class + 1]
            ):
                spill_class += 1
            tally[cell[0], cell[1], cell[2], cell[3], model, spill_class, 0] += weight
            tally[cell[0], cell[1], cell[2], cell[3], model, spill_class, 1] += weight * spill_t

    # Places along the hull are counted in tank lengths from the aftmost cargo bulkhead.
    def near_bunkers(ship: int, aft: float, fore: float) -> bool:
        return bool(
            (fore > zones[ship, 0, 0]) & (aft < zones[ship, 0, 1])
            | (fore > zones[ship, 1, 0]) & (aft < zones[ship, 1, 1])
        )

    def breach(
        cell: _Cell, model: int, ship: int, aft: float, fore: float, depth_m: float, weight: float
    ) -> None:
        cargo_t = 0.0
        if cell[0] == LADEN:
            rows = 0
            for bulkhead in range(3):
                rows += int(depth_m > longitudinal_m[ship, bulkhead])
            first = min(max(math.floor(aft), 0), tanks_along[ship])
            end = min(max(math.ceil(fore), 0), tanks_along[ship])
            cargo_t = cargo_up_to_t[ship, rows, end] - cargo_up_to_t[ship, rows, first]
        if not near_bunkers(ship, aft, fore):
            add(cell, model, cargo_t, weight)
            return
        aft_m = block_aft_m[ship] + aft * tank_length_m[ship]
        fore_m = block_aft_m[ship] + fore * tank_length_m[ship]
        for layout in range(layout_count[ship]):
            spill_t = cargo_t
            for tank in range(bunkers.shape[2]):
                spill_t += bunkers[ship, layout, tank, 3] * (
                    (fore_m > bunkers[ship, layout, tank, 0])
                    & (aft_m < bunkers[ship, layout, tank, 1])
                    & (depth_m > bunkers[ship, layout, tank, 2])
                )
            add(cell, model, spill_t, weight / layout_count[ship])

    def strike(
        cell: _Cell,
        ship: int,
        impact: float,
        aft: float,
        fore: float,
        depth_m: float,
        first_model: int,
        weight: float,
    ) -> None:
        first_passed = max(math.floor(aft) + 1, 0)
        last_passed = min(math.ceil(fore) - 1, tanks_along[ship])
        depth_limit_m = longitudinal_m[ship, 2]
        is_alike = last_passed - first_passed < 2 and depth_m <= depth_limit_m
        model = first_model + (BOTH_MODELS if is_alike else UNLIMITED_ONLY)
        breach(cell, model, ship, aft, fore, depth_m, weight)
        if is_alike:
            return
        if last_passed - first_passed >= 2:
            # Bulkhead `nearest` and the next give way; their neighbours hold.
            nearest = min(max(math.floor(impact), first_passed), last_passed - 1)
            if nearest > first_passed:
                aft = nearest - 1
            if nearest + 1 < last_passed:
                fore = nearest + 2
        breach(
            cell, first_model + LIMITED_ONLY, ship, aft, fore, min(depth_m, depth_limit_m), weight
        )

    loadings, masses, bows, locations = tally.shape[:4]
    points = len(tanker)
    by_regression = blows is None or not blows.scatter.size
    may_regress = len(energy_depth) > 0
    crushed = np.zeros((loadings, masses, bows, 4, _AT_ONCE))
    scatter = np.ones((2, points))
    if blows is not None and not by_regression:
        scatter = blows.scatter[2:].copy()
    # The cases of one point are alike, so with the point outermost branches are well predicted.
    for case in range(locations * points):
        location, point = divmod(case, points)
        row, ship = point % _AT_ONCE, tanker[point]
        if blows is not None and not by_regression and not row:
            _crush(blows, point, impact_m[location], crushed)
            if blows.weight.size:
                _weigh(blows, point, location, energy_depth, place_depth, crushed)
        per_m = 1 / tank_length_m[ship]
        impact = (impact_m[location, point] - block_aft_m[ship]) * per_m
        aft_per_m, fore_per_m = (1 - direction[point]) * per_m, direction[point] * per_m
        for loading in range(loadings):
            cargo_from_m = longitudinal_m[ship, 0] if loading == LADEN else np.inf
            for bow in range(bows):
                for mass in range(masses):
                    cell, weight, model = (loading, mass, bow, location), 1.0, 0
                    if not by_regression:
                        aft = impact - crushed[loading, mass, bow, 0, row] * per_m
                        fore = impact + crushed[loading, mass, bow, 1, row] * per_m
                        depth_m = crushed[loading, mass, bow, 2, row]
                        weight = crushed[loading, mass, bow, 3, row] if may_regress else 0.0
                        model = REGRESSION_GAIN
                        if depth_m > cargo_from_m or near_bunkers(ship, aft, fore):
                            # A loop, since each further call takes seconds to compile.
                            for gain in range(2 if weight else 1):
                                share = -weight if gain else 1.0
                                strike(cell, ship, impact, aft, fore, depth_m, gain * model, share)
                    if weight:
                        of_place, of_energy = (bow, location, point), (loading, mass, point)
                        length_m = (
                            energy_length[of_energy] * place_length[of_place] * scatter[1, point]
                        )
                        depth_m = (
                            energy_depth[of_energy] * place_depth[of_place] * scatter[0, point]
                        )
                        aft, fore = impact - length_m * aft_per_m, impact + length_m * fore_per_m
                        if depth_m > cargo_from_m or near_bunkers(ship, aft, fore):
                            strike(cell, ship, impact, aft, fore, depth_m, model, weight)


@compiled
def _crush(blows: Blows, first: int, impact_m: Floats, crushed: Floats) -> None:
    """Fill [loading, mass, bow, (m aft, m forward, m deep, MJ to the side), point from `first`].

    Each inner loop runs over points without a branch, so that it takes several at a time.
    """
    closing_m_s, striking, struck, hulls_m, friction, resistance, steel, cotangents = blows[:8]
    bow_tangent, scatter = blows.bow_tangent, blows.scatter
    loadings, masses, bows, _, rows = crushed.shape
    rows, start = np.uint64(min(rows, len(impact_m) - first)), np.uint64(first)  # none wraps round
    square_mj, raked_m = np.empty(rows), np.empty(rows)
    for loading in range(loadings):
        for mass in range(masses):
            for row in range(rows):
                point = start + row
                closing_n, closing_t = closing_m_s[0, point], closing_m_s[1, point]
                arm_n, arm_t = impact_m[point] - hulls_m[0, point] / 2, hulls_m[1, point] / 2
                yaw, own_m_s = struck[2, loading, point], closing_m_s[2, point]
                w_nn = striking[0, mass, point] + struck[1, loading, point] + yaw * arm_n**2
                w_tt = striking[1, mass, point] + struck[0, loading, point] + yaw * arm_t**2
                w_nt = striking[2, mass, point] + yaw * arm_n * arm_t
                stick_n = max(w_tt * closing_n - w_nt * closing_t, 1e-300)
                ratio = (w_nn * closing_t - w_nt * closing_n) / stick_n
                ratio = min(max(ratio, -friction), friction)
                impulse_n = max(closing_n / (w_nn + ratio * w_nt), 0.0)
                dragging_mj = own_m_s * min(own_m_s / (2 * w_tt), friction * impulse_n)
                raking_mj_m = resistance[0, mass, point] + steel[point] * hulls_m[2, point]
                share = resistance[2, mass, point]
                raked_m[row] = share * dragging_mj * scatter[1, point] / raking_mj_m
                square_mj[row] = share * impulse_n * closing_n / 2
            for bow in range(bows):
                tangent, own = bow_tangent[bow], crushed[loading, mass, bow]
                for row in range(rows):
                    point = start + row
                    side, wedge = resistance[0, mass, point], steel[point] * tangent
                    taken_mj = square_mj[row] * scatter[0, point]
                    whole_mj = taken_mj + wedge * hulls_m[2, point] ** 2
                    beyond_m = 2 * whole_mj / (side + math.sqrt(side**2 + 4 * wedge * whole_mj))
                    own[2, row] = min(taken_mj / side, beyond_m, hulls_m[1, point])
                for row in range(rows):
                    point = start + row
                    half_m = min(own[2, row] * tangent, resistance[1, mass, point] / 2)
                    ahead_m = own[2, row] * cotangents[point]
                    own[0, row] = half_m + max(-ahead_m, 0.0) + raked_m[row]
                    own[1, row] = half_m + max(ahead_m, 0.0)
                    own[3, row] = square_mj[row]


@compiled
def _weigh(
    blows: Blows,
    first: int,
    location: int,
    energy_depth: Floats,
    place_depth: Floats,
    crushed: Floats,
) -> None:
    """Put the regression's weight in place of the energy in `crushed`."""
    weights, validity, limits = blows.weight, blows.location_validity, blows.spare_energy_log2
    hulls_m, resistance, steel, tangent = (
        blows.hull_m,
        blows.resistance,
        blows.steel_mj_m2,
        blows.bow_tangent,
    )
    least, most = 2 ** limits[0], 2 ** limits[3]
    loadings, masses, bows, _, rows = crushed.shape
    for row in range(min(rows, weights.shape[2] - first)):
        point = first + row
        for loading in range(loadings):
            for mass in range(masses):
                known = weights[loading, mass, point] * validity[location, point]
                for bow in range(bows):
                    weight = 0.0
                    if known:
                        depth_m = (
                            energy_depth[loading, mass, point] * place_depth[bow, location, point]
                        )
                        beyond_m2 = max(depth_m**2 - hulls_m[2, point] ** 2, 0.0)
                        needed_mj = resistance[0, mass, point] * depth_m
                        needed_mj += steel[point] * tangent[bow] * beyond_m2
                        spare = crushed[loading, mass, bow, 3, row] / needed_mj
                        if least < spare < most:
                            spare = math.log2(spare)
                            rising = (spare - limits[0]) / (limits[1] - limits[0])
                            falling = (limits[3] - spare) / (limits[3] - limits[2])
                            weight = known * min(rising, falling, 1.0)
                    crushed[loading, mass, bow, 3, row] = weight
