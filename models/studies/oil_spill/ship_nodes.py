"""The variables that follow from a ship's type and size: mass, loading and bow (B.1.2, B.1.4)."""

from collections.abc import Iterable

import numpy as np

from models.arrays import Floats, Ints
from models.networks.classes import Classes
from models.networks.network import Node
from models.networks.tables import class_shares, even_quantiles
from models.ships.tank_layout import ballast_mass_t, lay_out_tanks
from models.ships.tanker import Tanker, estimate_tanker
from models.studies.oil_spill import states
from models.studies.oil_spill.cases import UNSTATED, TrafficSample
from models.studies.oil_spill.parameters import OilSpillParameters


def tankers_by_deadweight(sample: TrafficSample) -> list[tuple[Tanker, ...]]:
    """The fleet by class. A typical ship stands in for a class without one, at no probability."""
    return [
        tuple(sample.tankers[member] for member in members)
        or (estimate_tanker(deadweight_t=float(middle_t)),)
        for members, middle_t in zip(_members(sample), states.DEADWEIGHT_T.midpoints, strict=True)
    ]


def shares_by_deadweight(
    sample: TrafficSample, factors: Floats | float = 1.0
) -> list[tuple[float, ...] | None]:
    """Each of those tankers' share of its class's collisions. None where all count alike."""
    if sample.collision_weights is None:
        return [None] * len(states.DEADWEIGHT_T)
    weight = np.bincount(sample.cases.tanker, factors * sample.collision_weights)
    # Rounded, so that studies that differ by a common factor share their spill tables.
    return [
        tuple(np.round(weight[members] / weight[members].sum(), 9).tolist()) or None
        for members in _members(sample)
    ]


def _members(sample: TrafficSample) -> list[Ints]:
    index = states.DEADWEIGHT_T.index_of(np.array([t.deadweight_t for t in sample.tankers]))
    return [np.flatnonzero(index == state) for state in range(len(states.DEADWEIGHT_T))]


def ship_nodes(sample: TrafficSample, parameters: OilSpillParameters) -> list[Node]:
    fleets = zip(tankers_by_deadweight(sample), shares_by_deadweight(sample), strict=True)
    is_in_class = np.eye(len(states.TANKER_MASS_T))
    tanker_mass = np.stack(
        [
            np.average(
                is_in_class[states.TANKER_MASS_T.index_of(_masses_t(tankers, parameters))],
                axis=1,
                weights=shares,
            )
            for tankers, shares in fleets
        ]
    )
    forms = [getattr(parameters.hull_forms, name) for name in states.DETAILED_TYPES[1:]]
    bow_angles_deg = [parameters.hull_forms.tanker_bow_angle_deg, *(f.bow_angle_deg for f in forms)]
    bow = np.eye(len(states.BOW_ANGLES))[
        np.searchsorted(states.BOW_ANGLE_EDGES_DEG, bow_angles_deg)
    ]

    # Ships other than tankers are taken as laden (B.1.2).
    stated = sample.cases.loading != UNSTATED
    laden_share = (np.sum(sample.cases.loading == 0) + 1) / (stated.sum() + 2)
    if (weights := sample.collision_weights) is not None:
        laden_share = np.average(np.where(stated, sample.cases.loading == 0, 0.5), weights=weights)
    loading = np.array([[laden_share, 1 - laden_share], *[[1.0, 0.0]] * len(forms)])

    shortest_m = min(parameters.min_length_m, states.LENGTH_M.edges[1])
    lengths = Classes((shortest_m, *states.LENGTH_M.edges[1:]))
    length_m = lengths.stretched_to(sample.ship_length_m[sample.cases.other], weights).spread(
        even_quantiles(20)
    )
    mass_t = np.empty((len(lengths), len(states.DETAILED_TYPES), 2, length_m.shape[1]))
    for state, row_m in enumerate(length_m):
        # A small tanker's hull would leave no room for tanks, and any is in the lightest class.
        typical = (estimate_tanker(length_m=max(float(length), 50.0)) for length in row_m)
        mass_t[state, 0] = _masses_t(typical, parameters)
    for state, form in enumerate(forms, start=1):
        mass_t[:, state] = form.laden_mass_t(length_m)[:, None]

    return [
        Node(
            "tanker_mass",
            states.TANKER_MASS_T.labels,
            ("tanker_deadweight", "tanker_loading"),
            tanker_mass,
            "V3 Tanker mass",
            unit="t",
        ),
        Node(
            "other_mass",
            states.OTHER_MASS_T.labels,
            ("other_length", "other_type", "other_loading"),
            class_shares(mass_t, states.OTHER_MASS_T),
            "V9 Encountering ship's mass",
            unit="t",
        ),
        Node(
            "other_loading",
            states.LOADINGS,
            ("other_type",),
            loading,
            "V13 Encountering ship's loading condition",
        ),
        Node(
            "other_bow_angle",
            states.BOW_ANGLES,
            ("other_type",),
            bow,
            "V14 Encountering ship's bow entrance angle",
            unit="°",
        ),
    ]


def _masses_t(tankers: Iterable[Tanker], parameters: OilSpillParameters) -> Floats:
    """[loading, tanker]"""
    density_t_m3 = parameters.oil_density_t_m3
    return np.array(
        [
            (t.laden_mass_t, ballast_mass_t(t, lay_out_tanks(t, parameters.tanks), density_t_m3))
            for t in tankers
        ]
    ).T
