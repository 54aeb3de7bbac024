"""What an analysis of a cause hands over, to be made into events, a map and hot spots."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats, Ints

NO_SHIP = 0


@dataclass(frozen=True)
class Sources:
    """Weighted cases of an accident. Their sums are the study's own figures."""

    lon: Floats
    lat: Floats
    sector: Ints
    cause: NDArray[np.str_]  # such as "collision"
    situation: NDArray[np.str_]  # within the cause, such as "crossing"
    mmsi: Ints  # of the ship that would spill, or NO_SHIP
    other_mmsi: Ints
    accidents_per_year: Floats  # with a spill or without
    spills_per_year: Floats  # [case, spill class]
    spill_t_per_year: Floats  # the same shape

    def __len__(self) -> int:
        return len(self.lon)
