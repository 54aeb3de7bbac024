"""From the inputs of `response-demand` to its result."""

import numpy as np

from models.arrays import Floats
from models.errors import InputError
from models.networks.inference import query
from models.outflow.side_opening import FINAL_S, PUBLISHED_HOURS
from models.studies.oil_spill.response import OutflowTask, Spills, sample_outflows, weigh_spills
from models.studies.oil_spill.risk import SpillRisk
from models.studies.oil_spill.spill_nodes import CAN_BREACH, SPILL_PARENTS
from services.analyses.oil_spill_risk.area_study import AreaStudy, study_area
from services.analyses.oil_spill_risk.result import INTERVAL_SHARES, envelope, interval
from services.analyses.response_demand.inputs import ResponseDemandInputs
from services.analyses.response_demand.result import (
    Demand,
    Exceedance,
    RequiredCapacity,
    ResponseDemandResult,
)
from services.contract.analysis import Context

_WARNING = (
    "Partial outflow is for a calm sea, an upright ship at a steady draught, and openings whose "
    "height follows IMO's statistics whatever the impact. Waves, list and later failure of the "
    "hull release more; total_loss assumes that they empty every breached tank. No oil is "
    "recovered, weathers or takes up water. This informs a decision and is no verdict."
)


def run_response_demand(inputs: ResponseDemandInputs, context: Context) -> ResponseDemandResult:
    area = study_area(inputs, context, caveat=_WARNING)
    capacities_t = {step.hours: step.capacity_t for step in inputs.capacity_by_time or ()}
    hours = [*sorted({*PUBLISHED_HOURS, *(h for h in capacities_t if h)}), None]
    if inputs.capacity_t is not None:
        capacities_t = dict.fromkeys(hours, inputs.capacity_t)
    spills = _sample_spills(area, inputs, hours, context)
    draws, alternatives = (
        _class_factors(area.study.risk, other)
        for other in (area.study.draws, area.study.alternatives)
    )

    def required(in_sea_t: Floats, years: float) -> RequiredCapacity:
        return RequiredCapacity(
            return_period_years=years,
            capacity_t=spills.amount_at(in_sea_t, years),
            capacity_t_interval=spills.amounts_at(in_sea_t, years, draws, INTERVAL_SHARES),
            capacity_t_envelope=spills.amounts_at(in_sea_t, years, alternatives, (0, 1)),
        )

    def exceedance(over: Floats, amount_t: float | None) -> Exceedance:
        probability, error = spills.annual_probability(over > 0)
        rate = float(spills.per_year @ (over > 0))
        return Exceedance(
            amount_t=amount_t,
            annual_probability=probability,
            annual_probability_interval=interval(-np.expm1(-spills.rates(over > 0, draws))),
            annual_probability_envelope=envelope(-np.expm1(-spills.rates(over > 0, alternatives))),
            monte_carlo_error=error,
            return_period_years=1 / rate if rate else None,
        )

    def demand(hour: float | None, in_sea_t: Floats, capacity_t: float | None) -> Demand:
        return Demand(
            hours=hour,
            expected_t_per_year=spills.per_year @ in_sea_t,
            curve=[exceedance(in_sea_t - t, t) for t in sorted(inputs.amounts_t)],
            required=[required(in_sea_t, years) for years in inputs.return_periods_years],
            capacity=None if capacity_t is None else exceedance(in_sea_t - capacity_t, capacity_t),
        )

    limits_t = np.array([capacities_t.get(hour, np.inf) for hour in hours])
    last_t = next((capacities_t[hour] for hour in reversed(hours) if hour in capacities_t), None)
    exceeded = exceedance((spills.in_sea_t - limits_t).max(axis=1), inputs.capacity_t)
    errors = {"annual_spill_probability": area.study.monte_carlo_error["annual_spill_probability"]}
    return ResponseDemandResult(
        by_time=[
            demand(h, spills.in_sea_t[:, i], capacities_t.get(h)) for i, h in enumerate(hours)
        ],
        total_loss=demand(None, spills.total_t, last_t),
        capacity_exceeded=exceeded if capacities_t else None,
        annual_spill_probability=area.study.risk.headline["annual_spill_probability"],
        warnings=area.warnings,
        monte_carlo_error=errors,
        provenance=area.provenance,
    )


def _class_factors(risk: SpillRisk, others: SpillRisk) -> Floats:
    """[version, spill class]: the yearly rates of `others` over those of `risk`."""
    rates = risk.spills_per_year
    return np.asarray(others.spills_per_year.reshape(-1, len(rates)) / np.where(rates, rates, 1))


def _sample_spills(
    area: AreaStudy, inputs: ResponseDemandInputs, hours: list[float | None], context: Context
) -> Spills:
    network, risk, weights = area.study.network, area.study.risk, inputs.hypothesis_weights
    if_struck = query(network, ["tanker_deadweight", "spill_if_struck"]).probabilities[:, 1:]
    if not risk.spills_per_year.any():
        raise InputError(
            "With these inputs no collision spills oil, so there is no demand to size."
        )
    per_year = if_struck * risk.spills_per_year.sum() / if_struck.sum()
    breach = np.average(CAN_BREACH, axis=1, weights=weights.ah9_oblique_impacts)
    impacts = query(network, SPILL_PARENTS).probabilities * breach[:, None, None]
    tasks = {
        int(deadweight): OutflowTask(
            ships=area.ships[deadweight],
            impact_probability=impacts[deadweight],
            limited_extent_weight=weights.ah8_damage_extent[1],
            hydraulics=inputs.hydraulics,
            openings=inputs.openings,
            times_s=tuple(FINAL_S if hour is None else 3600 * hour for hour in hours),
        )
        for deadweight in np.flatnonzero(per_year.any(axis=1))
    }
    samples = context.map("Following outflows", sample_outflows, list(tasks.values()))
    by_class = dict(zip(tasks, samples, strict=True))
    return weigh_spills(by_class, per_year, risk.class_means_t, len(hours))
