"""The consequences: spill tables, the hypotheses on them, and the risk metric (B.5)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.arrays import Arrays, Floats
from models.networks.network import Node
from models.networks.tables import normalised
from models.outflow.spill_tables import REPLICATES, SpillTableTask
from models.studies.oil_spill import states
from models.studies.oil_spill.case_states import states_of
from models.studies.oil_spill.cases import TrafficSample
from models.studies.oil_spill.impact_nodes import impact_classes
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.ship_nodes import shares_by_deadweight, tankers_by_deadweight

SPILL_PARENTS = (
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
    return [
        SpillTableTask(
            tankers=tankers,
            tanks=parameters.tanks,
            bunkers=parameters.bunkers,
            regression=parameters.regression,
            oil_density_t_m3=parameters.oil_density_t_m3,
            impacts=impact_classes(sample),
            spill_t=states.SPILL_T,
            points=samples_per_state(len(tankers), parameters.min_samples_per_state) // REPLICATES,
            seed=(parameters.seed, deadweight_class),
            tanker_weights=shares[deadweight_class],
        )
        for deadweight_class, tankers in enumerate(tankers_by_deadweight(sample))
    ]


def spill_nodes(tables: Sequence[Arrays], class_means_t: Floats) -> list[Node]:
    spilling = np.stack(
        [table["probability"].mean(axis=0, dtype=float) for table in tables], axis=1
    )
    nothing = np.maximum(1 - spilling.sum(axis=-1, keepdims=True), 0)
    by_extent = normalised(np.concatenate([nothing, spilling], axis=-1))

    count = len(states.SPILLS)
    same = np.eye(count)
    none = np.broadcast_to(same[0], same.shape)
    chosen = np.stack(np.broadcast_arrays(same[:, None], same[None, :]), axis=2)
    gated = np.where(CAN_BREACH[None, :, :, None], same[:, None, None], same[0])

    def node(node_id: str, parents: tuple[str, ...], table: Floats, title: str) -> Node:
        values = (0.0, *class_means_t.tolist())
        return Node(node_id, states.SPILLS, parents, table, title, values=values, unit="t")

    risk_metric = node(
        "annual_spill",
        ("tanker_struck", "spill_if_struck"),
        np.stack([same, none]),
        "V29 Oil spill in a year (the risk metric)",
    )
    return [
        node("spill_any_bulkheads", SPILL_PARENTS, by_extent[0], "V25 Spill under AH8's M1"),
        node("spill_two_bulkheads", SPILL_PARENTS, by_extent[1], "V26 Spill under AH8's M2"),
        node(
            "spill_any_angle",
            ("spill_any_bulkheads", "spill_two_bulkheads", "ah8_damage_extent"),
            chosen,
            "V27 Spill, weighed over AH8",
        ),
        node(
            "spill_if_struck",
            ("spill_any_angle", "impact_angle", "ah9_oblique_impacts"),
            gated,
            "V28 Spill from a struck tanker",
        ),
        replace(risk_metric, role="output"),
    ]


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
