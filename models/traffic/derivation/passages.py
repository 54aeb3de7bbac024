"""Tracks cut into passages: stretches that a ship sailed without a stop or a gap."""

from dataclasses import dataclass, fields

import numpy as np
import shapely

from models.arrays import Arrays, Bools, Floats, Ints
from models.traffic.hearing import Hearing
from models.traffic.sphere import distance_nm, wrap_deg
from models.traffic.tracks import STEP_S, Tracks
from models.units import METRES_PER_NM

MAX_SPEED_KN = 60.0  # a faster step is a stray position

_DEG_PER_M = 1 / (60 * METRES_PER_NM)
_TRACK_TOLERANCE_M = 20.0
_LONGEST_LEG_M = 10_000.0  # short enough to be straight in any projection
# Assumed: a ship heard again within this time, where its speed would take it, sailed on.
_LONGEST_DROPOUT_S = 3 * 3600
_DROPOUT_SPEED_RATIOS = (0.8, 1.25)
_DROPOUT_MARKS = np.linspace(0, 1, 33)  # shares of a dropout, at which an outage is looked for


@dataclass(frozen=True)
class Passages:
    mmsi: Ints
    start_s: Ints
    end_s: Ints
    length_nm: Floats
    draught_m: Floats  # NaN where none is reported
    point_count: Ints
    points: Floats  # longitude and latitude, of one passage after another

    def __len__(self) -> int:
        return len(self.mmsi)

    @property
    def speed_kn(self) -> Floats:
        return self.length_nm * 3600 / (self.end_s - self.start_s)

    @property
    def first_point(self) -> Ints:
        return np.cumsum(self.point_count) - self.point_count

    def arrays(self) -> Arrays:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def select(self, rows: Ints) -> "Passages":
        counts = self.point_count[rows]
        shift = np.repeat(self.first_point[rows] - np.cumsum(counts) + counts, counts)
        columns = {name: v[rows] for name, v in self.arrays().items() if name != "points"}
        return Passages(**columns, points=self.points[np.arange(counts.sum()) + shift])


def cut_passages(positions: Tracks, min_speed_kn: float) -> tuple[Passages, Ints]:
    """From positions at whole minutes. Also the start of each minute that each ship was heard."""
    lon, lat = positions.lon, positions.lat
    step_nm = distance_nm(lon[:-1], lat[:-1], lon[1:], lat[1:])
    heard = (np.diff(positions.mmsi) == 0) & (np.diff(positions.time_s) == STEP_S)
    step_kn = step_nm * 3600 / STEP_S
    # A reported speed can be stale, and a moored ship's position wanders: both must agree.
    sails = heard & (positions.speed_kn[:-1] >= min_speed_kn) & (step_kn >= min_speed_kn / 2)
    edges = np.diff((sails & (step_kn <= MAX_SPEED_KN)).astype(np.int64), prepend=0, append=0)
    first, last = np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
    sailed_nm = np.append(0, np.cumsum(step_nm))
    tracks = [_simplified(lon[a : b + 1], lat[a : b + 1]) for a, b in zip(first, last, strict=True)]
    passages = Passages(
        mmsi=positions.mmsi[first],
        start_s=positions.time_s[first],
        end_s=positions.time_s[last],
        length_nm=sailed_nm[last] - sailed_nm[first],
        draught_m=positions.draught_m[(first + last) // 2],
        point_count=np.array([len(track) for track in tracks], dtype=np.int64),
        points=np.concatenate([np.empty((0, 2)), *tracks]),
    )
    return passages, positions.time_s[:-1][heard]


def join_passages(
    passages: Passages, outage_starts_s: Ints, hearing: Hearing | None = None
) -> Passages:
    """Whole voyages: over midnight, and over a ship's own dropouts, but never over an outage."""
    p = passages.select(np.lexsort((passages.start_s, passages.mmsi)))
    resumed = p.first_point[1:]
    gap_nm = distance_nm(*p.points[resumed - 1].T, *p.points[resumed].T)
    gap_s = p.start_s[1:] - p.end_s[:-1]
    expected_nm = (p.speed_kn[1:] + p.speed_kn[:-1]) / 2 * gap_s / 3600
    low, high = _DROPOUT_SPEED_RATIOS
    kept_sailing = (gap_nm >= low * expected_nm) & (gap_nm <= high * expected_nm)
    joins: Bools = (
        (np.diff(p.mmsi) == 0)
        & ((gap_s == 0) | (kept_sailing & (gap_s <= _LONGEST_DROPOUT_S)))
        & (np.diff(np.searchsorted(outage_starts_s, p.start_s, side="right")) == 0)
    )
    if hearing and hearing.outages:
        gaps = np.flatnonzero(joins & (gap_s > 0))
        left, back = p.points[resumed[gaps] - 1], p.points[resumed[gaps]]
        for share in _DROPOUT_MARKS:
            lon, lat = (left + share * wrap_deg(back - left)).T
            joins[gaps[hearing.in_outage(lon, lat, p.end_s[gaps] + share * gap_s[gaps])]] = False
    first = np.flatnonzero(np.append(True, ~joins))
    return Passages(
        mmsi=p.mmsi[first],
        start_s=p.start_s[first],
        end_s=np.maximum.reduceat(p.end_s, first),
        length_nm=np.add.reduceat(p.length_nm + np.append(gap_nm * joins, 0), first),
        draught_m=np.fmax.reduceat(p.draught_m, first),
        point_count=np.add.reduceat(p.point_count, first),
        points=p.points,
    )


def _simplified(lon: Floats, lat: Floats) -> Floats:
    scale = np.array([np.cos(np.radians(lat.mean())), 1])
    line = shapely.linestrings(np.column_stack([np.unwrap(lon, period=360), lat]) * scale)
    line = shapely.simplify(line, _TRACK_TOLERANCE_M * _DEG_PER_M, preserve_topology=False)
    points = shapely.get_coordinates(shapely.segmentize(line, _LONGEST_LEG_M * _DEG_PER_M)) / scale
    return np.column_stack([wrap_deg(points[:, 0]), points[:, 1]])
