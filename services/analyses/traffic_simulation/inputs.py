"""The inputs of `traffic-simulation`."""

from pydantic import Field

from services.traffic.ais_export import AisExport
from services.traffic.simulated import SimulationInputs


class TrafficSimulationInputs(SimulationInputs):
    max_candidates: int = Field(
        100, ge=0, le=100_000, description="How many to list. The figures count them all."
    )
    ais_export: AisExport | None = Field(None, description="Also write the traffic as AIS.")
