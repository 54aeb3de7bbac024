"""The inputs of `chemical-spill-risk`."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from models.impact.catalogue import ImpactModels
from models.parameters import Strict, published
from models.ships.brown_2002 import HullForms
from models.ships.double_hull import side_width_m
from models.studies.chemical_spill.cargo import ChemicalCargo
from models.studies.chemical_spill.consequences import (
    ConsequenceModel,
)
from models.studies.chemical_spill.metamodel import Metamodels
from services.areas.hazard_zones import HazardZone
from services.traffic.simulated import SimulationInputs

_WHOLE_MODELS = list(ImpactModels().whole())


class Approach(Strict):
    """One ship about to strike a chemical tanker. Give the tanker's deadweight or double hull."""

    striking_length_m: float = Field(gt=0, le=500)
    striking_speed_kn: float = Field(ge=0, le=60, description="On approach.")
    struck_deadweight_t: float | None = Field(None, gt=0, le=600_000)
    double_hull_width_m: float | None = Field(None, gt=0, le=10)
    beside_tanks: bool | None = Field(None, description="Whether it will hit there, if known (θ).")

    @model_validator(mode="after")
    def _one_of_the_two(self) -> Self:
        if (self.struck_deadweight_t is None) == (self.double_hull_width_m is None):
            raise ValueError("give one of struck_deadweight_t and double_hull_width_m")
        return self

    @property
    def hull_width_m(self) -> float:
        return self.double_hull_width_m or float(side_width_m(self.struck_deadweight_t or 0))


class ChemicalSpillInputs(SimulationInputs):
    """The traffic, and whatever should differ from the published study."""

    impact_model: str = published(
        "sormunen_2015",
        f"The one behind the main figures and the map: {', '.join(_WHOLE_MODELS)}.",
        source="Sormunen et al. 2015",
    )
    zones: tuple[HazardZone, ...] | None = Field(
        None,
        description="Parts of the sea with a cargo of their own. If left out there are none, "
        "except for the paper's eastern zone in the Gulf of Finland.",
    )
    approach: Approach | None = Field(None, description="A case to put to the metamodels.")
    cargo: ChemicalCargo = ChemicalCargo()
    consequences: ConsequenceModel = ConsequenceModel()
    metamodels: Metamodels = Metamodels()
    impact_models: ImpactModels = ImpactModels()
    hull_forms: HullForms = HullForms()

    @field_validator("impact_model")
    @classmethod
    def _is_known(cls, name: str) -> str:
        if name not in _WHOLE_MODELS:
            raise ValueError(f"it must be one of {', '.join(_WHOLE_MODELS)}")
        return name
