"""The result of `chemical-spill-risk`."""

from pydantic import Field

from models.parameters import Strict
from models.studies.chemical_spill.metamodel import Refit
from services.contract.analysis import Result
from services.traffic.grid import Grid


class VolumeClass(Strict):
    min_m3: float
    max_m3: float | None = Field(description="Null for the open top class.")
    probability_given_spill: float
    annual_probability: float = Field(description="Of at least one such spill in a year.")
    return_period_years: float | None = Field(description="Of a spill of min_m3 or more.")


class ImpactModelFigures(Strict):
    spill_probability_given_collision: float
    expected_spill_m3_per_year: float


class ZoneFigures(Strict):
    hazard_factor: float
    expected_spill_m3_per_year: float
    hazard_weighted_m3_per_year: float


class ApproachFigures(Strict):
    """The chance of a spill, should the approach end in a collision."""

    double_hull_width_m: float
    with_location: float = Field(description="By Table 6: Eq. 9, or Eq. 10 if θ is not known.")
    without_location: float = Field(description="By Table 8.")
    refit_with_location: float | None
    refit_without_location: float | None


class Refits(Strict):
    """The metamodels fitted to this traffic. Null where it gave too few cases."""

    cases: int
    with_location: Refit | None
    without_location: Refit | None


class ChemicalSpillResult(Result):
    tanker_collisions_per_year: float = Field(
        description="In which a tanker of any kind is struck."
    )
    chemical_tanker_collisions_per_year: float = Field(description="Struck ones (Eq. 1).")
    spills_per_year: float
    annual_spill_probability: float = Field(description="Of at least one spill in a year.")
    expected_spill_m3_per_year: float = Field(description="Eq. 7.")
    hazard_weighted_m3_per_year: float = Field(description="Eq. 8.")
    collision_return_period_years: float = Field(description="Of a struck chemical tanker.")
    spill_return_period_years: float | None
    spill_probability_given_collision: float
    mean_spill_m3: float | None = Field(description="Of the collisions that spill.")
    mean_tanks_breached: float | None = Field(description="In those collisions.")
    mean_deadweight_t: float = Field(description="Of the struck chemical tankers.")
    cut_through_share: float = Field(description="Impacts that Eq. 2 takes past the far side.")
    spill_classes: list[VolumeClass]
    by_impact_model: dict[str, ImpactModelFigures]
    by_zone: dict[str, ZoneFigures]
    approach: ApproachFigures | None
    refits: Refits
    grid: Grid
