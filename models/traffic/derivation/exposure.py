"""The time in which a passing ship would have been heard."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.stopping import check_point
from models.traffic.tracks import STEP_S
from models.units import SECONDS_PER_DAY

# Assumed: a silence is an empty sea, not an outage, if at most this many ships were heard on each
# side of it, and at most this many would have set out in it at the usual rate.
_FEW_SHIPS = 3
_MISSED_DEPARTURES = 10
# Assumed: so is one that comes back each day or week, and lasts at most three quarters of that.
_RHYTHMS_S = (SECONDS_PER_DAY, 7 * SECONDS_PER_DAY)
_LULL_SHARE = 0.75
_EDGE_MINUTES = 10
_BUSY_SHARE = 0.25  # of the usual traffic, at most, in a lull


@dataclass(frozen=True)
class Exposure:
    minute_s: Ints  # the start of each covered minute
    share: Floats  # of the ships that would have been heard in it
    starts_s: Ints  # of each spell of coverage
    ends_s: Ints
    edge_s: float  # a track that begins or ends this near the edge of a spell was cut by it
    quiet_hours: float  # silences with few ships about, taken for an empty sea
    doubtful_outage_hours: float  # and those taken for outages

    @property
    def hours(self) -> float:
        return float(self.share.sum()) * STEP_S / 3600

    def cuts(self, start_s: Ints, end_s: Ints) -> tuple[Bools, Bools]:
        """Whether each voyage's true start, and its true end, may lie outside the coverage."""
        spell = np.searchsorted(self.starts_s, start_s, side="right") - 1
        return (
            start_s - self.starts_s[spell] <= self.edge_s,
            self.ends_s[spell] - end_s <= self.edge_s,
        )


@dataclass(frozen=True)
class Gaps:
    """The times in which no ship was heard, and what the numbers of ships say of each."""

    starts_s: Ints
    ends_s: Ints
    fewer_ships: Ints  # on the side of it that has fewer
    in_doubt: Bools  # few ships were heard on each side
    is_chance: Bools  # and few would have set out in it
    is_lull: Bools


def exposure_of(minute_s: Ints, ships: Ints, passage_count: int, max_gap_s: float) -> Exposure:
    """From the minutes in which any ship was heard, and the number of ships in each, alone."""
    gaps = gaps_of(minute_s, ships, passage_count, max_gap_s)
    lost, hours = ~(gaps.is_chance | gaps.is_lull), (gaps.ends_s - gaps.starts_s) / 3600
    starts_s = np.append(minute_s[0], gaps.ends_s[lost])
    ends_s = np.append(gaps.starts_s[lost], minute_s[-1] + STEP_S)
    doubts = float(hours[~lost].sum()), float(hours[lost & gaps.in_doubt].sum())
    return exposure_in(minute_s, ships, (starts_s, ends_s), max_gap_s, *doubts)


def gaps_of(minute_s: Ints, ships: Ints, passage_count: int, max_gap_s: float) -> Gaps:
    edge = int(np.ceil(max_gap_s / STEP_S))
    firsts = np.flatnonzero(np.diff(minute_s) > STEP_S) + 1
    silent_minutes = (minute_s[firsts] - minute_s[firsts - 1]) / STEP_S - 1
    sides = np.array(
        [(ships[max(n - edge, 0) : n].max(), ships[n : n + edge].max()) for n in firsts], dtype=int
    ).reshape(-1, 2)
    in_doubt = sides.max(axis=1) <= _FEW_SHIPS
    # Each outage found raises the usual rate, which may show up a shorter one.
    is_quiet, was_quiet = in_doubt, None
    while was_quiet is None or (is_quiet != was_quiet).any():
        per_minute = passage_count / (len(minute_s) + silent_minutes[is_quiet].sum())
        is_quiet, was_quiet = (
            is_quiet & (silent_minutes * per_minute <= _MISSED_DEPARTURES),
            is_quiet,
        )
    return Gaps(
        starts_s=minute_s[firsts - 1] + STEP_S,
        ends_s=minute_s[firsts],
        fewer_ships=sides.min(axis=1),
        in_doubt=in_doubt,
        is_chance=is_quiet,
        is_lull=_is_lull(minute_s, ships, firsts, ~is_quiet),
    )


def exposure_in(
    minute_s: Ints,
    ships: Ints,
    spells_s: tuple[Ints, Ints],
    max_gap_s: float,
    quiet_hours: float = 0.0,
    doubtful_outage_hours: float = 0.0,
) -> Exposure:
    """Given the start and the end of each spell of coverage."""
    edge = int(np.ceil(max_gap_s / STEP_S))
    minutes, shares = [], []
    for start_s, end_s in zip(*spells_s, strict=True):
        covered = np.arange(start_s, end_s, STEP_S)
        own = slice(*np.searchsorted(minute_s, [start_s, end_s]))
        heard = np.zeros(len(covered))
        heard[(minute_s[own] - start_s) // STEP_S] = ships[own]
        share = np.ones(len(covered))
        # Ships report at different moments, so their tracks thin out towards an outage.
        for side in (slice(None, edge), slice(-edge, None)):
            if heard[side].any():
                share[side] = heard[side] / heard[side].max()
        minutes.append(covered)
        shares.append(share)
    return Exposure(
        np.concatenate(minutes),
        np.concatenate(shares),
        *spells_s,
        max_gap_s,
        quiet_hours,
        doubtful_outage_hours,
    )


def _is_lull(minute_s: Ints, ships: Ints, firsts: Ints, suspect: Bools) -> Bools:
    """Whether the same hours of other days or weeks are quiet too, and ships left one by one."""
    so_far = np.append(0, np.cumsum(ships))
    usual = so_far[-1] / (minute_s[-1] + STEP_S - minute_s[0])
    is_lull = np.zeros(len(firsts), dtype=bool)
    for gap in np.flatnonzero(suspect):
        check_point()
        first = firsts[gap]
        start_s, end_s = minute_s[first - 1] + STEP_S, minute_s[first]
        # A feed that is switched off each night cuts the tracks of all the ships about.
        sides = ships[max(first - _EDGE_MINUTES, 0) : first], ships[first : first + _EDGE_MINUTES]
        if min(side.max() for side in sides) > _FEW_SHIPS:
            continue
        for rhythm_s in _RHYTHMS_S:
            shifts_s = rhythm_s * np.array([-3, -2, -1, 1, 2, 3])
            middles_s = (start_s + end_s) / 2 + shifts_s
            shifts_s = shifts_s[(middles_s > minute_s[0]) & (middles_s < minute_s[-1])]
            if len(shifts_s) and end_s - start_s <= _LULL_SHARE * rhythm_s:
                before, after = (
                    so_far[np.searchsorted(minute_s, edge_s + shifts_s)]
                    for edge_s in (start_s, end_s)
                )
                is_lull[gap] |= np.mean(after - before) <= _BUSY_SHARE * usual * (end_s - start_s)
    return is_lull
