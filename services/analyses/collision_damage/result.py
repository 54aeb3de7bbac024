"""The result of `collision-damage`."""

from pydantic import Field

from services.contract.analysis import Result


class CollisionDamageResult(Result):
    damage_length_m: float = Field(description="Along the struck hull.")
    penetration_m: float = Field(description="Into the struck hull, square to its side.")
    damage_direction: float = Field(description="Share of the length forward of the impact (θ).")
    damage_aft_m: float = Field(description="Aft end of the damage, from the stern.")
    damage_fore_m: float = Field(description="Fore end of the damage, from the stern.")
