"""How fast a tanker that burns or sinks loses the cargo that its breach has left."""

import numpy as np

from models.arrays import Floats
from models.parameters import Strict, assumed


class CargoLoss(Strict):
    """After escalation, the rest of the cargo leaves at a steady rate. Burnt oil counts as lost."""

    start_hours: float = assumed(
        1.0, "After the collision. Until then only the breach leaks.", ge=0, le=720
    )
    duration_hours: float = assumed(
        24.0,
        "Midway, by ratio, between a ship that breaks up in three hours and one that burns for "
        "eight days.",
        ge=0.01,
        le=2400,
    )

    def in_sea(self, from_breach: Floats, cargo: Floats, times_s: Floats) -> Floats:
        """[ship, time], as `from_breach` is, and in the unit of both amounts."""
        gone = np.clip((times_s / 3600 - self.start_hours) / self.duration_hours, 0, 1)
        whole = cargo[:, None]
        return np.asarray(whole - (1 - gone) * np.maximum(whole - from_breach, 0))
