"""The waters that fell silent together with one block."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from models.arrays import Bools, Floats
from models.stopping import check_point
from models.traffic.reception.faint import FAINT_SHARE
from models.traffic.reception.waters import Waters

# All assumed.
_STRAY_SHARE = 0.03  # of its usual sightings, which a silent cell may still get from afar
_SURE_SHIPS = 6  # missed in a cell or block, if chance is not to explain its silence
_LINK_KM = 60.0  # silent waters this near each other belong together
_RIM_KM = 7.0  # a cell that the rim crosses, and the leg of a track that it cuts
_THIN_REACH = 3.0  # times as far from sure silence as from a heard ship, a silent cell still counts


@dataclass(frozen=True)
class Footprint:
    """Masks over the cells, each of which holds the one before."""

    inner: Bools  # surely silent, and clear of the rim
    silent: Bools
    with_rim: Bools  # also those that may be heard only in part


def footprint_of(
    waters: Waters, seed: Bools, during: Bools, usual: Bools, is_faint: bool = False
) -> Footprint:
    """The cells `seed` were silent or faint in the slots `during`, and heard as ever in `usual`."""
    during = during & (waters.slot_hours > 0)
    usual = usual & (waters.slot_hours > 0)
    ratio = waters.slot_hours[during].sum() / max(waters.slot_hours[usual].sum(), 1e-9)
    seen, usually = (waters.heard @ slots.astype(np.float32) for slots in (during, usual))
    expected = usually * ratio
    missed = waters.entered * expected / waters.heard.sum(axis=1)
    is_heard = seen > (FAINT_SHARE if is_faint else _STRAY_SHARE) * expected
    if is_faint:
        seed = seed & ~is_heard
        # In thin waters one ship of the trickle would pass for good reception.
        of_cell = waters.blocks[0].of_cell
        is_block_heard = np.bincount(of_cell, seen - FAINT_SHARE * expected) > 0
        is_heard &= is_block_heard[of_cell] | (missed >= _SURE_SHIPS)
    sure = seed | (~is_heard & (missed >= _SURE_SHIPS))
    for blocks in waters.blocks:
        check_point()
        quiet = np.bincount(blocks.of_cell, is_heard) == 0
        sure |= (quiet & (blocks.ships(missed) >= _SURE_SHIPS))[blocks.of_cell]
    if not seed.any():
        return Footprint(seed, seed, seed)
    sure = _linked(waters, sure, seed)
    to_sure_km, to_heard_km = _distance_km(waters, sure), _distance_km(waters, is_heard)
    silent = sure | (~is_heard & (to_sure_km <= np.minimum(_THIN_REACH * to_heard_km, _LINK_KM)))
    # Leaving out heard waters costs data, but leaving in unheard ones would lower the rate.
    clear = sure | (silent & (to_heard_km > _RIM_KM))
    with_rim = silent | (_distance_km(waters, clear) <= _RIM_KM)
    return Footprint(sure & (to_heard_km > _RIM_KM), silent, with_rim)


def _distance_km(waters: Waters, to: Bools) -> Floats:
    """From each cell to the nearest of some, and infinite where that is far."""
    distance_km = np.zeros(len(to))
    tree = KDTree(waters.place_km[to])
    distance_km[~to] = tree.query(waters.place_km[~to], distance_upper_bound=_LINK_KM)[0]
    return distance_km


def _linked(waters: Waters, cells: Bools, seed: Bools) -> Bools:
    rows = np.flatnonzero(cells)
    blocks = waters.blocks[1].of_cell[rows]  # one cell stands for each, to keep the pairs few
    _, first, block = np.unique(blocks, return_index=True, return_inverse=True)
    pairs = KDTree(waters.place_km[rows[first]]).query_pairs(_LINK_KM, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(first), len(first)))
    group = connected_components(links, directed=False)[1][block]
    linked = np.zeros(len(cells), dtype=bool)
    linked[rows] = np.isin(group, group[seed[rows]])
    return linked
