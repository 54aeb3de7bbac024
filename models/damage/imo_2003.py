"""Side damage statistics of IMO resolution MEPC.110(49), as shares of the ship's dimensions."""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from models.arrays import Floats, Numbers
from models.parameters import Probability, Strict, assumed, published

_RECALLED = "Recalled from IMO MEPC.110(49), and checked only against MARPOL Annex I, reg. 23."


class Density(Strict):
    """A density that runs straight from point to point. It is scaled to integrate to 1."""

    at: tuple[Probability, ...] = Field(min_length=2, max_length=100)
    density: tuple[NonNegativeFloat, ...]

    @model_validator(mode="after")
    def _is_a_density(self) -> Self:
        if len(self.at) != len(self.density) or not any(self.density):
            raise ValueError("give a density for each point, and not all zero")
        if any(a >= b for a, b in pairwise(self.at)):
            raise ValueError("the points must rise")
        return self

    def _tabulated(self) -> tuple[Floats, Floats]:
        share = np.union1d(np.linspace(self.at[0], self.at[-1], 2001), self.at)
        density = np.interp(share, self.at, self.density)
        below = np.append(0, np.cumsum(np.diff(share) * (density[1:] + density[:-1])))
        return share, below / below[-1]

    def cdf(self, share: Numbers) -> Floats:
        return np.asarray(np.interp(share, *self._tabulated()))

    def quantile(self, probability: Numbers) -> Floats:
        return np.asarray(np.interp(probability, *self._tabulated()[::-1]))


class SideDamageStatistics(Strict):
    """The size and place of an opening, each independent of the others."""

    length: Density = published(
        Density(at=(0, 0.1, 0.2, 0.3), density=(11.95, 3.5, 0.35, 0.35)),
        "Over the ship's length.",
        source="IMO MEPC.110(49)",
    )
    height: Density = assumed(
        Density(at=(0, 0.3, 1), density=(3.83, 0.5, 0.5)), f"Over its depth. {_RECALLED}"
    )
    centre: Density = assumed(
        Density(at=(0, 0.25, 0.5, 1), density=(0, 0.25, 1.5, 1.5)),
        f"Above the keel, over its depth. {_RECALLED}",
    )


class SideDamageExtent(Strict):
    """The length and depth of a damage that has breached the outer hull, independently."""

    length: Density = SideDamageStatistics.model_fields["length"]  # type: ignore[assignment]
    penetration: Density = assumed(
        Density(at=(0, 0.05, 0.1, 0.3), density=(24.96, 5.0, 0.56, 0.56)),
        f"Over the ship's breadth. {_RECALLED}",
    )
