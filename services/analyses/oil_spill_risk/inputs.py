"""The inputs of `oil-spill-risk`."""

from typing import Self

from pydantic import Field, model_validator

from models.studies.oil_spill.accident_statistics import AccidentStatistics
from models.studies.oil_spill.controls import RiskControls
from models.studies.oil_spill.parameters import OilSpillParameters
from services.traffic.observed import TrafficInputs
from services.traffic.simulated import SimulationInputs


class OilSpillInputs(OilSpillParameters, TrafficInputs):
    """The traffic, and whatever should differ from the published study."""

    simulation: SimulationInputs | None = Field(
        None,
        description="Take the frequency of tanker collisions from this traffic simulation, in "
        "place of accident_statistics.",
    )
    controls: RiskControls | None = Field(None, description="Risk control options to try.")

    @model_validator(mode="after")
    def _one_collision_frequency(self) -> Self:
        statistics = self.accident_statistics
        # A result's resolved inputs spell out every default, and must run again as they are.
        is_partial = 0 < len(statistics.model_fields_set) < len(AccidentStatistics.model_fields)
        if self.simulation and (is_partial or statistics != AccidentStatistics()):
            raise ValueError("give either simulation or accident_statistics, not both")
        return self
