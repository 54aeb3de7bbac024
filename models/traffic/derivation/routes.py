"""Voyages gathered into routes, in a plane measured in metres.

A voyage that an outage cut counts as the part of a route that it was seen to sail. Counting it as
a whole one would inflate the traffic, and dropping it would deflate it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from models.arrays import Bools, Floats, Ints
from models.stopping import check_point

_MARKS = np.linspace(0, 1, 9)  # shares of a voyage's length at which it is compared
_NEAR_SHARE = 0.2  # of its length: short voyages must agree more closely
_TRACKS_AVERAGED = 200
_STATION_SPACING_M = 500.0
_LINE_TOLERANCE_M = 40.0
_SHARING_ROUNDS = 50


@dataclass(frozen=True)
class FoundRoute:
    line: Any  # a shapely LineString
    voyage: Ints
    weight: Floats  # the departures that each voyage counts as
    lateral_mean_m: float
    lateral_deviation_m: float


def find_routes(
    tracks: Any,
    cut_start: Bools,
    cut_end: Bools,
    kind: Ints,
    grouping_m: float,
    heard_share: Callable[[Any], float] = lambda line: 1.0,
) -> list[FoundRoute]:
    """`tracks` are the voyages' LineStrings, and `kind` numbers their types of ship.

    `heard_share` gives the share of the covered time in which a line's waters were heard.
    """
    length_m = shapely.length(tracks)
    marks = _points_along(tracks, _MARKS)
    near_m = np.minimum(grouping_m, _NEAR_SHARE * length_m)
    is_cut = cut_start | cut_end
    cut = np.flatnonzero(is_cut)
    cut_starts = shapely.STRtree(shapely.points(marks[cut, 0]))
    signatures = KDTree(marks.reshape(len(tracks), -1))
    placed = np.zeros(len(tracks), dtype=bool)
    lines, members, parts = [], [], []
    # Whole voyages found the routes. A cut one founds a route only if it lies along no other.
    for seed in np.lexsort((-length_m, is_cut)).tolist():
        check_point()
        if placed[seed]:
            continue
        group = _alike(signatures, seed, near_m[seed], ~placed & (is_cut == is_cut[seed]))
        line = _centre_line(tracks[group])
        near = np.setdiff1d(cut[cut_starts.query(line, "dwithin", grouping_m)], group)
        along = near[
            _lies_along(
                line, marks[near], length_m[near], near_m[near], cut_start[near], cut_end[near]
            )
        ]
        placed[group] = placed[along] = True
        lines.append(line)
        members.append(np.append(group, along))
        parts.append(np.where(is_cut[members[-1]], length_m[members[-1]] / line.length, 1.0))

    routes = []
    weights = _shared(members, parts, kind, np.array([heard_share(line) for line in lines]))
    for line, voyage, weight in zip(lines, members, weights, strict=True):
        check_point()
        offsets_m = _to_starboard_m(line, marks[voyage, 1:-1])
        mean_m = np.average(offsets_m.mean(axis=1), weights=weight)
        variance = np.average(((offsets_m - mean_m) ** 2).mean(axis=1), weights=weight)
        routes.append(FoundRoute(line, voyage, weight, float(mean_m), float(np.sqrt(variance))))
    return routes


def _points_along(tracks: Any, shares: Floats) -> Floats:
    """[track, share, x and y]"""
    points = shapely.line_interpolate_point(tracks[:, None], shares, normalized=True)
    return np.asarray(shapely.get_coordinates(points).reshape(len(tracks), len(shares), 2))


def _alike(signatures: Any, seed: int, near_m: float, free: Bools) -> Ints:
    """The search moves to the middle of what it finds, as the seed may lie at a lane's edge."""
    group = np.array([seed])
    for _ in range(3):
        centre = signatures.data[group].mean(axis=0)
        found = np.array(signatures.query_ball_point(centre, near_m, p=np.inf), dtype=np.int64)
        group = np.union1d(found[free[found]], [seed])
    return group


def _centre_line(tracks: Any) -> Any:
    tracks = tracks[:: 1 + len(tracks) // _TRACKS_AVERAGED]
    stations = int(np.clip(tracks[0].length / _STATION_SPACING_M, len(_MARKS), 1_000))
    mean = _points_along(tracks, np.linspace(0, 1, stations)).mean(axis=0)
    return shapely.simplify(shapely.linestrings(mean), _LINE_TOLERANCE_M)


def _lies_along(
    line: Any, marks: Floats, length_m: Floats, near_m: Floats, cut_start: Bools, cut_end: Bools
) -> Bools:
    points = shapely.points(marks)
    place_m = shapely.line_locate_point(line, points)
    return np.asarray(
        (shapely.distance(line, points).max(axis=1) <= near_m)
        & (np.abs(place_m[:, -1] - place_m[:, 0] - length_m) <= near_m)
        & (cut_start | (place_m[:, 0] <= near_m))
        & (cut_end | (line.length - place_m[:, -1] <= near_m))
    )


def _shared(members: list[Ints], parts: list[Floats], kind: Ints, heard: Floats) -> list[Floats]:
    """A voyage that fits several routes is shared by their traffic of its kind (EM)."""
    counts = [len(voyages) for voyages in members]
    voyage, part = np.concatenate(members), np.concatenate(parts)
    stream = np.repeat(np.arange(len(members)), counts) * (kind.max() + 1) + kind[voyage]
    likelihood = np.ones(len(voyage))
    for _ in range(_SHARING_ROUNDS):
        check_point()
        weight = part * likelihood / np.bincount(voyage, likelihood)[voyage]
        likelihood = np.bincount(stream, weight)[stream] / np.repeat(heard, counts) + 1e-12
    return np.split(weight, np.cumsum(counts)[:-1])


def _to_starboard_m(line: Any, marks: Floats) -> Floats:
    place_m = shapely.line_locate_point(line, shapely.points(marks)).ravel()
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(line, np.maximum(place_m + step, 0)))
        for step in (-1, 1)
    )
    forward, off = ahead - behind, marks.reshape(-1, 2) - behind
    across = off[:, 0] * forward[:, 1] - off[:, 1] * forward[:, 0]
    return np.reshape(across / np.maximum(np.hypot(*forward.T), 1e-9), marks.shape[:2])
