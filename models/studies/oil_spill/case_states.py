"""The state of each variable in each case, and the spill that follows from it."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Ints
from models.networks.network import Network
from models.studies.oil_spill import states
from models.studies.oil_spill.cases import UNSTATED, TrafficSample
from models.studies.oil_spill.trade import Trade


@dataclass(frozen=True)
class CaseStates:
    """What AIS does not state is a share of each state, from the sector's trade."""

    length: Ints
    breadth: Ints
    deadweight: Ints
    cargo: Floats  # [case, trade, loading]
    tanker_speed: Ints
    encounter_type: Ints
    other_type: Floats  # [case, detailed type]
    other_length: Ints
    other_speed: Ints


def states_of(sample: TrafficSample, trade: Trade) -> CaseStates:
    cases, sectors = sample.cases, trade.by_sector(sample.sectors)
    sizes = np.array([(t.length_m, t.breadth_m, t.deadweight_t) for t in sample.tankers])
    deadweight = states.DEADWEIGHT_T.index_of(sizes[:, 2])[cases.tanker]

    product = np.array([sector.product_tanker_share for sector in sectors])[cases.sector]
    stated_trade = sample.tanker_trade[cases.tanker]
    product = np.where(stated_trade == UNSTATED, product, stated_trade == 0)
    laden = trade.laden_probabilities(sample.sectors)[:, deadweight, cases.sector, cases.direction]
    laden = np.where(cases.loading == UNSTATED, laden, cases.loading == 0)
    cargo = np.stack([product, 1 - product])[:, :, None] * np.stack([laden, 1 - laden], axis=-1)

    stated_type = sample.ship_detailed_type[cases.other, None]
    cargo_ships = np.array([(0, 0, *sector.cargo_ship_shares) for sector in sectors])
    cargo_ships /= cargo_ships.sum(axis=1, keepdims=True)
    is_type = stated_type == np.arange(len(states.DETAILED_TYPES))
    return CaseStates(
        length=states.LENGTH_M.index_of(sizes[:, 0])[cases.tanker],
        breadth=states.BREADTH_M.index_of(sizes[:, 1])[cases.tanker],
        deadweight=deadweight,
        cargo=cargo.swapaxes(0, 1),
        tanker_speed=states.TANKER_SPEED_KN.index_of(cases.tanker_speed_kn),
        encounter_type=cases.encounter_type,
        other_type=np.where(stated_type == UNSTATED, cargo_ships[cases.sector], is_type),
        other_length=states.LENGTH_M.index_of(sample.ship_length_m)[cases.other],
        other_speed=states.OTHER_SPEED_KN.index_of(cases.other_speed_kn),
    )


def spill_by_case(cases: CaseStates, network: Network, by_impact: Floats) -> Floats:
    """[case, spill class], from a table over [*SPILL_PARENTS, spill class] and the network's own
    steps from the approach to the impact.
    """

    def weighed(node_id: str) -> Floats:
        node = network[node_id]
        return np.asarray(network[node.parents[-1]].table @ node.table)

    by_state = np.einsum(
        "dlmbvauxk,x,sv,ea,tu,nyom,yo,yb->dtenslyk",
        by_impact,
        *map(weighed, ("impact_location", "other_impact_speed", "impact_angle")),
        weighed("tanker_impact_speed"),
        *(network[name].table for name in ("other_mass", "other_loading", "other_bow_angle")),
        optimize=("greedy", by_impact.size),
    )
    known = (cases.deadweight, cases.tanker_speed, cases.encounter_type, cases.other_length)
    own = by_state[*known, cases.other_speed]
    shares = cases.cargo.sum(axis=1)[:, :, None] * cases.other_type[:, None, :]
    return np.asarray(np.einsum("cly,clyk->ck", shares, own))
