"""The legs between a ship's fixes, and what the ship is doing on each."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Self

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.traffic.candidates.settings import CandidateCounting
from models.traffic.simulation.lanes import METRES_PER_DEG
from models.traffic.sphere import distance_nm, wrap_deg
from models.traffic.tracks import STEP_S, Tracks, is_jump
from models.units import M_S_PER_KN, METRES_PER_NM

# All assumed.
LONGEST_GAP_S = 7200  # a ship that is unheard for longer may have left
_SAME_PLACE_NM = 0.3
_STOPPED_KN = 0.5
_AT_REST_KN = (1.0, 2.0)  # a ship that swings at anchor is slower, whatever min_speed_kn says
_SWING_M = 25.0  # at a berth the fixes scatter less than this
_STEADY_DEG, _STEADY_SHARE = 20.0, 0.25
_LATE_STAMP_FACTOR = 1.5  # no ship makes good more than this times its reported speed

# Of a ship's usual interval between fixes. It sailed half of one unseen at each end of its track,
# but where lanes end together the density then falls as a ramp, and candidates go with its square.
# That integrates to a third of the ramp and not a half, so a sixth more makes the count whole.
_UNSEEN_SHARE = 1 / 2 + 1 / 6


class Motion(IntEnum):
    UNDER_WAY = 0
    MANOEUVRING = 1
    SWINGING = 2
    MOTIONLESS = 3  # at a berth, or at anchor in a steady wind
    UNKNOWN = 4  # a gap under way that is too long to bridge


@dataclass(frozen=True)
class Legs:
    """Stretches of track. A sample is one too: a place, standing for a stretch of time."""

    mmsi: Ints
    time_s: Floats  # at the start, as are `lon` and `lat`
    duration_s: Floats
    lon: Floats
    lat: Floats
    east_m_s: Floats
    north_m_s: Floats
    speed_kn: Floats
    draught_m: Floats
    motion: Ints
    beyond: Ints  # -1 before the first fix of a track, 1 after its last, and otherwise 0

    def __len__(self) -> int:
        return len(self.mmsi)

    def __getitem__(self, rows: Ints | Bools | slice) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = np.flatnonzero(rows)  # once, and not for each column
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(p, c.name) for p in parts]) for c in fields(cls)))

    @property
    def is_at_rest(self) -> Bools:
        return np.asarray((self.motion == Motion.SWINGING) | (self.motion == Motion.MOTIONLESS))


def legs_of(
    fixes: Tracks, min_speed_kn: float, max_gap_s: float, counting: CandidateCounting
) -> Legs:
    kept = np.flatnonzero(_about_one_a_minute(fixes))
    fixes = fixes[kept]
    span_s = np.diff(fixes.time_s).astype(float)
    row = np.flatnonzero((np.diff(fixes.mmsi) == 0) & (span_s > 0))
    before, after, span_s = fixes[row], fixes[row + 1], span_s[row]
    mean_lat = np.radians(before.lat + after.lat) / 2
    east = wrap_deg(after.lon - before.lon) * np.cos(mean_lat) * METRES_PER_DEG / span_s
    north = (after.lat - before.lat) * METRES_PER_DEG / span_s
    good_kn = np.hypot(east, north) / M_S_PER_KN
    reported_kn = np.fmax(before.speed_kn, after.speed_kn)
    # A late time stamp makes a ship seem to sprint.
    too_fast = (reported_kn >= _AT_REST_KN[1]) & (good_kn > _LATE_STAMP_FACTOR * reported_kn)
    speed_kn = np.where(too_fast, reported_kn, good_kn)

    at_rest = speed_kn < np.clip(min_speed_kn, *_AT_REST_KN)
    is_stop = np.where(np.isnan(reported_kn), good_kn, np.fmin(before.speed_kn, after.speed_kn))
    slow = ~at_rest & (speed_kn < counting.harbour_speed_kn)
    manoeuvring = _is_near_a_stop(before, is_stop <= _STOPPED_KN, slow, counting.harbour_radius_nm)
    motion = np.select(
        [_is_motionless(before, at_rest), at_rest, manoeuvring],
        [Motion.MOTIONLESS, Motion.SWINGING, Motion.MANOEUVRING],
        Motion.UNDER_WAY,
    )
    draught_m = np.where(np.isnan(before.draught_m), after.draught_m, before.draught_m)
    legs = Legs(
        before.mmsi,
        before.time_s.astype(float),
        span_s,
        before.lon,
        before.lat,
        east,
        north,
        speed_kn,
        draught_m,
        motion,
        np.zeros(len(row), dtype=np.int8),
    )

    could_count = at_rest | (speed_kn >= min_speed_kn)
    could_count &= ~is_jump(good_kn * span_s / 3600, after.time_s - before.time_s)
    joined = span_s <= max_gap_s
    gap = np.flatnonzero(~joined & (span_s <= 60 * counting.steady_gap_min))
    joined[gap] = _kept_on(before[gap], legs[gap]) & _kept_on(after[gap], legs[gap])
    joined |= (good_kn * span_s / 3600 <= _SAME_PLACE_NM) & (span_s <= LONGEST_GAP_S) & at_rest
    lost = ~joined & (motion == Motion.UNDER_WAY) & (span_s <= LONGEST_GAP_S)
    legs = replace(legs, motion=np.where(lost, Motion.UNKNOWN, motion))
    sails = could_count & joined & ~at_rest
    ends = _unseen_ends(legs, fixes, row, joined, sails, np.diff(kept)[row])
    return Legs.joined([legs[could_count & (joined | lost)], *ends])


def _unseen_ends(
    legs: Legs, fixes: Tracks, row: Ints, joined: Bools, sails: Bools, intervals: Ints
) -> Iterator[Legs]:
    """What a ship sailed before the first fix of a track, and after the last.

    Each leg begins at the fix `row`, and spans so many `intervals` between the ship's reports.
    """
    ship = np.cumsum(np.diff(legs.mmsi, prepend=legs.mmsi[:1]) != 0)
    sailed_s, reports = (np.bincount(ship, sails * c) for c in (legs.duration_s, intervals))
    interval_s = sailed_s / np.maximum(reports, 1)
    # Up to a minute apart, the unseen ends are about a ship's length, and are left alone.
    unseen_s = _UNSEEN_SHARE * interval_s * np.clip(interval_s / STEP_S - 1, 0, 1)
    # By the fix at which a leg ends.
    is_joined, room_s = np.zeros(len(fixes) + 1, dtype=bool), np.full(len(fixes) + 1, np.inf)
    is_joined[row + 1], room_s[row + 1] = joined, legs.duration_s / 2
    for beyond, fix, neighbour in ((-1, row, row), (1, row + 1, row + 2)):
        rows = np.flatnonzero(sails & ~is_joined[neighbour])
        rows = rows[~(fixes.speed_kn[fix[rows]] <= _STOPPED_KN)]
        ends, at = legs[rows], fixes[fix[rows]]
        duration_s = np.minimum(unseen_s[ship[rows]], room_s[neighbour[rows]])
        back_s = duration_s * (beyond < 0)
        east_deg = ends.east_m_s * back_s / METRES_PER_DEG / np.cos(np.radians(at.lat))
        yield replace(
            ends,
            time_s=at.time_s - back_s,
            duration_s=duration_s,
            lon=wrap_deg(at.lon - east_deg),
            lat=at.lat - ends.north_m_s * back_s / METRES_PER_DEG,
            beyond=np.full(len(rows), beyond, dtype=np.int8),
        )


def _about_one_a_minute(fixes: Tracks) -> Bools:
    """Over a few seconds, a velocity would be mostly the rounding of times and positions."""
    same_ship = np.diff(fixes.mmsi) == 0
    keep = np.ones(len(fixes), dtype=bool)
    keep[1:] = ~same_ship | (np.diff(fixes.time_s // STEP_S) != 0)
    keep[:-1] |= ~same_ship | (np.diff(fixes.time_s) > STEP_S)
    keep[-1:] = True
    return keep


def _kept_on(fix: Tracks, leg: Legs) -> Bools:
    course_deg = np.degrees(np.arctan2(leg.east_m_s, leg.north_m_s))
    return np.asarray(
        (np.abs(wrap_deg(fix.course_deg - course_deg)) <= _STEADY_DEG)
        & (np.abs(fix.speed_kn - leg.speed_kn) <= _STEADY_SHARE * leg.speed_kn)
    )


def _is_near_a_stop(starts: Tracks, is_stop: Bools, asked: Bools, radius_nm: float) -> Bools:
    """Only the ship's own last and next stop count, so that passing a port is no manoeuvre."""
    near = np.zeros(len(starts), dtype=bool)
    stops, rows = np.flatnonzero(is_stop), np.flatnonzero(asked)
    if radius_nm and stops.size:
        following = np.searchsorted(stops, rows)
        for stop in stops[np.clip([following - 1, following], 0, len(stops) - 1)]:
            away_nm = distance_nm(
                starts.lon[rows], starts.lat[rows], starts.lon[stop], starts.lat[stop]
            )
            near[rows] |= (starts.mmsi[stop] == starts.mmsi[rows]) & (away_nm <= radius_nm)
    return near


def _is_motionless(starts: Tracks, at_rest: Bools) -> Bools:
    """Whether most of a rest is spent within a few metres of its middle fix."""
    rows = np.flatnonzero(at_rest)
    begins = np.ones(len(rows), dtype=bool)
    begins[1:] = (np.diff(rows) > 1) | (np.diff(starts.mmsi[rows]) != 0)
    rest = np.cumsum(begins) - 1
    counts = np.bincount(rest)
    middle = rows[np.flatnonzero(begins) + counts // 2][rest]
    away_nm = distance_nm(
        starts.lon[rows], starts.lat[rows], starts.lon[middle], starts.lat[middle]
    )
    motionless = np.zeros(len(starts), dtype=bool)
    motionless[rows] = (np.bincount(rest, away_nm * METRES_PER_NM < _SWING_M) > counts / 2)[rest]
    return motionless
