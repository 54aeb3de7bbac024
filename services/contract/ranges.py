"""Ranges that hold their estimate, and marks on the figures that nothing pins down."""

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.parameters import Strict


class Unresolved(Strict):
    """A figure that the data or the model cannot resolve. Its value is not an estimate."""

    figure: str = Field(
        description="Its dotted path in the result, such as `spill_classes.9.annual_probability`."
    )
    reason: str


def interval_about(estimate: float, draws: Floats) -> tuple[float, float]:
    """The 95 % interval of the draws, widened if need be to hold the estimate.

    The mean of a very skewed figure can lie outside the middle 95 % of its draws.
    """
    low, high = np.quantile(draws, [0.025, 0.975])
    return float(min(low, estimate)), float(max(high, estimate))
