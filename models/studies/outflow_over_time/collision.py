"""The tanks that the damages of a collision open, followed in time."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats, Ints
from models.damage.imo_2003 import SideDamageStatistics
from models.damage.van_de_wiel_2011 import Damage
from models.outflow.side_opening import BreachedTanks, grown_with_depth, opening_edges_m
from models.stopping import check_point
from models.studies.collision_outflow.incident import REPLICATES
from models.studies.collision_outflow.opened_tanks import OpenedTanker


def evenly_by_size(spill: Floats, count: int) -> Ints:
    """Flat indices of cases that spill, replicate after replicate. A few are each taken often."""
    spilling = np.flatnonzero(spill)
    by_size = spilling[np.argsort(spill.flat[spilling], kind="stable")]
    chosen = by_size[((np.arange(count) + 0.5) / count * len(by_size)).astype(int)]
    return np.asarray(chosen.reshape(-1, REPLICATES).T.ravel())


def opened_tanks(
    ships: Sequence[OpenedTanker],
    damage: Damage,
    chosen: Ints,
    mass_t: Floats,
    statistics: SideDamageStatistics,
    quantiles: Floats,
) -> tuple[Ints, BreachedTanks]:
    """Every breached tank of the chosen cases, and its case's place among those.

    Tanks that are open to one another across the ship drain as one, through the hole in the side.
    `mass_t` and the two rows of `quantiles`, for the opening's centre and height, go by `chosen`.
    """
    centre, height = (
        statistics.centre.quantile(quantiles[0]),
        statistics.height.quantile(quantiles[1]),
    )
    rows, columns = np.unravel_index(chosen, damage.aft_m.shape)
    owners, parts = [], []
    for ship in ships:
        check_point()
        row, own_columns = ship.where
        if not (own := np.flatnonzero((rows == row) & np.isin(columns, own_columns))).size:
            continue
        tanker, layout = ship.tanker, ship.layout
        opened = ship.opened[np.searchsorted(own_columns, columns[own])]
        volume_m3 = (opened * layout.cargo_m3).sum(axis=1)
        case, along = np.nonzero(volume_m3)
        owner = own[case]
        aft_m, fore_m = (layout.transverse_bulkheads_m[along + end] for end in (0, 1))
        floor_m = layout.bottom_height_m
        edges_m = opening_edges_m(
            tanker.depth_m * centre[owner], tanker.depth_m * height[owner], floor_m
        )
        penetration_m = damage.penetration_m[row, columns[owner]]
        side_m = layout.longitudinal_bulkheads_m[0]
        bottom_m, top_m = grown_with_depth(edges_m, penetration_m, tanker, side_m)
        tanks = BreachedTanks(
            length_m=fore_m - aft_m,
            breadth_m=volume_m3[case, along] / ((fore_m - aft_m) * (tanker.depth_m - floor_m)),
            side_width_m=side_m,
            floor_m=floor_m,
            deck_m=tanker.depth_m,
            ship_breadth_m=tanker.breadth_m,
            draught_m=tanker.draught_m * np.minimum(mass_t[owner] / tanker.laden_mass_t, 1),
            opening_length_m=np.minimum(damage.fore_m[row, columns[owner]], fore_m)
            - np.maximum(damage.aft_m[row, columns[owner]], aft_m),
            opening_bottom_m=bottom_m,
            opening_top_m=top_m,
        )
        owners.append(owner)
        parts.append(np.broadcast_arrays(*vars(tanks).values()))
    return np.concatenate(owners), BreachedTanks(*np.concatenate(parts, axis=1))
