"""Candidates from pairs of samples: Pedersen's (1995) formula without the lanes.

Ships that sail blind and independently meet at a rate that follows from where each is, and how it
moves. Over pairs of samples of different ships, at any two times, within h of each other,

    candidates a second = sum of (dt1 / T) (dt2 / T) |v1 - v2| D / (pi h^2)

where a sample stands for dt of the T seconds that were heard, and D is the width of both hulls
across v1 - v2.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.stopping import check_point
from models.traffic.candidates.legs import Legs
from models.traffic.encounter_type import course_difference_deg
from models.traffic.simulation.lanes import METRES_PER_DEG
from models.units import M_S_PER_KN, SECONDS_PER_YEAR

_AT_ONCE = 20_000  # samples whose partners are held in memory together
_LEAST_TRIED = 8  # partners of a sample


@dataclass(frozen=True)
class Hulls:
    """Samples with their ships' sizes, and the share of the time that each stands for."""

    samples: Legs
    presence: Floats
    length_m: Floats
    breadth_m: Floats
    heading_deg: Floats

    def __getitem__(self, rows: Ints | Bools | slice) -> "Hulls":
        return Hulls(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True)
class Pairs:
    one: Ints  # index into the samples whose partners were sought
    other: Ints
    angle_deg: Floats  # between the headings
    per_year: Floats

    def __getitem__(self, rows: Ints | Bools) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))


def find_pairs(
    ones: Hulls, others: Hulls, radius_m: float, most: int, random: np.random.Generator
) -> Pairs:
    """About `most` pairs are tried. In crowded waters each stands for several, without bias."""
    height_deg = radius_m / METRES_PER_DEG
    # In strips as high as the radius, a sample's neighbours are three runs of one sorted list.
    key = 1000 * np.floor(others.samples.lat / height_deg) + others.samples.lon
    order = np.argsort(key, kind="stable")
    lon, lat = ones.samples.lon, ones.samples.lat
    width_deg = np.minimum(height_deg / np.cos(np.radians(lat)), 180)
    centres = 1000 * (np.floor(lat / height_deg)[:, None] + [-1, 0, 1]) + lon[:, None]
    starts, ends = (np.searchsorted(key[order], centres + s * width_deg[:, None]) for s in (-1, 1))
    run_ends = np.cumsum(ends - starts, axis=1)
    near = run_ends[:, -1]
    tried = np.minimum(near, _fair_share(near, most))

    motions = _motion(ones), _motion(others)
    parts = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
    for first in range(0, len(lon), _AT_ONCE):
        check_point()
        counts = tried[first : first + _AT_ONCE]
        one = first + np.repeat(np.arange(len(counts)), counts)
        stride = near[one] / tried[one]
        turn = np.arange(len(one)) - np.repeat(np.cumsum(counts) - counts, counts)
        place = np.minimum((turn + random.random(len(one))) * stride, near[one] - 1).astype(int)
        run = (place >= run_ends[one, 0]).astype(int) + (place >= run_ends[one, 1])
        other = order[ends[one, run] - run_ends[one, run] + place]
        east, north = others.samples.lon[other] - lon[one], others.samples.lat[other] - lat[one]
        counts_as_pair = (np.hypot(east / width_deg[one], north / height_deg) <= 1) & (
            ones.samples.mmsi[one] != others.samples.mmsi[other]
        )
        one, other, stride = one[counts_as_pair], other[counts_as_pair], stride[counts_as_pair]
        swept_m2_s = _swept_m2_s(motions[0][:, one], motions[1][:, other])
        together = stride * ones.presence[one] * others.presence[other] / (np.pi * radius_m**2)
        parts.append((one, other, together * swept_m2_s * SECONDS_PER_YEAR))
    one, other, per_year = map(np.concatenate, zip(*parts, strict=True))
    angle_deg = course_difference_deg(ones.heading_deg[one], others.heading_deg[other])
    return Pairs(one, other, angle_deg, per_year)


def thinned(weight: Floats, most: int, random: np.random.Generator) -> tuple[Ints, Floats]:
    """At most `most` rows, and weights that keep the sum. Light rows are drawn by their weight."""
    if len(weight) <= most:
        return np.flatnonzero(weight), weight[weight > 0]
    step = weight.sum() / most
    hits = np.diff(np.floor(np.cumsum(weight) / step + random.random()), prepend=0)
    rows = np.flatnonzero(hits)
    return rows, hits[rows] * (weight.sum() / hits.sum())


def _fair_share(near: Ints, most: int) -> int:
    """The greatest limit on a sample's partners that keeps all of them together within `most`."""
    ordered = np.sort(near)
    total_at = np.cumsum(ordered) + ordered * np.arange(len(near))[::-1]
    whole = int(np.searchsorted(total_at, most, side="right"))
    if whole == len(near):
        return int(near.max(initial=0))
    return max(int(most - ordered[:whole].sum()) // (len(near) - whole), _LEAST_TRIED)


def _motion(hulls: Hulls) -> Floats:
    heading = np.radians(hulls.heading_deg)
    speed_m_s = np.where(hulls.samples.is_at_rest, 0, hulls.samples.speed_kn * M_S_PER_KN)
    return np.stack([np.sin(heading), np.cos(heading), speed_m_s, hulls.length_m, hulls.breadth_m])


def _swept_m2_s(one: Floats, other: Floats) -> Floats:
    """|v1 - v2| D."""
    closing_east, closing_north = one[:2] * one[2] - other[:2] * other[2]
    return np.asarray(
        sum(
            length_m * np.abs(east * closing_north - north * closing_east)
            + breadth_m * np.abs(east * closing_east + north * closing_north)
            for east, north, _, length_m, breadth_m in (one, other)
        )
    )
