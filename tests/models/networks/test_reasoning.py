"""Each analysis against a brute-force version on the full joint distribution."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from sklearn.metrics import mutual_info_score

from models.errors import InputError
from models.networks.derivatives import Derivatives, marginals
from models.networks.explanation import explain
from models.networks.hypotheses import combine, reweighted
from models.networks.inference import query
from models.networks.information import mutual_information
from models.networks.network import Network, Node
from models.networks.sensitivity import output_derivatives, sensitivities
from tests.random_networks import full_joint, random_network

EVIDENCE = [{}, {"n8": "a", "n6": {"a": 0.9, "b": 0.2}}]
SEEDS = range(4)


def with_parameter(network, name, entry, z):
    table = network[name].table.copy()
    others = np.delete(table[entry[:-1]], entry[-1])
    others = others / others.sum() if others.any() else np.full(len(others), 1 / len(others))
    table[entry[:-1]] = np.insert((1 - z) * others, entry[-1], z)
    return network.with_tables({name: table})


def with_a_certain_row(network):
    """Deterministic rows are where dividing by 1 - z breaks."""
    entry = (0,) * network["n4"].table.ndim
    return with_parameter(network, "n4", entry, 1.0)


@pytest.mark.parametrize(("seed", "evidence"), list(product(SEEDS, EVIDENCE)))
def test_every_derivative_matches_a_finite_difference(seed, evidence):
    network = with_a_certain_row(random_network(np.random.default_rng(seed)))
    weights = np.arange(len(network["n5"].states)) ** 2.0
    derivatives = Derivatives(network, network.nodes, "n5", evidence)

    def output(varied):
        return weights @ query(varied, ["n5"], evidence).probabilities

    base, checked = output(network), 0
    for name, table in output_derivatives(derivatives, network, weights).items():
        for entry in list(np.ndindex(table.shape))[:12]:
            z = network[name].table[entry]
            step = -1e-7 if z > 0.5 else 1e-7
            difference = (output(with_parameter(network, name, entry, z + step)) - base) / step
            assert table[entry] == pytest.approx(difference, abs=2e-6, rel=1e-4)
            checked += 1
    assert checked > 30


@pytest.mark.parametrize(("seed", "evidence"), list(product(SEEDS, EVIDENCE)))
def test_passing_over_rows_that_never_occur_loses_no_strongest_derivative(seed, evidence):
    network = random_network(np.random.default_rng(seed))
    network = with_parameter(network, "n0", (0,), 0.0)
    outputs = np.eye(len(network["n5"].states))
    derivatives = Derivatives(network, network.nodes, "n5", evidence)
    every = [output_derivatives(derivatives, network, weights) for weights in outputs]
    for found in sensitivities(network, "n5", list(outputs), evidence):
        tables = np.array([own[found.node.id] for own in every])
        assert found.derivative == pytest.approx(tables[found.output][found.entry])
        assert abs(found.derivative) == pytest.approx(np.abs(tables).max())


@pytest.mark.parametrize(("seed", "evidence"), list(product(SEEDS, EVIDENCE)))
def test_the_sensitivity_function_is_exact_far_from_the_parameter(seed, evidence):
    network = random_network(np.random.default_rng(seed))
    found = sensitivities(network, "n5", list(np.eye(len(network["n5"].states))), evidence)
    assert [abs(p.derivative) for p in found] == sorted(
        (abs(p.derivative) for p in found), reverse=True
    )
    for parameter, z in product(found, (0.01, 0.9)):
        c1, c2, c3, c4 = parameter.function
        varied = with_parameter(network, parameter.node.id, parameter.entry, z)
        exact = query(varied, ["n5"], evidence).probabilities[parameter.output]
        assert (c1 * z + c2) / (c3 * z + c4) == pytest.approx(exact)


@pytest.mark.parametrize(("seed", "evidence"), list(product(SEEDS, EVIDENCE)))
def test_marginals_and_information_match_the_full_joint(seed, evidence):
    network = random_network(np.random.default_rng(seed))
    joint = full_joint(network, evidence)
    posteriors, evidence_probability = marginals(network, evidence)
    bits = mutual_information(network, "n3", evidence)
    assert evidence_probability == pytest.approx(joint.sum())
    for axis, node in enumerate(network.nodes):
        axes = list(range(joint.ndim))
        np.testing.assert_allclose(
            posteriors[node.id], np.einsum(joint, axes, [axis]) / joint.sum()
        )
        if axis != 3:
            counts = np.round(1e9 * np.einsum(joint, axes, [3, axis]) / joint.sum())
            nats = mutual_info_score(None, None, contingency=counts)
            assert bits[node.id] == pytest.approx(nats / np.log(2), abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_first_explanation_is_the_likeliest_joint_state(seed):
    network = random_network(np.random.default_rng(seed))
    _, stories = explain(network, {"n8": "a"}, {}, ["n0", "n1", "n2"])
    joint = full_joint(network, {"n8": "a"}).sum(axis=tuple(range(3, 9)))
    best = np.unravel_index(joint.argmax(), joint.shape)
    assert list(stories[0].states.values()) == ["abcd"[state] for state in best]
    assert stories[0].posterior == pytest.approx(joint.max() / joint.sum())


def test_an_explanation_passes_over_a_mere_copy():
    two, same = ("no", "yes"), np.array([[0.99, 0.01], [0.01, 0.99]])
    nodes = (
        Node("long", two, (), np.array([0.8, 0.2])),
        Node("broad", two, ("long",), same),
        Node("fast", two, (), np.array([0.5, 0.5])),
        Node(
            "spill",
            two,
            ("broad", "fast"),
            np.array([[[0.99, 0.01], [0.97, 0.03]], [[0.7, 0.3], [0.1, 0.9]]]),
        ),
    )
    causes, stories = explain(Network("", nodes), {"spill": "yes"}, {}, None)
    assert [cause.node.id for cause in causes] == ["broad", "long", "fast"]
    assert stories[0].states == {"broad": "yes", "fast": "yes"}


def hypothesis_network(seed):
    """`pick` chooses between two nodes, and `h` has a model without weight."""
    random, two = np.random.default_rng(seed), ("a", "b")
    chosen = np.stack(np.broadcast_arrays(np.eye(2)[:, None], np.eye(2)[None]), axis=2)
    nodes = (
        Node("h", ("a", "b", "c"), (), np.array([0.3, 0.7, 0])),
        Node("pick", two, (), np.array([0.1, 0.9])),
        Node("x", two, ("h",), random.dirichlet([1, 1], 3)),
        Node("y", two, ("h",), random.dirichlet([1, 1], 3)),
        Node("z", two, ("x", "y", "pick"), chosen),
        Node("seen", two, ("z", "h"), random.dirichlet([1, 1], (2, 3))),
    )
    return Network("", nodes)


@pytest.mark.parametrize(("seed", "evidence"), list(product(SEEDS, [{}, {"seen": "a"}])))
def test_combinations_match_one_query_each(seed, evidence):
    network = hypothesis_network(seed)
    combinations = combine(network, ["h", "pick"], "z", evidence)
    for number, posterior in enumerate(combinations.possible):
        fixed = reweighted(network, {n: {m: 1} for n, m in combinations.models_of(number).items()})
        np.testing.assert_allclose(posterior, query(fixed, ["z"], evidence).probabilities)
    for models in ({}, {"pick": "a"}):
        expected = query(network, ["z"], evidence | models).probabilities
        np.testing.assert_allclose(combinations.case(models), expected)


def test_variance_shares_of_a_product_match_the_closed_form():
    two, a, b = ("a", "b"), np.array([0.2, 0.6]), np.array([0.5, 1.0])
    first, second = (Node(name, two, (), np.array([0.5, 0.5])) for name in ("first", "second"))
    child = Node(
        "child", two, ("first", "second"), np.stack([np.outer(a, b), 1 - np.outer(a, b)], -1)
    )
    combinations = combine(Network("", (first, second, child)), ["first", "second"], "child", {})
    alone, both = a.var() * b.mean() ** 2, a.var() * b.var()
    total = alone + b.var() * a.mean() ** 2 + both
    shares = combinations.variance_shares(np.array([1.0, 0]))
    assert shares["first"] == pytest.approx((alone / total, (alone + both) / total))


@pytest.mark.parametrize(
    ("weights", "words"), [({"h": {"a": 0.5}}, "sum to 0.5"), ({"x": {"a": 1}}, "has parents")]
)
def test_bad_weights_are_refused(weights, words):
    with pytest.raises(InputError, match=words):
        reweighted(hypothesis_network(0), weights)


def test_much_evidence_does_not_underflow_into_impossibility():
    cause = Node("cause", ("a", "b"), (), np.array([0.5, 0.5]))
    sign = Node(
        "", ("rare", "usual"), ("cause",), np.array([[1e-4, 1 - 1e-4], [1.01e-4, 1 - 1.01e-4]])
    )
    signs = [replace(sign, id=f"s{number}") for number in range(100)]
    posterior = query(Network("", (cause, *signs)), ["cause"], {s.id: "rare" for s in signs})
    assert posterior.probabilities[0] == pytest.approx(1 / (1 + 1.01**100))


def test_a_grid_too_dense_for_memory_is_refused():
    nodes = []
    for row, column in product(range(16), repeat=2):
        parents = tuple(
            f"{r},{c}" for r, c in [(row - 1, column), (row, column - 1)] if min(r, c) >= 0
        )
        nodes.append(
            Node(f"{row},{column}", tuple("abcd"), parents, np.full([4] * (len(parents) + 1), 0.25))
        )
    with pytest.raises(InputError, match="limit of 1 GiB"):
        query(Network("", tuple(nodes)), ["15,15"])
