"""`traffic-simulation`: collision candidates and frequency over simulated years."""

from services.analyses.traffic_simulation.inputs import TrafficSimulationInputs
from services.analyses.traffic_simulation.report import traffic_simulation_report
from services.analyses.traffic_simulation.result import (
    TrafficSimulationResult,
)
from services.analyses.traffic_simulation.run import (
    run_traffic_simulation,
)
from services.contract.analysis import Analysis

TRAFFIC_SIMULATION = Analysis(
    id="traffic-simulation",
    title="Traffic simulation",
    description="Collision candidates and collision frequency, from years of ships sailing blind "
    "on their routes (Sormunen et al. 2015).",
    inputs=TrafficSimulationInputs,
    result=TrafficSimulationResult,
    run=run_traffic_simulation,
    report=traffic_simulation_report,
    example={"traffic": "gulf-of-finland", "years": 1},
)
