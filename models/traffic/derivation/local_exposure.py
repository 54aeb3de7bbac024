"""What local outages mean for voyages and routes."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from pyproj import Proj

from models.arrays import Bools, Floats
from models.traffic.derivation.exposure import Exposure
from models.traffic.derivation.passages import Passages
from models.traffic.derivation.streams import spanned_cycles
from models.traffic.hearing import Hearing, within
from models.traffic.sphere import distance_nm, wrap_deg
from models.traffic.tracks import STEP_S

_STATION_SPACING_M = 500.0
_MINUTES_BEYOND = (0, 1, 2)  # a voyage's end, at which an outage is looked for


@dataclass
class LocalExposure:
    """The exposure along lines in a plane. Without an outage it is that of the whole sea."""

    exposure: Exposure
    hearing: Hearing | None
    plane: Proj
    _cycles: dict[tuple[int, ...], dict[str, Floats]] = field(default_factory=dict)

    def cuts(self, voyages: Passages) -> tuple[Bools, Bools]:
        """Whether each voyage's true start, and its true end, may not have been heard."""
        cut_start, cut_end = self.exposure.cuts(voyages.start_s, voyages.end_s)
        if self.hearing and self.hearing.outages:
            first, last = voyages.first_point, voyages.first_point + voyages.point_count - 1
            for cut, end, inward, time_s, step_s in (
                (cut_start, first, first + 1, voyages.start_s, -STEP_S),
                (cut_end, last, last - 1, voyages.end_s, STEP_S),
            ):
                place, before = voyages.points[end], voyages.points[inward]
                leg_nm = np.maximum(distance_nm(*before.T, *place.T), 1e-6)
                step = wrap_deg(place - before) * (voyages.speed_kn / 60 / leg_nm)[:, None]
                for minutes in _MINUTES_BEYOND:
                    lon, lat = (place + minutes * step).T
                    cut |= self.hearing.in_outage(lon, lat.clip(-90, 90), time_s + minutes * step_s)
        return cut_start, cut_end

    def heard_share(self, line: Any) -> float:
        """Of the covered hours, as a mean along the line: cut voyages count by their length too."""
        if not (self.hearing and self.hearing.outages):
            return 1.0
        return float(self.hearing.hours_at(*self._stations(line)).mean()) / self.hearing.hours

    def cycles(self, line: Any) -> dict[str, Floats]:
        """While the whole line was heard, so that an outage is not taken for a rhythm."""
        outages = self.hearing.outages if self.hearing else ()
        met = self.hearing.outages_at(*self._stations(line)) if self.hearing and outages else ()
        if met not in self._cycles:
            share = self.exposure.share.copy()
            for outage in (outages[number] for number in met):
                share[within(outage.starts_s, outage.ends_s, self.exposure.minute_s)] = 0
            self._cycles[met] = spanned_cycles(replace(self.exposure, share=share))
        return self._cycles[met]

    def _stations(self, line: Any) -> tuple[Floats, Floats]:
        count = int(line.length / _STATION_SPACING_M) + 1
        shares = (np.arange(count) + 0.5) / count
        points = shapely.line_interpolate_point(line, shares, normalized=True)
        x_m, y_m = shapely.get_coordinates(points).T
        lon, lat = self.plane(x_m, y_m, inverse=True)
        return lon, lat
