"""What the damage models and the loss of whole ships make of an area study."""

import numpy as np

from models.networks.inference import query
from models.studies.oil_spill.case_risk import losses_per_year
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.risk import spills_by_impact
from models.studies.oil_spill.spill_nodes import SPILL_PARENTS
from services.analyses.oil_spill_risk.area_study import AreaStudy
from services.analyses.oil_spill_risk.result import DamageModelFigures, EscalationFigures

_AH10_MODELS = ("energy_and_regression", "energy", "statistical")


def damage_model_figures(area: AreaStudy) -> list[DamageModelFigures]:
    assert area.basis
    parameters, network = area.basis.parameters, area.study.network
    if named := parameters.damage_models.damage_model:
        headline = area.study.risk.headline
        figures = {n: float(headline[n]) for n in headline if n in DamageModelFigures.model_fields}
        return [DamageModelFigures(name=named, weight=1, **figures)]
    struck_per_year = parameters.struck_probability * area.study.risk.collisions_per_year
    impacts_per_year = struck_per_year * query(network, SPILL_PARENTS).probabilities
    rows, weights = [], parameters.hypothesis_weights
    for name, weight, alone in zip(_AH10_MODELS, weights.ah10_damage_model, np.eye(3), strict=True):
        own = weights.model_copy(update={"ah10_damage_model": tuple(alone)})
        tables = spills_by_impact(
            parameters.model_copy(update={"hypothesis_weights": own}), area.tables
        )
        spills, tonnes = (np.sum(impacts_per_year * table.sum(axis=-1)) for table in tables)
        rows.append(
            DamageModelFigures(
                name=name,
                weight=weight,
                annual_spill_probability=-np.expm1(-spills),
                expected_spill_t_per_year=tonnes,
            )
        )
    return rows


def escalation_figures(area: AreaStudy, parameters: OilSpillParameters) -> EscalationFigures | None:
    if not parameters.escalation_share:
        return None
    ships, tonnes = losses_per_year(area.study, area.tables)
    low, _, high = parameters.escalation.shares.tolist()
    return EscalationFigures(
        share=parameters.escalation_share,
        share_range=(low, high),
        ships_lost_per_year=ships,
        expected_spill_t_per_year=tonnes,
    )
