"""Everything about the study that a caller can replace."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from models.impact.catalogue import ImpactModels
from models.parameters import Probability, assumed, published
from models.ships.brown_2002 import HullForms
from models.ships.bunker_tanks import BunkerDesign
from models.ships.tank_layout import TankDesign
from models.studies.oil_spill.accident_statistics import AccidentStatistics
from models.studies.oil_spill.hypotheses import HypothesisWeights
from models.studies.oil_spill.trade import Trade
from models.studies.spill_method import SpillMethod

_PAPER = "Goerlandt & Montewka 2015"
_Radius = Annotated[float, Field(gt=0, le=5)]


class OilSpillParameters(SpillMethod):
    accident_statistics: AccidentStatistics = AccidentStatistics()
    min_length_m: float = assumed(
        50.0, "Shorter ships are left out, as small craft.", ge=10, le=300
    )
    radii_nm: tuple[_Radius, _Radius] = published(
        (0.5, 1.0), "The narrow and the wide encounter radius (AH1).", source=f"{_PAPER}, B.2"
    )
    struck_probabilities: tuple[Probability, Probability] = published(
        (0.5, 0.8),
        "Two estimates (AH6) of the chance that the tanker is the struck ship.",
        source=f"{_PAPER}, Table B7",
    )
    oil_density_kg_m3: float = published(
        900.0, "Of cargo and bunkers.", source=f"{_PAPER}, B.5.2", ge=600, le=1100
    )
    smoothing_encounters: float = assumed(
        4.0,
        "Imagined encounters that draw each row of a table towards a coarser one.",
        gt=0,
        le=1e4,
    )
    min_samples_per_state: int = Field(
        512,
        ge=64,
        le=65_536,
        description="Sampled impacts for each row of the spill tables. Large fleets get more.",
    )
    seed: int = Field(0, ge=0, lt=2**63, description="The same seed gives the same numbers.")
    hypothesis_weights: HypothesisWeights = HypothesisWeights()
    trade: Trade = Trade()
    impact_models: ImpactModels = ImpactModels()
    hull_forms: HullForms = HullForms()
    tanks: TankDesign = TankDesign()
    bunkers: BunkerDesign = BunkerDesign()

    @model_validator(mode="after")
    def _narrow_radius_first(self) -> Self:
        if self.radii_nm[0] > self.radii_nm[1]:
            raise ValueError("radii_nm must give the narrow radius first")
        return self

    @property
    def struck_probability(self) -> float:
        """Weighed over AH6."""
        weights = self.hypothesis_weights.ah6_tanker_role
        return float(np.average(self.struck_probabilities, weights=weights))

    @property
    def oil_density_t_m3(self) -> float:
        return self.oil_density_kg_m3 / 1000
