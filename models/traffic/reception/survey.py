"""From the sightings of a period to the hours that each place was heard."""

import numpy as np

from models.arrays import Arrays
from models.traffic.derivation.exposure import exposure_of
from models.traffic.hearing import Hearing
from models.traffic.reception.sightings import Slots


def survey(sightings: Arrays, slots: Slots, max_gap_s: float) -> Hearing:
    none = np.empty(0, dtype=np.int64)
    if not len(sightings["minute_s"]):
        return Hearing(0.0, none, none, (), none, np.empty(0), 0.0)
    tracks = int(sightings["tracks"][0])
    exposure = exposure_of(sightings["minute_s"], sightings["ships"], tracks, max_gap_s)
    return Hearing(exposure.hours, exposure.starts_s, exposure.ends_s, (), none, np.empty(0), 0.0)
