"""The alternative hypotheses and their weights (Tables A1, B7 and B8)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from models.networks.network import Node
from models.parameters import Strict, Weights, assumed, published


def _weights(title: str, models: str, *weights: float) -> Any:
    return published(
        weights,
        f"Weights of {models}.",
        title=title,
        source="Goerlandt & Montewka 2015, Tables A1, B7 and B8",
        min_length=len(weights),
        max_length=len(weights),
    )


_SPEED_MODELS = "M1 no evasion, M2 COWI 2011, M3 Lützen 2001, M4 Sormunen et al. 2015"


class HypothesisWeights(Strict):
    """How credible each alternative model is. Each list sums to 1."""

    ah1_encounter_radius: Weights = _weights(
        "AH1 Encounter radius", "M1 the narrow radius, M2 the wide one", 0.5, 0.5
    )
    ah2_other_impact_speed: Weights = _weights(
        "AH2 Impact speed of the encountering ship", _SPEED_MODELS, 0.1, 0.1, 0.1, 0.7
    )
    ah3_tanker_impact_speed: Weights = _weights(
        "AH3 Impact speed of the tanker", _SPEED_MODELS, 0.1, 0.1, 0.1, 0.7
    )
    ah4_impact_location: Weights = _weights(
        "AH4 Impact location", "M1 Rawson et al. 1998, M2 Samuelides et al. 2008", 0.25, 0.75
    )
    ah5_impact_angle: Weights = _weights(
        "AH5 Impact angle",
        "M1 no evasion, M2 Rawson et al. 1998, M3 Lützen 2001, M4 NRC 2001, M5 COWI 2011, "
        "M6 Samuelides et al. 2008",
        *(0.05, 0.2, 0.1, 0.2, 0.05, 0.4),
    )
    ah6_tanker_role: Weights = _weights(
        "AH6 Tanker striking or struck", "M1 Klanac et al. 2010, M2 IMO 2008", 0.5, 0.5
    )
    ah7_collision_frequency: Weights = _weights(
        "AH7 Tanker collision frequency", "M1 the first tanker share, M2 the second", 0.5, 0.5
    )
    ah8_damage_extent: Weights = _weights(
        "AH8 Damage extent", "M1 any bulkhead gives way, M2 at most two of each kind", 0.1, 0.9
    )
    ah9_oblique_impacts: Weights = _weights(
        "AH9 Oblique impacts", "M1 any angle can breach the hull, M2 only 36° to 144°", 0.2, 0.8
    )
    ah10_damage_model: Weights = assumed(
        (0.6, 0.3, 0.1),
        "Weights of M1 energy with the regression where it is valid, M2 energy alone, M3 MARPOL's "
        "statistics. Not in the paper, and only where no damage_model is named.",
        title="AH10 Damage model",
        min_length=3,
        max_length=3,
    )

    def nodes(self) -> list[Node]:
        """The paper's nine."""
        return [self.node(name) for name in _PUBLISHED]

    def node(self, name: str) -> Node:
        return hypothesis(name, type(self).model_fields[name].title or name, getattr(self, name))


def hypothesis(name: str, title: str, weights: Sequence[float]) -> Node:
    models = tuple(f"M{number + 1}" for number in range(len(weights)))
    return Node(name, models, (), np.array(weights) / np.sum(weights), title, role="hypothesis")


_PUBLISHED = list(HypothesisWeights.model_fields)[:9]


# fmt: off
_TABLE_C1 = (  # AH1 to AH9; a dot keeps the weights
    ".........",
    "1........", "2........", ".1.......", ".3.......", "..1......", "..3......",
    "...2.....", "...1.....", "....4....", "....5....", ".....2...", ".....1...",
    "......2..", "......1..", ".......1.", ".......2.", "........1", "........2",
    "111242211", "233151122",
)
# fmt: on
TEST_CASES = {
    f"C{number}": {
        name: f"M{model}" for name, model in zip(_PUBLISHED, row, strict=True) if model != "."
    }
    for number, row in enumerate(_TABLE_C1, start=1)
}
