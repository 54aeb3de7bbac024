"""A study's risk, shared out among its cases."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Arrays, Floats, Ints
from models.events.sources import Sources
from models.networks.inference import query
from models.networks.network import Network
from models.studies.oil_spill.case_states import spill_by_case, states_of
from models.studies.oil_spill.cases import WIDE, CandidateCases, CasePlaces, TrafficSample
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.risk import OilSpillStudy, spills_by_impact
from models.traffic.encounter_records import ENCOUNTER_TYPES

CAUSE, CAUSE_AT_ANCHOR = "collision", "collision_at_anchor"

_NEGLIGIBLE = 1e-12


def spills_if_struck(
    network: Network,
    sample: TrafficSample,
    parameters: OilSpillParameters,
    tables: Sequence[Arrays],
) -> tuple[Floats, Floats]:
    """[case, spill class]: the chance of each class, and that times its mean tonnes."""
    cases = states_of(sample, parameters.trade)
    chances, tonnes = spills_by_impact(parameters, tables)
    return spill_by_case(cases, network, chances), spill_by_case(cases, network, tonnes)


def sources_of(
    study: OilSpillStudy,
    sample: TrafficSample,
    places: CasePlaces,
    parameters: OilSpillParameters,
    tables: Sequence[Arrays],
    struck_under_way: float,
) -> Sources:
    """Candidates add up to the study as they are. Encounters are scaled to it, class by class,
    since its smoothed tables also hold cases that were never seen.
    """
    cases, risk = sample.cases, study.risk
    at_anchor = np.zeros(len(cases.weight), dtype=bool)
    if isinstance(cases, CandidateCases):
        at_anchor = cases.at_anchor
    struck = np.where(at_anchor, 1, struck_under_way or 1)
    weight = (cases.weight * (cases.radius == WIDE))[:, None]
    chances, tonnes = spills_if_struck(study.network, sample, parameters, tables)
    unseen = ~(weight * chances).any(axis=0)
    chances[:, unseen] = tonnes[:, unseen] = _NEGLIGIBLE

    def shared(totals: Floats, shares: Floats) -> Floats:
        return np.asarray(totals * shares / np.maximum(shares.sum(axis=0), np.finfo(float).tiny))

    spills = shared(risk.spills_per_year, weight * chances)
    no_spill = np.maximum(1 / struck - chances.sum(axis=1), _NEGLIGIBLE) * weight[:, 0]
    no_spill = shared(risk.collisions_per_year - risk.spills_per_year.sum(), no_spill)
    return Sources(
        lon=places.lon,
        lat=places.lat,
        sector=cases.sector,
        cause=np.where(at_anchor, CAUSE_AT_ANCHOR, CAUSE),
        situation=np.where(at_anchor, "at_anchor", np.array(ENCOUNTER_TYPES)[cases.encounter_type]),
        mmsi=places.tanker_mmsi,
        other_mmsi=places.other_mmsi,
        accidents_per_year=no_spill + spills.sum(axis=1),
        spills_per_year=spills,
        spill_t_per_year=shared(risk.spills_per_year * risk.class_means_t, weight * tonnes),
    )


def effective_count(group: Ints, shares: Floats) -> float:
    """How many groups of equal weight a sum is worth (Kish)."""
    sums = np.bincount(np.unique(group, return_inverse=True)[1], shares)
    return float(sums.sum() ** 2 / np.sum(sums**2)) if sums.any() else 0.0


def losses_per_year(study: OilSpillStudy, tables: Sequence[Arrays]) -> tuple[float, float]:
    """The laden tankers that burn or sink, and the cargo in them."""
    joint = query(study.network, ["tanker_deadweight", "ship_lost"]).probabilities[:, 0]
    struck = query(study.network, ["tanker_role"]).probabilities[1]
    per_year = float(study.risk.collisions_per_year) * struck * joint
    return float(per_year.sum()), float(per_year @ [t["lost_tonnes"].sum() for t in tables])
