"""The choices that every study of a tanker's side damage shares."""

from collections.abc import Collection
from typing import Literal, Self

from pydantic import Field, model_validator

from models.damage.rivals import DamageModels
from models.outflow.escalation import Escalation
from models.ships.tank_layout import TankCount, TankDesign, assumed_tank_plan
from models.ships.tank_plans import spread_plan_warnings
from models.ships.tanker import Tanker

_PARAMETERS_OF = {
    None: ("regression", "energy.", "crushing.", "damage_statistics."),
    "regression": ("regression.", "energy."),
    "energy": ("energy.", "crushing."),
    "statistical": ("energy.", "damage_statistics."),
}


class DamageMethod(DamageModels):
    preset: Literal["published"] | None = Field(
        None,
        description="`published` is the paper's method whole, with the figures of version 0.1.0.",
    )

    @model_validator(mode="after")
    def _keeps_the_papers_damage(self) -> Self:
        if self.preset and self.damage_model not in (None, "regression"):
            raise ValueError("the published method has only the regression as its damage_model")
        return self

    @property
    def damage_models(self) -> DamageModels:
        """Draw damages from this, which follows the preset."""
        own = {name: getattr(self, name) for name in DamageModels.model_fields}
        return DamageModels(**own | ({"damage_model": "regression"} if self.preset else {}))

    @property
    def method(self) -> str | None:
        """For a result's provenance."""
        if self.damage_models.damage_model == "regression":
            return None
        return f"damage by {self.damage_model or 'energy and the regression where valid'}"

    @property
    def unused_parameters(self) -> tuple[str, ...]:
        """How the names begin of those that have no part in the result."""
        used = _PARAMETERS_OF[self.damage_models.damage_model]
        every = ("regression.", "regression_", "crushing.", "damage_statistics.")
        return tuple(prefix for prefix in every if not prefix.startswith(used))


class SpillMethod(DamageMethod):
    escalation: Escalation = Escalation()

    @model_validator(mode="after")
    def _keeps_the_papers_spill(self) -> Self:
        if self.preset and self.escalation.share not in (0, Escalation().share):
            raise ValueError("the published method has no escalation: leave out one of them")
        return self

    @property
    def escalation_share(self) -> float:
        return 0.0 if self.preset else self.escalation.share

    def spread_counts(self, design: TankDesign) -> tuple[TankCount, ...]:
        """The tank counts that go by the usual plans, and not by the design's."""
        return () if self.preset else design.open_counts

    def tank_plan_warnings(self, tankers: Collection[Tanker], design: TankDesign) -> list[str]:
        if self.preset:
            return assumed_tank_plan(tankers, design)
        return spread_plan_warnings(tankers, design.open_counts)

    @property
    def method(self) -> str | None:
        if self.preset:
            return None
        escalation = " and escalation" if self.escalation_share else ""
        return f"{super().method or 'damage by regression'}, with usual tank plans{escalation}"

    @property
    def unused_parameters(self) -> tuple[str, ...]:
        return (*super().unused_parameters, *(["escalation."] if self.preset else []))
