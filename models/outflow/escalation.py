"""Escalation: a laden tanker that spills goes on to burn or sink, and loses its whole cargo."""

import numpy as np

from models.arrays import Floats
from models.parameters import Strict, assumed

WEIGHTS = (0.25, 0.5, 0.25)  # of a low, a middle and a high share


class Escalation(Strict):
    """No statistic of it was found, so both figures are assumed."""

    share: float = assumed(
        0.03,
        "Of the spills from a laden tanker, those that end in fire or sinking with loss of the "
        "whole cargo. 0 leaves that out.",
        ge=0,
        le=1,
    )
    doubt_factor: float = assumed(
        4.0, "The low and the high share lie this factor from the middle one.", ge=1, le=100
    )

    @property
    def shares(self) -> Floats:
        """Low, middle and high. Their mean under WEIGHTS is `share`."""
        factors = self.doubt_factor ** np.array([-1.0, 0.0, 1.0])
        spread = self.share * (factors / np.average(factors, weights=WEIGHTS) - 1)
        room = min(1.0, (1 - self.share) / spread[-1]) if spread[-1] > 0 else 0.0
        return np.asarray(self.share + room * spread)
