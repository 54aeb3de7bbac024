"""Tracks that begin or end in open water, where tracks otherwise do not."""

import numpy as np
from scipy.special import gammainc

from models.arrays import Bools, Floats

# All assumed.
CHANCE = 1e-4  # of so many broken tracks without an outage
LONGEST_LULL_H = 16
_OPEN_WATER_SHARE = 0.2  # of its sightings, at most, begin or end a track
_STRAY_SHARE, _TYPICAL_RATIO = (
    0.02,
    4,
)  # and no more than this, with so many times the median cell's
_TELLING_SIGHTINGS = 20
_BREAK_RATIO = 2.0  # to the usual number of broken tracks


def open_water(breaks: Floats, sightings: Floats, few_edges: bool) -> tuple[Bools, Floats]:
    """Whether each cell is open water, and the usual share of its sightings that break a track.

    A cell's share leans on that of all cells, which guards against chance among many trials. Where
    only a `few_edges` are tried it leans on that of open water, so that a few cut ships can tell.
    """
    is_open = (breaks + 0.5) / (sightings + 1) <= _OPEN_WATER_SHARE  # Jeffreys' prior
    # Where tracks hardly ever break, the cells that take in a lane's end would drown the evidence.
    if (is_known := is_open & (sightings >= _TELLING_SIGHTINGS)).any():
        typical = np.median(breaks[is_known] / sightings[is_known])
        is_open &= breaks <= 1 + (_STRAY_SHARE + _TYPICAL_RATIO * typical) * sightings
    alike = is_open if few_edges else slice(None)
    prior = (breaks[alike].sum() + 0.5) / (sightings[alike].sum() + 1)
    return is_open, (breaks + prior) / (sightings + 1)


def chance_of(broken: Floats, expected: Floats) -> Floats:
    """Poisson's tail, for counts that stand well above the usual."""
    tail = gammainc(np.maximum(broken, 1), np.maximum(expected, 0))
    return np.where(broken > _BREAK_RATIO * np.maximum(expected, 0), tail, 1.0)
