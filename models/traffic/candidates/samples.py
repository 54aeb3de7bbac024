"""Evenly timed samples of tracks, no more than memory can hold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.traffic.candidates.legs import Legs
from models.traffic.simulation.lanes import METRES_PER_DEG
from models.traffic.sphere import wrap_deg

FINEST_STEP_S = 10.0
_ODD = np.array([0xBF58476D1CE4E5B9, 0x94D049BB133111EB], dtype=np.uint64)  # SplitMix64's


def sample_legs(
    parts: Sequence[tuple[Legs, Bools]], start_s: int, end_s: int, most: float, finest_s: float
) -> list[Legs]:
    """Of the marked legs of each part: about `most` samples in all, from `start_s` up to `end_s`,
    and never over one each `finest_s`.
    """
    spans = []
    for legs, members in parts:
        rows = np.flatnonzero(members)
        since_s = legs.time_s[rows] - start_s
        first_s = np.clip(since_s, 0, end_s - start_s)
        last_s = np.clip(since_s + legs.duration_s[rows], 0, end_s - start_s)
        spans.append((legs, rows, first_s, last_s))
    step_s = max(finest_s, sum(float(np.sum(last - first)) for *_, first, last in spans) / most)
    return [_at_steps(*span, start_s, step_s) for span in spans]


def _at_steps(
    legs: Legs, rows: Ints, first_s: Floats, last_s: Floats, start_s: int, step_s: float
) -> Legs:
    # Each ship has a beat of its own each day, which no other ship in the data changes.
    mixed = (legs.mmsi[rows].astype(np.uint64) + np.uint64(start_s % 2**32 << 30)) * _ODD[0]
    mixed = (mixed ^ (mixed >> np.uint64(31))) * _ODD[1]
    phase = (mixed >> np.uint64(11)) / 2**53
    first_step = np.ceil(first_s / step_s - phase)
    counts = (np.ceil(last_s / step_s - phase) - first_step).astype(np.int64)
    leg = np.repeat(np.arange(len(rows)), counts)
    step = np.arange(len(leg)) + (first_step - np.cumsum(counts) + counts)[leg]
    time_s = start_s + (step + phase[leg]) * step_s

    on = legs[rows[leg]]
    sailed_deg = (time_s - on.time_s) / METRES_PER_DEG
    return replace(
        on,
        time_s=time_s,
        duration_s=np.full(len(leg), step_s),
        lon=wrap_deg(on.lon + on.east_m_s * sailed_deg / np.cos(np.radians(on.lat))),
        lat=on.lat + on.north_m_s * sailed_deg,
    )
