"""Silences that were outages, told from an empty sea by the tracks that they broke.

A lull, a weekend or a season's end leaves waters silent too, but its ships end their tracks where
ships always do. An outage breaks tracks in open water: all at once as it begins and ends, and along
its rim while it lasts.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from models.arrays import Bools, Floats, Ints
from models.traffic.reception.footprint import Footprint, footprint_of
from models.traffic.reception.waters import Runs, Waters, silent_runs

# All assumed.
_SHORTEST_H = 0.5
_SUSPECT_SHIPS = 8  # missed in a silence that is looked into
_REPEAT_SHIPS = 2  # and in one that may repeat an outage already found
_EDGE_SHIPS = 4  # a silence may reach beyond its outage by the time that so many take to come
_LONGEST_LULL_H = 16
_LASTING_SHARE = 0.25  # of the hours
_OPEN_WATER_SHARE = 0.2  # of its sightings, at most, begin or end a track
_BREAK_RATIO = 2.0  # to the usual number of broken tracks
_CHANCE = 1e-4  # of so many broken tracks without an outage
_REPEAT_CHANCE = (0.2, 0.01)  # the same for a repeat that is suspect by itself, and one that is not
_UNEXPLAINED = (96.0, 30)  # hours and missed ships: more than a long weekend
# Bounds on the work. The silences that miss the most ships come first.
_MAX_SUSPECTS = 20_000
_MAX_TRIALS = 400
_MAX_DISMISSED = 100


@dataclass(frozen=True)
class SilentWaters:
    footprint: Footprint
    slots: Bools
    is_outage: bool  # or else it is long, but broke no tracks


def find_silences(waters: Waters, margin: int, is_steady: Bools) -> list[SilentWaters]:
    """Tracks thin out for `margin` slots beside an outage. Slots so near a gap are not steady."""
    found: list[SilentWaters] = []
    tried: set[tuple[int, int]] = set()
    for level, runs, run in _suspects(waters):
        if (level, runs.block[run]) in tried:
            continue
        seed = waters.blocks[level].of_cell == runs.block[run]
        left = _share_left(waters, found, seed, slice(runs.first[run], runs.after[run]))
        if runs.missed[run] * left < _SUSPECT_SHIPS or left < 0.1:
            continue
        tried.add((level, runs.block[run]))
        if silence := _look_into(waters, seed, runs, run, margin, is_steady, found):
            found.append(silence)
        if len(tried) >= min(len(found) + _MAX_DISMISSED, _MAX_TRIALS):
            break
    return found


def _suspects(waters: Waters) -> Iterator[tuple[int, Runs, int]]:
    levels = [silent_runs(waters, blocks, _SHORTEST_H, _REPEAT_SHIPS) for blocks in waters.blocks]
    missed = np.concatenate([runs.missed for runs in levels])
    starts = np.cumsum([0, *(len(runs.missed) for runs in levels)])
    suspect = np.flatnonzero(missed >= _SUSPECT_SHIPS)
    for row in suspect[np.argsort(-missed[suspect], kind="stable")[:_MAX_SUSPECTS]]:
        level = int(np.searchsorted(starts, row, side="right")) - 1
        yield level, levels[level], int(row - starts[level])


def _share_left(waters: Waters, found: list[SilentWaters], seed: Bools, run: slice) -> float:
    """Of the ships missed in a silence, the share that those already found do not account for."""
    cells = np.flatnonzero(seed)
    weight = waters.entered[cells] + 1e-9
    left = np.ones(run.stop - run.start)
    for silence in found:
        if (inside := silence.footprint.with_rim[cells]).any():
            left -= silence.slots[run] * weight[inside].sum() / weight.sum()
    return float(np.average(np.maximum(left, 0), weights=waters.slot_hours[run]))


def _look_into(
    waters: Waters,
    seed: Bools,
    runs: Runs,
    run: int,
    margin: int,
    is_steady: Bools,
    found: list[SilentWaters],
) -> SilentWaters | None:
    """One silence of a block, together with the others of that block, which may repeat it."""
    count = waters.slots.count
    own = np.flatnonzero(runs.block == runs.block[run])
    first, after, is_run = runs.first[own], runs.after[own], own == run
    suspect = runs.missed[own] >= _SUSPECT_SHIPS
    edge = _EDGE_SHIPS * 3600 / waters.slots.length_s / np.maximum(runs.per_hour[own], 1e-9)
    edge = np.minimum(edge, (after - first) / 3).astype(np.int64)
    sure_first, sure_after = first + edge * (first > 0), after - edge * (after < count)
    usual = ~slot_mask(first[suspect] - margin, after[suspect] + margin, count)

    during = slot_mask(sure_first[is_run], sure_after[is_run], count)
    footprint = footprint_of(waters, seed, during, usual)
    lasts = runs.hours[run] >= min(_LASTING_SHARE * waters.slot_hours.sum(), _UNEXPLAINED[0])
    so_far = tuple(_breaks_so_far(waters, footprint, usual, is_steady, found, lasts))
    opens, closes = np.maximum(first - margin, 0), np.minimum(after + margin, count)
    in_runs = np.array([total[closes] - total[opens] for total in so_far])
    chance = _chance(in_runs)
    pooled = _chance(in_runs[:, suspect].sum(axis=1, keepdims=True))
    is_outage = chance < np.where(suspect, *_REPEAT_CHANCE)
    if not is_outage[is_run][0] or min(chance[is_run][0], pooled[0]) > _CHANCE:
        is_long = runs.hours[run] >= _UNEXPLAINED[0] and runs.missed[run] >= _UNEXPLAINED[1]
        slots = slot_mask(first[is_run], after[is_run], count)
        return SilentWaters(footprint, slots, False) if is_long else None

    # A lull that runs into an outage is no part of it: ships are due, but no track breaks.
    lead = np.searchsorted(so_far[0], so_far[0][opens], side="right") - 1 - first
    tail = after - np.searchsorted(so_far[0], so_far[0][closes])
    longest = np.minimum(_LONGEST_LULL_H * 3600 / waters.slots.length_s, (after - first) / 2)
    lead, tail = (n * ((n > edge + margin) & (n <= longest)) for n in (lead, tail))
    first, after = first + lead * (first > 0), after - tail * (after < count)
    sure_first, sure_after = np.maximum(sure_first, first), np.minimum(sure_after, after)
    if (repeats := is_outage & suspect).sum() > 1:
        during = slot_mask(sure_first[repeats].astype(int), sure_after[repeats].astype(int), count)
        footprint = footprint_of(waters, seed, during, usual)
    # The whole footprint has more ships than the block, and so times the outage more closely.
    heard = np.flatnonzero(footprint.inner.astype(np.float32) @ waters.heard)
    heard = np.concatenate([[-1], heard, [count]])
    first = np.maximum(first, heard[np.searchsorted(heard, sure_first) - 1] + 1)
    after = np.minimum(after, heard[np.searchsorted(heard, sure_after)])
    slots = slot_mask(first[is_outage] - margin, after[is_outage] + margin, count)
    return SilentWaters(footprint, slots, True)


def _breaks_so_far(
    waters: Waters,
    footprint: Footprint,
    usual: Bools,
    is_steady: Bools,
    found: list[SilentWaters],
    lasts: bool,
) -> Iterator[Floats]:
    """Tracks broken in open water before each slot, and those that the usual share would give.

    First with the rim, then without. What a known outage broke is no evidence of another.
    """
    rows = np.flatnonzero(footprint.with_rim)
    heard, broken = waters.heard[rows], waters.broken[rows]
    for outage in found:
        if outage.is_outage and (inside := outage.footprint.with_rim[rows]).any():
            for table in (heard, broken):
                table.data[
                    np.repeat(inside, np.diff(table.indptr)) & outage.slots[table.indices]
                ] = 0
    slots = (usual & is_steady).astype(np.float32)
    breaks, sightings = broken @ slots, heard @ slots
    is_open = (breaks + 0.5) / (sightings + 1) <= _OPEN_WATER_SHARE  # Jeffreys' prior
    share = (breaks + (breaks.sum() + 0.5) / (sightings.sum() + 1)) / (sightings + 1)
    # A gap in the whole feed breaks every track. Only those of a lasting silence count then.
    no_rim = is_open & footprint.silent[rows]
    stays_silent = no_rim & lasts
    for cells in (is_open, no_rim):
        for table, weight in ((broken, np.float32(1)), (heard, share)):
            by_slot = np.where(is_steady, (cells * weight) @ table, (stays_silent * weight) @ table)
            yield np.append(0, np.cumsum(by_slot, dtype=float))


def _chance(breaks: Floats) -> Floats:
    """Poisson's tail, for counts that stand well above the usual, with the rim or without it."""
    broken, expected = breaks[::2], breaks[1::2]
    tail = gammainc(np.maximum(broken, 1), np.maximum(expected, 0))
    return np.asarray(np.where(broken > _BREAK_RATIO * expected, tail, 1.0).min(axis=0))


def slot_mask(first: Ints, after: Ints, count: int) -> Bools:
    opened, closed = (
        np.bincount(np.clip(e, 0, count), minlength=count + 1) for e in (first, after)
    )
    return np.cumsum(opened - closed)[:count] > 0
