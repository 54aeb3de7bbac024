"""The route formulas beside the simulated candidates of the same legs."""

import numpy as np

from models.traffic.encounter_records import ENCOUNTER_TYPES
from models.traffic.encounter_type import encounter_type
from models.traffic.simulation.departures import is_steady
from models.traffic.simulation.leg_formulas import formula_candidates
from models.traffic.simulation.yearly import yearly_mean, yearly_means
from services.analyses.traffic_simulation.result import FormulaComparison, RouteFormulas
from services.contract.analysis import Context
from services.traffic.simulated import SimulatedTraffic


def compare_with_formulas(traffic: SimulatedTraffic, context: Context) -> RouteFormulas | None:
    (pairs,) = context.map("Applying the route formulas", formula_candidates, [traffic.model])
    legs, candidates = pairs["legs"], traffic.candidates
    if not len(legs):
        return None
    kinds = np.column_stack([legs[:, 0], legs[:, 2], encounter_type(pairs["angle_deg"])])
    groups, pair_group = np.unique(kinds, axis=0, return_inverse=True)
    group_of = {}
    for (*one, other_route, other_leg), group in zip(
        legs.tolist(), pair_group.ravel(), strict=True
    ):
        group_of[*one, other_route, other_leg] = group_of[other_route, other_leg, *one] = group
    striking, struck = candidates.striking, candidates.struck
    met_on = zip(striking.route, striking.leg, struck.route, struck.leg, strict=True)
    member = np.fromiter((group_of.get(pair, -1) for pair in met_on), np.int64)
    year, member = candidates.year[member >= 0], member[member >= 0]
    ones = np.ones(len(year))
    formula = np.bincount(pair_group.ravel(), pairs["candidates_per_year"])
    simulated, error = yearly_means(member, len(groups), year, ones, traffic.years)
    total, total_error = yearly_mean(year, ones, traffic.years)
    lanes = [route.properties for route in traffic.model.features]
    steady = [all(map(is_steady, lane.streams)) for lane in lanes]
    comparisons = [
        FormulaComparison.model_validate(
            {
                "routes": (lanes[route].name, lanes[other].name),
                "encounter_type": ENCOUNTER_TYPES[encounter],
                "formula": formula[row],
                "simulated": simulated[row],
                "monte_carlo_error": error[row],
                "steady_traffic": steady[route] and steady[other],
            }
        )
        for row, (route, other, encounter) in enumerate(groups)
    ]
    return RouteFormulas(
        formula=formula.sum(),
        simulated=total,
        monte_carlo_error=total_error,
        by_routes=sorted(comparisons, key=lambda comparison: -comparison.formula),
    )
