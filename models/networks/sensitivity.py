"""One-way sensitivity to every parameter.

Goerlandt & Montewka (2015), Eq. 4 and 5, and (2014), Eq. 25. When one probability of a row moves,
the others make up for it in proportion, or equally if they are all zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Ints
from models.networks.derivatives import Derivatives
from models.networks.inference import Evidence
from models.networks.network import Network, Node

_CERTAIN = 1 - 1e-9


@dataclass(frozen=True)
class ParameterSensitivity:
    """The parameter z of a node to which an output is most sensitive."""

    node: Node
    entry: tuple[int, ...]  # in the node's table
    output: int  # which of the outputs
    derivative: float
    function: tuple[float, float, float, float]  # the output is (c1 z + c2) / (c3 z + c4)


def output_derivatives(
    derivatives: Derivatives, network: Network, weights: Floats
) -> dict[str, Floats]:
    """Of the output `weights @ posterior`, for each entry of each table that bears on it."""
    # The quotient rule: the evidence's probability moves too.
    raw = derivatives.of(weights - weights @ derivatives.posterior)
    return {name: _covaried(network[name].table, table) for name, table in raw.items()}


def sensitivities(
    network: Network, target: str, outputs: Sequence[Floats], evidence: Evidence
) -> list[ParameterSensitivity]:
    """For each node that bears on the target, over all outputs; the most sensitive first."""
    derivatives = Derivatives(network, network.leading_to([target, *evidence]), target, evidence)
    evidence_slopes = derivatives.of(np.ones_like(derivatives.posterior))
    rows = {name: _rows_that_occur(slopes) for name, slopes in evidence_slopes.items()}
    tables = {name: network[name].table[own] for name, own in rows.items()}
    strongest: dict[str, tuple[float, int, int]] = {}
    for number, weights in enumerate(outputs):
        for name, partials in derivatives.of(weights - weights @ derivatives.posterior).items():
            slopes = _covaried(tables[name], partials[rows[name]])
            cell = int(np.abs(slopes).argmax())
            derivative = float(slopes.flat[cell])
            # Two states of an output mirror each other; the first then wins.
            if name not in strongest or abs(derivative) > abs(strongest[name][0]) * (1 + 1e-9):
                strongest[name] = derivative, cell, number

    found = []
    for name, (derivative, cell, number) in strongest.items():
        node = network[name]
        place, state = divmod(cell, len(node.states))
        row = tuple(int(axis[place]) for axis in rows[name])
        entry = (*row, state)
        z = float(node.table[entry])
        c3 = float(_covaried(node.table[row], evidence_slopes[name][row])[state]) if evidence else 0
        value = float(outputs[number] @ derivatives.posterior)
        c1 = derivative + value * c3
        function = c1, value - c1 * z, c3, 1 - c3 * z
        found.append(ParameterSensitivity(node, entry, number, derivative, function))
    return sorted(found, key=lambda parameter: -abs(parameter.derivative))


def _rows_that_occur(evidence_slopes: Floats) -> tuple[Ints, ...]:
    """The parents' states in the rows that can move any output, which are few in a large table."""
    if evidence_slopes.ndim == 1:
        return ()
    occurs = evidence_slopes.any(axis=-1)
    occurs.flat[0] = True  # stands for a node that moves nothing
    return np.nonzero(occurs)


def _covaried(table: Floats, partials: Floats) -> Floats:
    slopes = partials - np.einsum("...s,...s->...", table, partials)[..., None]
    if table.max() <= _CERTAIN:
        return np.asarray(slopes / (1 - table))
    certain = table > _CERTAIN
    others = max(table.shape[-1] - 1, 1)
    evenly = (table.shape[-1] * partials - partials.sum(axis=-1, keepdims=True)) / others
    return np.asarray(np.divide(slopes, 1 - table, out=evenly, where=~certain))
