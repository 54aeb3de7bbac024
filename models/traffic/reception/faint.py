"""Spells in which far fewer ships were tracked than usual, as when only satellites hear them."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Floats, Ints
from models.stopping import check_point
from models.traffic.reception.waters import Blocks, Runs, Waters

# All assumed.
FAINT_SHARE = 0.5  # of its usual sightings, at most, in a cell that is heard faintly
LEAST_TRICKLE = 0.01  # of the usual sightings: less is a silence
_SPELL_SHARE = 1 / 3  # of the usual ships, at most, over a whole spell
_TELLING_SHIPS = 16  # a spell lasts at least as long as so many take to come
_TELLING_H = (0.5, 12.0)
_BUSY_QUANTILE, _LOW_SHARE = 0.9, 0.4  # a spell is sought where ships are so far below busy times


def faint_spells(tracked: Floats, hours: Floats, passed: float) -> tuple[Ints, Ints, float]:
    """The first slot of each and the one after, and the sightings an hour outside them.

    Each slot has `tracked` sightings in its `hours`, and `passed` ships came in all.
    """
    none = np.empty(0, dtype=np.int64)
    slots = np.flatnonzero(hours)
    if passed < _TELLING_SHIPS or not len(slots):
        return none, none, 0.0
    seen, elapsed = (np.append(0, np.cumsum(c[slots], dtype=float)) for c in (tracked, hours))
    telling_h = np.clip(_TELLING_SHIPS * elapsed[-1] / passed, *_TELLING_H)
    step = int(np.ceil(telling_h / hours.max()))
    if len(slots) < 2 * step:
        return none, none, 0.0
    rates = np.diff(seen[::step]) / np.diff(elapsed[::step])
    low = _LOW_SHARE * np.sort(rates)[int(_BUSY_QUANTILE * len(rates))]
    if low <= 0:
        return none, none, 0.0
    rises = sorted(_rises(low * elapsed - seen, low * telling_h))
    first, after = np.array(rises, dtype=np.int64).reshape(-1, 2).T
    inside, inside_h = seen[after] - seen[first], elapsed[after] - elapsed[first]
    usual = (seen[-1] - inside.sum()) / max(elapsed[-1] - inside_h.sum(), telling_h)
    share = inside / np.maximum(usual * inside_h, 1e-9)
    faint = (share >= LEAST_TRICKLE) & (share <= _SPELL_SHARE)
    return slots[first[faint]], slots[after[faint] - 1] + 1, float(usual)


def faint_runs(waters: Waters, blocks: Blocks) -> Runs:
    heard = blocks.summed(waters.heard)
    passed = blocks.ships(waters.entered)
    elapsed = np.append(0, np.cumsum(waters.slot_hours))
    parts = [(*[np.empty(0, dtype=np.int64)] * 3, *[np.empty(0)] * 3)]
    for block in np.flatnonzero(passed >= _TELLING_SHIPS):
        check_point()
        own = slice(*heard.indptr[block : block + 2])
        tracked = np.bincount(heard.indices[own], heard.data[own], waters.slots.count)
        first, after, usual = faint_spells(tracked.astype(float), waters.slot_hours, passed[block])
        if len(first):
            hours = elapsed[after] - elapsed[first]
            per_hour = np.full(len(first), usual * passed[block] / tracked.sum())
            parts.append(
                (np.full(len(first), block), first, after, hours, per_hour * hours, per_hour)
            )
    return Runs(*map(np.concatenate, zip(*parts, strict=True)))


def _rises(total: Floats, least: float) -> Iterator[tuple[int, int]]:
    """The stretches over which a running total rises by `least`, and never falls by as much."""
    left = [(0, len(total))]
    while left:
        start, stop = left.pop()
        part = total[start:stop]
        gain = part - np.minimum.accumulate(part)
        top = int(gain.argmax())
        if gain[top] < least:
            continue
        foot = int(part[: top + 1].argmin())
        rise = part[foot : top + 1]
        loss = np.maximum.accumulate(rise) - rise
        dip = int(loss.argmax())
        if loss[dip] < least:
            yield start + foot, start + top
            left += [(start, start + foot + 1), (start + top, stop)]
        else:
            left += [(start, start + foot + dip), (start + foot + dip, stop)]
