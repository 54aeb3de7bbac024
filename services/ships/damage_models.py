"""What a result says of the damage models behind it."""

from pydantic import Field

from models.damage.rivals import DamageModelName, DrawnDamage
from models.parameters import Strict
from services.contract.provenance import Provenance

_TITLES: dict[DamageModelName, str] = {
    "regression": "the regression of van de Wiel & van Dorp (2011)",
    "energy": "the energy that the hulls absorb",
    "statistical": "MARPOL's damage statistics",
}


class DamageModelUsed(Strict):
    name: DamageModelName
    weight: float = Field(description="The mean over the impacts.")


def models_used(drawn: DrawnDamage) -> list[DamageModelUsed]:
    """Those with any weight, the weightiest first."""
    used = [DamageModelUsed(name=name, weight=w.mean()) for name, w in drawn.weights.items()]
    return sorted((model for model in used if model.weight > 1e-9), key=lambda model: -model.weight)


def models_in_words(models: list[DamageModelUsed]) -> str:
    """A result of 0.1.0 names none, and is the regression's."""
    if len(models) < 2:
        return _TITLES[models[0].name if models else "regression"]
    return " and ".join(f"{_TITLES[m.name]}, with a weight of {m.weight:.2g}" for m in models)


def without_unused(provenance: Provenance, prefixes: tuple[str, ...]) -> Provenance:
    used = [p for p in provenance.parameters if not p.name.startswith(prefixes)]
    return provenance.model_copy(update={"parameters": used})
