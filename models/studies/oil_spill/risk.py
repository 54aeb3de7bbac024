"""The whole network, and the risk figures that follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from models.arrays import Arrays, Floats
from models.networks.hypotheses import combine
from models.networks.inference import query
from models.networks.network import Network
from models.networks.tables import even_quantiles, normalised
from models.outflow.spill_tables import REPLICATES
from models.stopping import check_point
from models.studies.oil_spill import states
from models.studies.oil_spill.candidate_nodes import candidate_nodes
from models.studies.oil_spill.candidates import stay_draws
from models.studies.oil_spill.case_states import spill_by_case, states_of
from models.studies.oil_spill.cases import CandidateCases, TrafficSample
from models.studies.oil_spill.collision_rate import CollisionRate, rate_with_doubt
from models.studies.oil_spill.impact_nodes import collision_nodes, impact_nodes
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.ship_nodes import ship_nodes
from models.studies.oil_spill.simulated_rate import SimulatedRate
from models.studies.oil_spill.spill_nodes import (
    SPILL_PARENTS,
    spill_nodes,
    weighed_spills,
    with_later_collisions,
)
from models.studies.oil_spill.traffic_nodes import traffic_nodes

_DRAWS = 200
# What the last four of SPILL_PARENTS depend on, of all that is learned from traffic.
_APPROACH = ("other_speed", "encounter_type", "tanker_speed")

_FIRST_COLLISION = (
    "collision, tanker_struck and annual_spill describe the first tanker collision of a year. "
    "Where several a year are likely they understate the risk: use the study's own figures, or "
    "multiply spill_if_struck by the yearly number of struck tankers."
)
_LATER_COLLISIONS = (
    "annual_spill has the study's own chance of a spill and tonnes a year. Evidence and hypotheses "
    "act on the year's first tanker collision, and later ones stay as in the study. So where "
    "several a year are likely, put what-if questions to spill_if_struck."
)
_MEANS = "Means use each spill class's mean under the study's weights, whatever the evidence."


@dataclass(frozen=True)
class SpillRisk:
    """Risk figures, or on leading axes several versions of them. Spill classes come last."""

    collisions_per_year: Floats  # that involve an oil tanker
    given_collision: Floats  # the probability of each spill class
    class_means_t: Floats

    @property
    def spills_per_year(self) -> Floats:
        return self.collisions_per_year[..., None] * self.given_collision

    @property
    def annual_probability(self) -> Floats:
        """Of at least one spill in each class, collisions being a Poisson process."""
        return -np.expm1(-self.spills_per_year)

    @property
    def annual_exceedance(self) -> Floats:
        """Of at least one spill in each class or above it."""
        return -np.expm1(-np.cumsum(self.spills_per_year[..., ::-1], axis=-1)[..., ::-1])

    @property
    def headline(self) -> dict[str, Floats]:
        per_collision_t = self.given_collision @ self.class_means_t
        return {
            "annual_spill_probability": self.annual_exceedance[..., 0],
            "expected_spill_t_per_year": self.collisions_per_year * per_collision_t,
            "spill_probability_given_collision": self.given_collision.sum(axis=-1),
            "expected_spill_t_per_collision": per_collision_t,
        }


@dataclass(frozen=True)
class OilSpillStudy:
    network: Network
    risk: SpillRisk
    monte_carlo_error: dict[str, float]  # of each headline figure
    annual_probability_error: Floats  # the same for each spill class
    replicates: SpillRisk  # [deadweight class, replicate]: with that class's table from it alone
    draws: SpillRisk  # what the figures might be, given so little traffic
    alternatives: SpillRisk  # under each combination of the hypotheses' models
    whole_draws: SpillRisk | None = None  # `draws`, with every doubt about the rate and the models


@dataclass(frozen=True)
class DrawTask:
    sample: TrafficSample
    parameters: OilSpillParameters
    spill_if_struck: Floats  # [*SPILL_PARENTS, spill class], weighed over AH8 and AH9


def draw_task(
    sample: TrafficSample, parameters: OilSpillParameters, tables: Sequence[Arrays]
) -> DrawTask:
    return DrawTask(sample, parameters, spills_by_impact(parameters, tables)[0])


def spills_by_impact(
    parameters: OilSpillParameters, tables: Sequence[Arrays]
) -> tuple[Floats, Floats]:
    """[*SPILL_PARENTS, spill class]: its chance, and that times its mean tonnes."""
    pooled = (
        {
            name: own.mean(axis=0, keepdims=True, dtype=float) if _is_replicated(name) else own
            for name, own in table.items()
        }
        for table in tables
    )
    chances, tonnes = zip(*(weighed_spills(table, parameters) for table in pooled), strict=True)
    return np.concatenate(chances), np.stack(tonnes)


def _is_replicated(name: str) -> bool:
    return name.endswith("probability") and not name.startswith("lost")


def draw_spills_if_struck(task: DrawTask) -> Arrays:
    """The spill distribution under many draws of the tables that are learned from traffic."""
    random = np.random.default_rng([task.parameters.seed, len(states.DEADWEIGHT_T)])
    network = impact_network(task.sample, task.parameters)
    if isinstance(task.sample.cases, CandidateCases):
        return _draw_stays(task, task.sample.cases, network, random)
    ships, impact = SPILL_PARENTS[:4], SPILL_PARENTS[4:]
    # The step from approach to impact is the same in every draw, so it is summed out once.
    joint = query(network, [*_APPROACH, *impact]).probabilities
    impact_given_approach = normalised(joint.reshape(np.prod(joint.shape[: len(_APPROACH)]), -1))
    by_impact = task.spill_if_struck.reshape(
        -1, impact_given_approach.shape[1], len(states.SPILL_T)
    )
    spills = (impact_given_approach @ by_impact).reshape(-1, len(states.SPILL_T))
    draws = []
    # Each draw has its own stream, so that two studies of the same ships draw alike.
    for stream in random.spawn(_DRAWS):
        check_point()
        drawn = {
            node.id: node.table for node in traffic_nodes(task.sample, task.parameters, stream)
        }
        encounters = query(network.with_tables(drawn), [*ships, *_APPROACH]).probabilities
        draws.append(encounters.ravel() @ spills)
    factors = task.parameters.accident_statistics.rate_factors(random, _DRAWS)
    return {"spill_if_struck": np.array(draws), "rate_factor": factors}


def _draw_stays(
    task: DrawTask, cases: CandidateCases, network: Network, random: np.random.Generator
) -> Arrays:
    of_cases = states_of(task.sample, task.parameters.trade)
    spills = spill_by_case(of_cases, network, task.spill_if_struck)
    figures = cases.weight * np.vstack([np.ones(len(spills)), spills.T])
    draws = stay_draws(cases.tanker_stay, cases.other_stay, figures, random)
    return {
        "spill_if_struck": draws[:, 1:] / draws[:, :1],
        "traffic_factor": draws[:, 0] / cases.weight.sum(),
        "rate_factor": task.parameters.accident_statistics.rate_factors(random, len(draws)),
    }


def stated_rate(
    parameters: OilSpillParameters,
    draws: Arrays,
    simulated: SimulatedRate | None = None,
    doubt_factor: float = 1,
) -> CollisionRate:
    """Of the accident statistics, or of a simulation in both models of AH7."""
    random = np.random.default_rng([parameters.seed, len(states.DEADWEIGHT_T) + 1])
    weights = np.array(parameters.hypothesis_weights.ah7_collision_frequency)
    if simulated is None:
        rivals = parameters.accident_statistics.tanker_collisions_per_year
        if not rivals @ weights:
            return CollisionRate(rivals, weights, draws["rate_factor"], draws["rate_factor"])
        return rate_with_doubt(rivals, weights, draws["rate_factor"], 1, random)
    rivals = np.full(len(weights), simulated.collisions_per_year)
    factors = simulated.rate_factors(random, len(draws["rate_factor"]))
    return rate_with_doubt(rivals, weights, factors, doubt_factor, random, simulated.relative_error)


def assemble_study(
    sample: TrafficSample,
    parameters: OilSpillParameters,
    tables: Sequence[Arrays],
    draws: Arrays,
    simulated: SimulatedRate | None = None,
    frequency_factor: float = 1,
    *,
    collisions: CollisionRate | None = None,
    every_collision: bool = False,
) -> OilSpillStudy:
    """`collisions`, or else `simulated`, takes the place of the accident statistics.

    The paper's network describes a year's first collision. With `every_collision` its risk metric
    has the later ones too.
    """
    upstream = impact_network(sample, parameters)
    impacts = query(upstream, SPILL_PARENTS).probabilities

    by_class = [
        [
            np.tensordot(own, impact, (range(-1 - impact.ndim, -1), range(impact.ndim)))
            for own in weighed_spills(table, parameters)
        ]
        for impact, table in zip(impacts, tables, strict=True)
    ]
    replicates = np.array(
        [own[0] for own in by_class]
    )  # [deadweight class, replicate, spill class]
    if_struck = replicates.mean(axis=1).sum(axis=0)
    tonnes = np.sum([own[1] for own in by_class], axis=0)
    means_t = np.divide(tonnes, if_struck, out=states.SPILL_T.midpoints, where=if_struck > 0)

    weights = parameters.hypothesis_weights
    collisions = collisions or stated_rate(parameters, draws, simulated)
    rates, rate_error = frequency_factor * collisions.rivals, collisions.relative_error
    rate = np.average(rates, weights=weights.ah7_collision_frequency)
    struck = parameters.struck_probability

    def risk(spill_if_struck: Floats, rate_factor: Floats | float = 1.0) -> SpillRisk:
        return SpillRisk(np.asarray(rate * rate_factor), struck * spill_if_struck, means_t)

    one_class_varied = risk(if_struck + replicates - replicates.mean(axis=1, keepdims=True))

    higher, lower = (risk(if_struck, 1 + sign * rate_error) for sign in (1, -1))

    def standard_error(figure: Callable[[SpillRisk], Floats]) -> Floats:
        of_tables = replicate_variance(figure(one_class_varied))
        return np.asarray(np.sqrt(of_tables + ((figure(higher) - figure(lower)) / 2) ** 2))

    def headline_error(name: str) -> float:
        return float(standard_error(lambda varied: varied.headline[name]))

    errors = {name: headline_error(name) for name in higher.headline}
    if rate_error:
        errors["tanker_collisions_per_year"] = float(rate * rate_error)

    *spills, annual_spill = spill_nodes(tables, means_t, parameters)
    if every_collision:
        any_collision = np.average(-np.expm1(-rates), weights=collisions.weights)
        annual_spill = with_later_collisions(annual_spill, any_collision, rate, struck * if_struck)
    roles = collision_nodes(rates, parameters.struck_probabilities)
    notes = (_LATER_COLLISIONS if every_collision else _FIRST_COLLISION, _MEANS)
    network = Network("Oil spill risk", (*upstream.nodes, *roles, *spills, annual_spill), notes)
    # AH6 and AH7 scale the rate, which the network's one collision a year would cap.
    acting = [n.id for n in network.leading_to(["spill_if_struck"]) if n.role == "hypothesis"]
    combinations = combine(network, acting, "spill_if_struck", {}).possible[:, 1:]
    given_collision = np.multiply.outer(parameters.struck_probabilities, combinations)
    chances = reduce(np.multiply.outer, (network[n].table for n in ("ah6_tanker_role", *acting)))
    random = np.random.default_rng([parameters.seed, len(states.DEADWEIGHT_T) + 2])
    quantiles = random.permutation(even_quantiles(len(collisions.whole_factors)))
    drawn = np.searchsorted(np.cumsum(chances)[:-1], quantiles)
    by_models = given_collision.reshape(-1, len(means_t))[drawn] / np.where(if_struck, if_struck, 1)
    whole = by_models * draws["spill_if_struck"]
    whole /= np.maximum(whole.sum(axis=1, keepdims=True), 1)
    return OilSpillStudy(
        network=network,
        alternatives=SpillRisk(
            rates[:, None], given_collision.reshape(1, -1, len(means_t)), means_t
        ),
        risk=risk(if_struck),
        monte_carlo_error=errors,
        annual_probability_error=standard_error(lambda varied: varied.annual_probability),
        replicates=one_class_varied,
        draws=risk(draws["spill_if_struck"], collisions.data_factors),
        whole_draws=SpillRisk(rate * collisions.whole_factors, whole, means_t),
    )


def replicate_variance(figure: Floats) -> Floats:
    """Of a figure of `replicates`. Classes are sampled independently, so their variances add."""
    return np.asarray(figure.var(axis=1, ddof=1).sum(axis=0) / REPLICATES)


def impact_network(sample: TrafficSample, parameters: OilSpillParameters) -> Network:
    """Everything that leads to the spill tables."""
    learn = traffic_nodes if sample.collision_weights is None else candidate_nodes
    nodes = (
        *parameters.hypothesis_weights.nodes(),
        *learn(sample, parameters),
        *ship_nodes(sample, parameters),
        *impact_nodes(sample, parameters),
    )
    return Network("Impacts", nodes)
