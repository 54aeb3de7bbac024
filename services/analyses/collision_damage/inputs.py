"""The inputs of `collision-damage`."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from models.studies.spill_method import DamageMethod

_LEAST_SIZE = 1e-6  # t or m; products of far smaller ones round to zero


class CollisionDamageInputs(DamageMethod):
    striking_mass_t: float = Field(
        gt=0, le=700_000, description="The striking ship's displacement."
    )
    struck_mass_t: float = Field(gt=0, le=700_000, description="The struck ship's displacement.")
    striking_speed_kn: float = Field(ge=0, le=60, description="Its speed at impact.")
    struck_speed_kn: float = Field(ge=0, le=60, description="Its speed at impact.")
    impact_angle_deg: float = Field(
        ge=0, le=180, description="Difference of the headings: 0 same direction, 180 head-on."
    )
    impact_location: float = Field(ge=0, le=1, description="0 at the stern, 1 at the bow.")
    bow_half_angle_deg: float = Field(
        gt=0,
        le=90,
        description="Half the striking bow's entrance angle: 17 for container and passenger "
        "ships, 20 for other dry cargo ships, 38 for tankers.",
    )
    struck_length_m: float = Field(gt=0, le=500, description="The struck ship's length.")
    struck_breadth_m: float = Field(gt=0, le=100, description="The struck ship's breadth.")
    struck_double_hull_width_m: float | None = Field(
        None, ge=0.1, le=10, description="MARPOL's minimum for a tanker of that size if left out."
    )

    @field_validator("striking_mass_t", "struck_mass_t", "struck_length_m", "struck_breadth_m")
    @classmethod
    def _is_a_ships(cls, size: float) -> float:
        if size < _LEAST_SIZE:
            raise ValueError("it is too small for a ship")
        return size

    @model_validator(mode="after")
    def _has_room_for_cargo(self) -> Self:
        if 2 * (self.struck_double_hull_width_m or 0) >= self.struck_breadth_m:
            raise ValueError("struck_double_hull_width_m must be under half of struck_breadth_m")
        return self
