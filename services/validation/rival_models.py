"""The damage models that stand side by side in the comparisons."""

from typing import Literal

from models.damage.rivals import DamageModelName

Model = DamageModelName | Literal["default"]
MODELS: tuple[Model, ...] = ("regression", "energy", "statistical", "default")


def damage_model(model: Model) -> DamageModelName | None:
    return None if model == "default" else model
