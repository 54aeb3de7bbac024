"""Waters that fall silent while others are heard, as when one receiver of several fails."""

from dataclasses import dataclass

import numpy as np

from models.stopping import check_point
from models.traffic.derivation.exposure import Exposure
from models.traffic.derivation.passages import Passages
from models.traffic.tracks import STEP_S

# Assumed: a silence is suspect if this many voyages would have begun in it, and it lasts a day,
# which no daily rhythm explains, or else a quarter of the data and some hours.
_MISSED_VOYAGES = 20
_LONG_H = (4, 24)
_LONG_SHARE = 0.25


@dataclass(frozen=True)
class LocalSilence:
    lon: float  # of the square degree that would miss the most
    lat: float
    hours: float  # covered hours, there
    traffic_factor: float  # on all the ship-miles, if every such silence was an outage


def local_silence(voyages: Passages, exposure: Exposure) -> LocalSilence | None:
    """By the square degree in which each voyage begins."""
    covered_h = np.cumsum(exposure.share) * STEP_S / 3600
    start_h = np.interp(voyages.start_s, exposure.minute_s, covered_h)
    starts = voyages.points[voyages.first_point]
    _, square = np.unique(np.floor(starts), axis=0, return_inverse=True)
    found = []
    for number in np.flatnonzero(np.bincount(square) >= _MISSED_VOYAGES):
        check_point()
        own = square == number
        gaps_h = np.diff(np.sort(start_h[own]), prepend=0, append=exposure.hours)
        gaps_h = gaps_h[gaps_h >= np.clip(_LONG_SHARE * exposure.hours, *_LONG_H)]
        heard_h = exposure.hours - gaps_h.sum()
        if len(gaps_h) > own.sum() / _MISSED_VOYAGES or heard_h < 1:
            continue  # so many long gaps are the way of thin traffic
        silent_h = gaps_h[gaps_h * own.sum() / heard_h >= _MISSED_VOYAGES].sum()
        if silent_h:
            missed_nm = voyages.length_nm[own].sum() * silent_h / (exposure.hours - silent_h)
            found.append((missed_nm, *starts[own].mean(axis=0), silent_h))
    if not found:
        return None
    _, lon, lat, hours = map(float, max(found))
    missed_share = sum(missed_nm for missed_nm, *_ in found) / voyages.length_nm.sum()
    return LocalSilence(lon, lat, hours, 1 + float(missed_share))
