"""The consequences: spill tables, the hypotheses on them, and the risk metric (B.5)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.arrays import Arrays, Floats
from models.networks.network import Node
from models.networks.tables import normalised
from models.outflow import escalation
from models.outflow.spill_tables import REPLICATES, SpillTableTask
from models.ships.tank_plans import fleet_with_plans
from models.studies.oil_spill import states
from models.studies.oil_spill.case_states import states_of
from models.studies.oil_spill.cases import TrafficSample
from models.studies.oil_spill.hypotheses import hypothesis
from models.studies.oil_spill.impact_nodes import impact_classes
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.ship_nodes import shares_by_deadweight, tankers_by_deadweight

LADEN = states.LOADINGS.index("laden")
SPILL_PARENTS: tuple[str, ...] = (
    "tanker_deadweight",
    "tanker_loading",
    "other_mass",
    "other_bow_angle",
    "other_impact_speed",
    "impact_angle",
    "tanker_impact_speed",
    "impact_location",
)

_BUNKERS_TO_CARGO = 0.02  # about what a ship in ballast spills, beside a laden one

# [impact angle, AH9]: whether the hull can be breached.
CAN_BREACH = np.array([[1.0, 36 < angle_deg < 144] for angle_deg in states.ANGLE_DEG.midpoints])


def samples_per_state(tankers: int, at_least: int) -> int:
    """Enough to match the error of the paper's 250 independent samples a tanker.

    The error of these Sobol' points was measured to fall as their number to the power -0.62.
    """
    matching = 2048 * math.pow(tankers / 58, 0.5 / 0.62)
    return 256 * math.ceil(max(matching, at_least) / 256)


def spill_table_tasks(
    sample: TrafficSample, parameters: OilSpillParameters
) -> list[SpillTableTask]:
    """One for each deadweight class."""
    # A class has one table. Its laden ships decide it, or more ships in ballast would dilute them.
    laden, in_ballast = states_of(sample, parameters.trade).cargo.sum(axis=1).T
    shares = shares_by_deadweight(sample, laden + _BUNKERS_TO_CARGO * in_ballast)
    tasks = []
    for deadweight_class, tankers in enumerate(tankers_by_deadweight(sample)):
        samples = samples_per_state(len(tankers), parameters.min_samples_per_state)
        weights = shares[deadweight_class]
        if spread := parameters.spread_counts(parameters.tanks):
            tankers, weights = fleet_with_plans(tankers, weights, parameters.tanks, spread)
        tasks.append(
            SpillTableTask(
                tankers=tankers,
                tanks=parameters.tanks,
                bunkers=parameters.bunkers,
                regression=parameters.regression,
                oil_density_t_m3=parameters.oil_density_t_m3,
                impacts=impact_classes(sample),
                spill_t=states.SPILL_T,
                points=samples // REPLICATES,
                seed=(parameters.seed, deadweight_class),
                tanker_weights=weights,
                damage=parameters.damage_models,
                within_deadweight=parameters.preset is None,
            )
        )
    return tasks


def weighed_breaches(table: Arrays, figure: str, parameters: OilSpillParameters) -> Floats:
    """One deadweight class's `probability` or `tonnes`, weighed over AH8, AH9 and AH10 (Eq. 6).

    The axes are [any replicate, *SPILL_PARENTS but the first, spill class].
    """
    weights = parameters.hypothesis_weights
    extent, axis = np.array(weights.ah8_damage_extent), int(figure == "probability")

    def by_extent(prefix: str) -> Floats:
        return np.tensordot(extent / extent.sum(), table[prefix + figure], (0, axis))

    weighed = by_extent("")
    if f"energy_{figure}" in table:
        models = np.array(weights.ah10_damage_model) / sum(weights.ah10_damage_model)
        statistical = by_extent("statistical_")[..., *[None] * (len(SPILL_PARENTS) - 2), :]
        weighed = models[0] * weighed + models[1] * by_extent("energy_") + models[2] * statistical
    breach = np.average(CAN_BREACH, axis=1, weights=weights.ah9_oblique_impacts)
    return np.asarray(weighed * breach[:, None, None, None])


def weighed_spills(table: Arrays, parameters: OilSpillParameters) -> tuple[Floats, Floats]:
    """The same two, with the laden ships that are lost."""
    chances, tonnes = (
        weighed_breaches(table, name, parameters) for name in ("probability", "tonnes")
    )
    if share := parameters.escalation_share:
        lost = share * chances[:, LADEN].sum(axis=-1, keepdims=True)
        chances[:, LADEN] = (1 - share) * chances[:, LADEN] + lost * table["lost_probability"]
        tonnes[LADEN] = (1 - share) * tonnes[LADEN] + lost.mean(axis=0) * table["lost_tonnes"]
    return chances, tonnes


def spill_nodes(
    tables: Sequence[Arrays], class_means_t: Floats, parameters: OilSpillParameters | None = None
) -> list[Node]:
    """The risk metric comes last. `parameters` bring in AH10 and escalation, beyond the paper."""

    def with_none(prefix: str) -> Floats:
        """[extent model, deadweight class, ..., spill]"""
        means = [table[f"{prefix}probability"].mean(axis=0, dtype=float) for table in tables]
        spilling = np.stack(means, axis=1)
        nothing = np.maximum(1 - spilling.sum(axis=-1, keepdims=True), 0)
        return normalised(np.concatenate([nothing, spilling], axis=-1))

    def node(node_id: str, parents: tuple[str, ...], table: Floats, title: str) -> Node:
        values = (0.0, *class_means_t.tolist())
        return Node(node_id, states.SPILLS, parents, table, title, values=values, unit="t")

    same = np.eye(len(states.SPILLS))
    none = np.broadcast_to(same[0], same.shape)
    by_extent, parents, nodes = with_none(""), SPILL_PARENTS, []
    chosen = np.stack(np.broadcast_arrays(same[:, None], same[None, :]), axis=2)
    choices: tuple[str, ...] = ("spill_any_bulkheads", "spill_two_bulkheads", "ah8_damage_extent")
    if parameters and "energy_probability" in tables[0]:
        # The statistics need no impact, so they stay out of the two large tables.
        by_extent = np.stack([by_extent, with_none("energy_")], axis=-2)
        parents = (*SPILL_PARENTS, "regression_counts")
        by_impact, by_statistics = np.broadcast_arrays(chosen[..., None, :], same)
        chosen = np.stack([by_impact, by_impact, by_statistics], axis=-2)
        choices = (*choices, "spill_by_statistics", "ah10_damage_model")
        nodes += [
            parameters.hypothesis_weights.node("ah10_damage_model"),
            Node(
                "regression_counts",
                ("where_valid", "nowhere"),
                ("ah10_damage_model",),
                np.eye(2)[[0, 1, 1]],
                "Whether the damage regression has weight",
            ),
            node(
                "spill_by_statistics",
                ("ah8_damage_extent", *SPILL_PARENTS[:2]),
                with_none("statistical_"),
                "Spill by MARPOL's damage statistics",
            ),
        ]
    gated = np.where(CAN_BREACH[None, :, :, None], same[:, None, None], same[0])
    gates = ("spill_any_angle", "impact_angle", "ah9_oblique_impacts")
    struck = node("spill_if_struck", gates, gated, "V28 Spill from a struck tanker")
    nodes += [
        node("spill_any_bulkheads", parents, by_extent[0], "V25 Spill under AH8's M1"),
        node("spill_two_bulkheads", parents, by_extent[1], "V26 Spill under AH8's M2"),
        node("spill_any_angle", choices, chosen, "V27 Spill, weighed over AH8"),
    ]
    if parameters and parameters.escalation_share:
        lost = np.zeros((len(same), len(states.LOADINGS), len(escalation.WEIGHTS)))
        lost[1:, LADEN] = parameters.escalation.shares
        whole_cargo = np.array([(0, *table["lost_probability"]) for table in tables])
        nodes += [
            node("spill_from_breach", gates, gated, "Spill from the breached tanks"),
            hypothesis("ah11_escalation", "AH11 Share of ships lost", escalation.WEIGHTS),
            Node(
                "ship_lost",
                ("lost", "not_lost"),
                ("spill_from_breach", "tanker_loading", "ah11_escalation"),
                np.stack([lost, 1 - lost], axis=-1),
                "Fire or sinking, with loss of the whole cargo",
            ),
        ]
        struck = replace(
            struck,
            parents=("ship_lost", "tanker_deadweight", "spill_from_breach"),
            table=np.stack(np.broadcast_arrays(whole_cargo[:, None], same)),
        )
    risk_metric = node(
        "annual_spill",
        ("tanker_struck", "spill_if_struck"),
        np.stack([same, none]),
        "V29 Oil spill in a year (the risk metric)",
    )
    return [*nodes, struck, replace(risk_metric, role="output")]


def with_later_collisions(
    annual_spill: Node, collision_probability: float, collisions_per_year: float, spilling: Floats
) -> Node:
    """The risk metric over every collision of a year, and not only the first.

    `spilling` is the chance of each spill class in a collision. If the first spills nothing, a
    later one may, and a year that has one spill may have more. So the node's chance of a spill and
    its mean are the study's own.
    """
    spills_per_year = collisions_per_year * spilling.sum()
    any_spill = -math.expm1(-spills_per_year)
    if not any_spill:
        return annual_spill
    in_first = collision_probability * spilling.sum()
    later = min(max((any_spill - in_first) / (collision_probability - in_first), 0), 1)
    after_none = np.array([1 - later, *(later * spilling / spilling.sum())])
    if_collision = annual_spill.table.copy()
    if_collision[if_collision[..., 0] == 1] = after_none
    assert annual_spill.values is not None
    spills_in_such_a_year = spills_per_year / (
        in_first + later * (collision_probability - in_first)
    )
    return replace(
        annual_spill,
        parents=(*annual_spill.parents, "collision"),
        table=np.stack([if_collision, annual_spill.table], axis=2),
        values=tuple(spills_in_such_a_year * value for value in annual_spill.values),
    )
