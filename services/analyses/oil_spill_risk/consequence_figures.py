"""What the damage models and the loss of whole ships make of an area study."""

from models.networks.hypotheses import combine
from models.studies.oil_spill.case_risk import losses_per_year
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.risk import OilSpillStudy, SpillRisk
from services.analyses.oil_spill_risk.area_study import AreaStudy
from services.analyses.oil_spill_risk.result import DamageModelFigures, EscalationFigures

_AH10_MODELS = ("energy_and_regression", "energy", "statistical")


def damage_model_figures(
    study: OilSpillStudy, parameters: OilSpillParameters
) -> list[DamageModelFigures]:
    risk = study.risk
    if name := parameters.damage_models.damage_model:
        return [_figures(name, 1, risk)]
    weights = study.network["ah10_damage_model"].table
    if_struck = combine(study.network, ["ah10_damage_model"], "spill_if_struck", {}).possible[:, 1:]
    struck = risk.given_collision.sum() / ((weights @ if_struck).sum() or 1)
    return [
        _figures(
            name, weight, SpillRisk(risk.collisions_per_year, struck * own, risk.class_means_t)
        )
        for name, weight, own in zip(_AH10_MODELS, weights, if_struck, strict=True)
    ]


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


def _figures(name: str, weight: float, risk: SpillRisk) -> DamageModelFigures:
    return DamageModelFigures(
        name=name,
        weight=weight,
        annual_spill_probability=float(risk.headline["annual_spill_probability"]),
        expected_spill_t_per_year=float(risk.headline["expected_spill_t_per_year"]),
    )
