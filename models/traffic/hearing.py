"""The hours in which each place's waters were heard."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.traffic.reception.cells import cell_of


@dataclass(frozen=True)
class Silence:
    """Waters in which no ship was heard at some times, while ships were heard elsewhere."""

    cells: Ints  # sorted
    starts_s: Ints
    ends_s: Ints
    hours: float  # of those in which ships were heard elsewhere


@dataclass(frozen=True)
class Hearing:
    hours: float  # in which a passing ship would have been heard somewhere
    starts_s: Ints  # of each spell of those hours
    ends_s: Ints
    outages: tuple[Silence, ...]
    cells: Ints  # of all the outages, sorted
    cell_hours: Floats  # in which each was heard
    least_hours: float  # a rate is never taken over fewer
    unexplained: tuple[Silence, ...] = ()  # long silences that are taken for an empty sea
    quiet_hours: float = 0.0  # silences everywhere, with few ships about, taken for an empty sea
    doubtful_outage_hours: float = 0.0  # and those taken for outages

    def hours_at(self, lon: Floats, lat: Floats) -> Floats:
        """The time in which `was_heard` holds at each place, but at least `least_hours`."""
        hours = np.full(np.shape(lon), self.hours)
        if len(self.cells):
            row, found = _find(self.cells, cell_of(lon, lat))
            hours[found] = np.maximum(self.cell_hours[row[found]], self.least_hours)
        return hours

    def was_heard(self, lon: Floats, lat: Floats, time_s: Ints | Floats) -> Bools:
        return within(self.starts_s, self.ends_s, time_s) & ~self.in_outage(lon, lat, time_s)

    def is_near_a_gap(self, time_s: Floats, direction: Ints, reach_s: float) -> Bools:
        """Whether the whole feed is lost within reach, after each time (1) or before it (-1)."""
        edges = np.column_stack([self.starts_s, self.ends_s]).ravel()
        here, there = np.searchsorted(edges, [time_s, time_s + direction * reach_s], side="right")
        return np.asarray(here != there)

    def in_outage(self, lon: Floats, lat: Floats, time_s: Ints | Floats) -> Bools:
        """Whether each place was in a local outage at its time."""
        silent = np.zeros(np.shape(lon), dtype=bool)
        if self.outages:
            cell = cell_of(lon, lat)
            rows = np.flatnonzero(_find(self.cells, cell)[1])
            for outage in self.outages:
                then = rows[within(outage.starts_s, outage.ends_s, time_s[rows])]
                silent[then[_find(outage.cells, cell[then])[1]]] = True
        return silent

    def outages_at(self, lon: Floats, lat: Floats) -> tuple[int, ...]:
        """The numbers of the outages that reach any of the places."""
        cell = cell_of(lon, lat)
        return tuple(
            n for n, outage in enumerate(self.outages) if _find(outage.cells, cell)[1].any()
        )


def within(starts_s: Ints, ends_s: Ints, time_s: Ints | Floats) -> Bools:
    """Whether each time lies in one of the spells, which are in order and do not overlap."""
    edges = np.column_stack([starts_s, ends_s]).ravel()
    return np.asarray(np.searchsorted(edges, time_s, side="right") % 2 == 1)


def _find(cells: Ints, cell: Ints) -> tuple[Ints, Bools]:
    row = np.minimum(np.searchsorted(cells, cell), len(cells) - 1)
    return row, cells[row] == cell
