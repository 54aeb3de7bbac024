"""The traffic variables, counted from collision candidates.

The paper's arcs take the two ships to be independent, and thin rows are smoothed. Here each
variable depends on all before it that bear on the spill, and nothing is smoothed. So the network's
spill is the sum of its candidates' own: more ships add to it, and sectors only divide it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.arrays import Floats, Ints
from models.networks.network import Node
from models.networks.tables import count_cases, normalised
from models.studies.oil_spill import states
from models.studies.oil_spill.case_states import states_of
from models.studies.oil_spill.cases import TrafficSample
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.traffic_nodes import traffic_nodes

# The largest table grows by 47,520 entries with each sector that it tells apart.
MOST_SECTORS_APART = 12

_AIS_TYPE_OF = np.eye(len(states.AIS_TYPES))[:, [0, 1, 2, 2, 2]]  # [AIS type, detailed type]


def candidate_nodes(sample: TrafficSample, parameters: OilSpillParameters) -> list[Node]:
    cases, of = sample.cases, states_of(sample, parameters.trade)
    published = {node.id: node for node in traffic_nodes(sample, parameters)}
    known = {
        "sector": cases.sector,
        "direction": cases.direction,
        "tanker_length": of.length,
        "tanker_breadth": of.breadth,
        "tanker_deadweight": of.deadweight,
        "tanker_speed": of.tanker_speed,
        "encounter_type": of.encounter_type,
        "other_length": of.other_length,
        "other_speed": of.other_speed,
    }

    def counted(names: Sequence[str], weight: Floats) -> Floats:
        columns: list[Ints] = [known[name] for name in names]
        return count_cases(columns, [len(published[name].states) for name in names], weight)

    def node(names: Sequence[str], counts: Floats) -> Node:
        """Of the last name, from counts over the first names and maybe more."""
        counts = counts.sum(axis=tuple(range(len(names), counts.ndim)))
        # A row without a case has no probability, but sensitivity analysis reads it.
        overall = normalised(counts.reshape(-1, counts.shape[-1]).sum(axis=0))
        table = normalised(counts, overall)
        return replace(published[names[-1]], parents=tuple(names[:-1]), table=table)

    place = ["sector"] if len(sample.sectors) <= MOST_SECTORS_APART else []
    sizes = [*place, "direction", "tanker_length", "tanker_breadth", "tanker_deadweight"]
    by_size = counted(sizes, cases.weight)
    ship = [*place, "direction", "tanker_deadweight"]
    by_cargo = np.stack(
        [counted(ship, cases.weight * share) for share in of.cargo.reshape(-1, 4).T], axis=-1
    )
    by_cargo = by_cargo.reshape(*by_cargo.shape[:-1], 2, 2)

    motion = ["tanker_speed", "encounter_type", "other_length", "other_speed"]
    by_type = [
        [
            counted([*place, "tanker_deadweight", *motion], cases.weight * loading * other_type)
            for other_type in of.other_type.T
        ]
        for loading in of.cargo.sum(axis=1).T
    ]
    chain = [*place, "tanker_deadweight", "tanker_loading", *motion[:2], "other_type", *motion[2:]]
    axes = chain.index("tanker_loading"), chain.index("other_type")
    joint = np.moveaxis(np.array(by_type), (0, 1), axes)
    approach = chain[: axes[1]]
    by_ais_type = joint.sum(axis=(-2, -1))[..., None, :] * _AIS_TYPE_OF
    other_type = replace(
        published["other_type"],
        parents=(*approach, "other_ais_type"),
        table=normalised(by_ais_type, normalised(_AIS_TYPE_OF)),
    )
    by_place = counted(["sector", "direction"], cases.weight)
    return [
        node(["sector"], by_place),
        node(["sector", "direction"], by_place),
        *(node(sizes[:end], by_size) for end in range(len(sizes) - 2, len(sizes) + 1)),
        node([*ship, "tanker_trade"], by_cargo),
        node([*ship, "tanker_trade", "tanker_loading"], by_cargo),
        node(approach[:-1], joint),
        node(approach, joint),
        node([*approach, "other_ais_type"], by_ais_type),
        other_type,
        node(chain[:-1], joint),
        node(chain, joint),
    ]
