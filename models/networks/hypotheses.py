"""Alternative hypotheses: Goerlandt & Montewka (2015), §3.2 and §5.6.

A hypothesis is a node without parents whose states are rival models, and whose table weighs them.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from models.arrays import Floats
from models.errors import InputError
from models.networks.inference import Evidence, ImpossibleEvidenceError, likelihood, query
from models.networks.network import SUM_TOLERANCE, Network, Node
from models.stopping import check_point

MOST_COMBINATIONS = 100_000


@dataclass(frozen=True)
class Combinations:
    """What the target would be under each combination of models."""

    hypotheses: tuple[Node, ...]
    joint: Floats  # [*hypotheses, target]: P(target, evidence | models), up to one common factor

    @property
    def possible(self) -> Floats:
        """[combination, target]: the posteriors, less those under which the evidence cannot be."""
        rows = self.joint.reshape(-1, self.joint.shape[-1])
        totals = rows.sum(axis=1, keepdims=True)
        return np.asarray(rows / np.where(totals > 0, totals, np.nan))

    def models_of(self, combination: int) -> dict[str, str]:
        entry = np.unravel_index(combination, self.joint.shape[:-1])
        return {node.id: node.states[i] for node, i in zip(self.hypotheses, entry, strict=True)}

    def joint_under(self, models: Mapping[str, str]) -> Floats:
        """With these models chosen, and the other hypotheses weighed (Eq. 6)."""
        if unknown := sorted(models.keys() - {node.id for node in self.hypotheses}):
            raise InputError(f"{unknown[0]} is not one of the hypotheses.", field="cases")
        joint = self.joint
        for node in self.hypotheses:
            weights = likelihood(node, models[node.id]) if node.id in models else node.table
            joint = np.tensordot(weights, joint, 1)
        return joint

    def case(self, models: Mapping[str, str]) -> Floats:
        """The same as a posterior."""
        joint = self.joint_under(models)
        if joint.sum() <= 0:
            raise InputError(f"The evidence is impossible under {dict(models)}.", field="cases")
        return np.asarray(joint / joint.sum())

    def variance_shares(self, weights: Floats) -> dict[str, tuple[float, float]]:
        """Sobol' indices of the output `weights @ posterior`: each hypothesis alone, and in all.

        They take the hypotheses as independent, with their weights before any evidence.
        """
        output = (self.possible @ weights).reshape(self.joint.shape[:-1])
        chance = np.ones(())
        for node in self.hypotheses:
            chance = np.multiply.outer(chance, node.table)
        chance, output = chance * ~np.isnan(output), np.nan_to_num(output)

        def variance_of_means(over: tuple[int, ...]) -> float:
            mass = chance.sum(axis=over)
            means = (chance * output).sum(axis=over) / np.where(mass > 0, mass, 1)
            return float(np.average((means - np.average(means, weights=mass)) ** 2, weights=mass))

        total = variance_of_means(())
        if total <= 1e-24 * np.abs(output).max() ** 2:
            return {node.id: (0.0, 0.0) for node in self.hypotheses}
        return {
            node.id: (
                variance_of_means(tuple(set(range(output.ndim)) - {axis})) / total,
                max(1 - variance_of_means((axis,)) / total, 0.0),
            )
            for axis, node in enumerate(self.hypotheses)
        }


def reweighted(network: Network, weights: Mapping[str, Mapping[str, float]]) -> Network:
    """The network with other probabilities for nodes without parents."""
    tables = {name: likelihood(_root(network, name), given) for name, given in weights.items()}
    for name, table in tables.items():
        if abs(table.sum() - 1) > SUM_TOLERANCE:
            raise InputError(f"The weights of {name} sum to {table.sum():g}, not to 1.")
    return network.with_tables(tables) if tables else network


def likeliest_models(network: Network) -> dict[str, dict[str, float]]:
    """Weights that put each hypothesis on its likeliest model, or the first of equals (§5.4)."""
    hypotheses = (node for node in network.nodes if node.role == "hypothesis")
    return {node.id: {node.states[int(node.table.argmax())]: 1.0} for node in hypotheses}


def combine(
    network: Network, names: Sequence[str], target: str, evidence: Evidence
) -> Combinations:
    """Every combination exactly, even of models that have no weight."""
    hypotheses = tuple(_root(network, name) for name in names)
    if math.prod(len(node.states) for node in hypotheses) > MOST_COMBINATIONS:
        raise InputError(f"The hypotheses have more than {MOST_COMBINATIONS:,} combinations.")
    if clash := [name for name in names if name in evidence or name == target]:
        raise InputError(f"The hypothesis {clash[0]} cannot be the output or be in the evidence.")
    network = network.with_tables(
        {node.id: np.full(len(node.states), 1 / len(node.states)) for node in hypotheses}
    )
    # A hypothesis that picks one of two parents ties both into every product. It is far cheaper to
    # take its models one at a time, each without the parent that it ignores.
    pickers = [node for node in hypotheses if _picks_a_parent(network, node)][:2]
    others = [node.id for node in hypotheses if node not in pickers]
    joint = np.zeros([len(node.states) for node in (*hypotheses, network[target])])
    for models in product(*(range(len(node.states)) for node in pickers)):
        check_point()
        chosen = dict(zip(pickers, models, strict=True))
        part = network
        for node, model in chosen.items():
            part = _under_model(part, node, model)
        try:
            posterior = query(part, [*others, target], evidence)
        except ImpossibleEvidenceError:
            continue
        where = tuple(chosen.get(node, slice(None)) for node in hypotheses)
        joint[where] = posterior.probabilities * posterior.evidence_probability
    if not joint.any():
        raise ImpossibleEvidenceError
    return Combinations(hypotheses, joint)


def _root(network: Network, name: str) -> Node:
    if network[name].parents:
        raise InputError(f"{name} has parents, so it has no weights of its own.")
    return network[name]


def _picks_a_parent(network: Network, hypothesis: Node) -> bool:
    children = [node for node in network.nodes if hypothesis.id in node.parents]
    return bool(children) and all(
        any(
            len(_child_under_model(child, hypothesis, model).parents) < len(child.parents) - 1
            for child in children
        )
        for model in range(len(hypothesis.states))
    )


def _under_model(network: Network, hypothesis: Node, model: int) -> Network:
    nodes = (
        _child_under_model(node, hypothesis, model) if hypothesis.id in node.parents else node
        for node in network.nodes
    )
    return replace(network, nodes=tuple(nodes))


def _child_under_model(child: Node, hypothesis: Node, model: int) -> Node:
    """Without the hypothesis as a parent, nor any parent that then makes no difference."""
    table = np.moveaxis(child.table, child.parents.index(hypothesis.id), 0)[model]
    parents = [parent for parent in child.parents if parent != hypothesis.id]
    for axis in reversed(range(len(parents))):
        if not np.ptp(table, axis=axis).any():
            table = np.moveaxis(table, axis, 0)[0]
            del parents[axis]
    return replace(child, parents=tuple(parents), table=table)
