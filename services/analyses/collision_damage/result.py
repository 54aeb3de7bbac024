"""The result of `collision-damage`."""

from pydantic import Field

from services.contract.analysis import Result
from services.ships.damage_models import DamageModelUsed

_RANGE = "From 5 to 95 %. Null for the regression, whose scatter is left out."


class CollisionDamageResult(Result):
    damage_length_m: float = Field(description="Along the struck hull: the median.")
    penetration_m: float = Field(
        description="Into the struck hull, square to its side: the median."
    )
    damage_direction: float = Field(description="Share of the length forward of the impact (θ).")
    damage_aft_m: float = Field(description="Aft end of the damage, from the stern.")
    damage_fore_m: float = Field(description="Fore end of the damage, from the stern.")
    damage_length_range_m: tuple[float, float] | None = Field(None, description=_RANGE)
    penetration_range_m: tuple[float, float] | None = Field(None, description=_RANGE)
    collision_energy_mj: float | None = Field(
        None, description="What the hulls absorb, by Pedersen & Zhang (1998)."
    )
    perpendicular_energy_mj: float | None = Field(
        None, description="The part square to the struck side."
    )
    double_hull_width_m: float | None = Field(None, description="As given, or MARPOL's minimum.")
    inner_hull_breach_probability: float | None = Field(
        None, description="That the damage is deeper than that, wherever the cargo tanks lie."
    )
    damage_models: list[DamageModelUsed] = Field([], description="Those that had any weight.")
