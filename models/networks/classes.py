"""A continuous quantity cut into the states of a node."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from models.arrays import Floats, Ints, Numbers


@dataclass(frozen=True)
class Classes:
    """Each class holds its lower edge, and the end classes hold whatever lies beyond them.

    With an open top, the last edge only bounds the values that are sampled in the top class.
    """

    edges: tuple[float, ...]
    open_top: bool = True

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def labels(self) -> tuple[str, ...]:
        closed = [f"{low:g}-{high:g}" for low, high in pairwise(self.edges)]
        return (*closed[:-1], f"{self.edges[-2]:g}+") if self.open_top else tuple(closed)

    @property
    def midpoints(self) -> Floats:
        return self.spread(0.5)

    def index_of(self, values: Numbers) -> Ints:
        return np.searchsorted(self.edges[1:-1], np.asarray(values), side="right")

    def spread(self, quantiles: Numbers) -> Floats:
        """The values at these quantiles of a uniform spread over each class: [class, ...]."""
        edges = np.array(self.edges, dtype=float).reshape(-1, *[1] * np.ndim(quantiles))
        return np.asarray(edges[:-1] + (edges[1:] - edges[:-1]) * quantiles)

    def within(self, index: int | Ints, quantiles: Floats) -> Floats:
        """The same for one class, or for each quantile's own."""
        edges = np.array(self.edges, dtype=float)
        return np.asarray(edges[index] + (edges[index + 1] - edges[index]) * quantiles)

    def sample(self, index: Ints, random: np.random.Generator) -> Floats:
        """A uniform value within each of the given classes."""
        return np.interp(index + random.random(index.shape), range(len(self.edges)), self.edges)

    def stretched_to(self, observed: Floats, weights: Floats | None = None) -> "Classes":
        """Widen the top class, if need be, until its middle is the mean of what lies in it."""
        in_top = observed >= self.edges[-2]
        if not in_top.any():
            return self
        mean = np.average(observed[in_top], weights=None if weights is None else weights[in_top])
        upper = max(self.edges[-1], 2 * float(mean) - self.edges[-2])
        if weights is not None:  # or the last digits of a common factor would show
            upper = round(upper, 6)
        return replace(self, edges=(*self.edges[:-1], upper))
