"""A finite fleet for simulated voyages, so that ships come back as real ones do."""

import heapq
from collections import defaultdict

import numpy as np

from models.arrays import Floats, Ints
from models.stopping import check_point
from models.units import SECONDS_PER_DAY

# Assumed. Longer than any gap that a track is interpolated over, as a ship may start elsewhere.
REST_S = SECONDS_PER_DAY


def assign_ships(design: Ints, departure_s: Floats, arrival_s: Floats) -> Ints:
    """A ship's number for each voyage, given in order of departure. A ship has one design."""
    free_at: dict[int, list[tuple[float, int]]] = defaultdict(list)
    ships = np.empty(len(design), dtype=np.int64)
    count = 0
    for voyage, wanted in enumerate(design.tolist()):
        check_point()
        pool = free_at[wanted]
        if pool and pool[0][0] <= departure_s[voyage]:
            ship = heapq.heappop(pool)[1]
        else:
            ship, count = count, count + 1
        heapq.heappush(pool, (arrival_s[voyage] + REST_S, ship))
        ships[voyage] = ship
    return ships
