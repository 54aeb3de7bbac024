"""The simulation against the closed-form route formulas."""

from collections.abc import Iterator

import numpy as np

from models.traffic.simulation.formula_cases import FORMULA_CASES
from models.traffic.simulation.yearly import yearly_mean
from services.traffic.simulated import SimulationInputs, simulate_traffic
from services.validation.bench import Bench
from services.validation.comparison import CLOSED_FORM, Comparison, Paper, Tolerance, within

_PAPER = Paper("traffic-simulation", "Pedersen 1995")
_TRAFFIC_FACTOR = 10  # a hundred times the candidates for ten times the work


def comparisons(bench: Bench) -> Iterator[Comparison]:
    for case in FORMULA_CASES:
        model = case.model(lon=25, lat=60, course_deg=45, traffic_factor=_TRAFFIC_FACTOR)
        traffic = simulate_traffic(SimulationInputs(traffic=model, years=50), bench)
        weights = np.full(len(traffic.candidates), _TRAFFIC_FACTOR**-2)
        mean, error = yearly_mean(traffic.candidates.year, weights, traffic.years)
        yield _PAPER.figure(
            "route formulas",
            f"Candidates a year at 60° N, {case.name}",
            case.candidates_per_year,
            mean,
            Tolerance(f"3 standard errors, ±{3 * error:.2g}", within(3 * error).allows),
            kind=CLOSED_FORM,
        )
