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
from services.analyses.oil_spill_risk.resolution import unresolved_interval, unresolved_yearly
from services.analyses.response_demand.demand import SampledDemand
from services.analyses.response_demand.inputs import ResponseDemandInputs
from services.analyses.response_demand.result import Demand, ResponseDemandResult
from services.contract.analysis import Context
from services.contract.ranges import Unresolved, interval_about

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
    study = area.study
    whole_draws = study.whole_draws or study.draws
    sampled = SampledDemand(
        spills,
        draws=_class_factors(study.risk, study.draws),
        whole_draws=_class_factors(study.risk, whole_draws),
        alternatives=_class_factors(study.risk, study.alternatives),
        largest_deadweight_t=max(t.deadweight_t for t in area.selection.sample.tankers),
        doubt=unresolved_yearly(area).get("annual_spill_probability"),
    )

    def demand(path: str, hour: float | None, in_sea_t: Floats, capacity_t: float | None) -> Demand:
        return Demand(
            hours=hour,
            expected_t_per_year=spills.per_year @ in_sea_t,
            curve=[
                sampled.exceedance(f"{path}.curve.{index}", in_sea_t - amount_t, amount_t)
                for index, amount_t in enumerate(sorted(inputs.amounts_t))
            ],
            required=[
                sampled.required(f"{path}.required.{index}", in_sea_t, years)
                for index, years in enumerate(inputs.return_periods_years)
            ],
            capacity=None
            if capacity_t is None
            else sampled.exceedance(f"{path}.capacity", in_sea_t - capacity_t, capacity_t),
        )

    exceeded = None
    if capacities_t:
        limits_t = np.array([capacities_t.get(hour, np.inf) for hour in hours])
        over_t = (spills.in_sea_t - limits_t).max(axis=1)
        exceeded = sampled.exceedance("capacity_exceeded", over_t, inputs.capacity_t)
    last_t = next((capacities_t[hour] for hour in reversed(hours) if hour in capacities_t), None)
    by_time = [
        demand(f"by_time.{index}", hour, spills.in_sea_t[:, index], capacities_t.get(hour))
        for index, hour in enumerate(hours)
    ]
    total_loss = demand("total_loss", None, spills.total_t, last_t)
    figures = {name: float(value) for name, value in _study_figures(study.risk).items()}
    intervals, ranges = (
        {name: interval_about(figures[name], drawn) for name, drawn in _study_figures(of).items()}
        for of in (study.draws, whole_draws)
    )
    yearly = unresolved_yearly(area)
    unresolved = [Unresolved(figure=n, reason=yearly[n]) for n in figures if n in yearly]
    unresolved += [*unresolved_interval(area), *sampled.unresolved]
    return ResponseDemandResult(
        by_time=by_time,
        total_loss=total_loss,
        capacity_exceeded=exceeded,
        **figures,
        intervals=intervals,
        ranges=ranges,
        warnings=area.warnings,
        unresolved=unresolved,
        monte_carlo_error={n: e for n, e in study.monte_carlo_error.items() if n in figures},
        provenance=area.provenance,
    )


def _study_figures(risk: SpillRisk) -> dict[str, Floats]:
    return {
        "annual_spill_probability": risk.headline["annual_spill_probability"],
        "tanker_collisions_per_year": risk.collisions_per_year,
    }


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
