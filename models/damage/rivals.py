"""Three rival models of the damage to a tanker's side, behind one interface."""

from dataclasses import dataclass, fields, replace
from typing import Literal

import numpy as np
from pydantic import Field
from scipy.special import ndtr, ndtri

from models.arrays import Floats, Numbers
from models.damage.crushing import Crushing, Resistance, reach_m
from models.damage.imo_2003 import SideDamageExtent
from models.damage.pedersen_zhang_1998 import Body, CollisionEnergy, RigidBodyImpact
from models.damage.regression_weight import regression_validity
from models.damage.van_de_wiel_2011 import Damage, DamageRegression, Impacts
from models.parameters import Probability, Strict, assumed

DamageModelName = Literal["regression", "energy", "statistical"]
QUANTILES = 3  # that a damage takes: of its depth, of its length, and of the choice of model

ANY_LENGTH_M = 100.0  # the striking ship's size cancels out of the energy
_FURTHEST_DEVIATIONS = 3
# The regression's three classes of bow, and the half angles between which the default goes evenly.
_BOW_HALF_ANGLES_DEG = (17.0, 20.0, 23.0)


@dataclass(frozen=True)
class StruckHull:
    length_m: Numbers
    breadth_m: Numbers
    side_width_m: Numbers  # of the double hull


@dataclass(frozen=True)
class DrawnDamage:
    damage: Damage
    energy: CollisionEnergy
    weights: dict[DamageModelName, Floats]  # of each model, for each impact


def deviations(quantile: Numbers) -> Floats:
    """A normal variate, cut off so that no scatter makes a tap a crash."""
    beyond = ndtr(-_FURTHEST_DEVIATIONS)
    return np.asarray(ndtri(beyond + (1 - 2 * beyond) * quantile))


class DamageModels(Strict):
    damage_model: DamageModelName | None = Field(
        None,
        description="`regression` is van de Wiel & van Dorp (2011) as published, `energy` follows "
        "from what the hulls absorb, and `statistical` is MARPOL's, whatever the impact. If left "
        "out, `energy`, with weight on the regression where that is valid.",
    )
    regression: DamageRegression = DamageRegression()
    regression_weight: Probability = assumed(
        0.5, "Of the regression, where it is wholly valid and no damage_model is given."
    )
    regression_scatter: float = assumed(
        0.35,
        "Of the logarithms of its depth and length, unless it is asked for by name. The fit leaves "
        "three tenths of their variance unexplained.",
        ge=0,
        le=2,
    )
    energy: RigidBodyImpact = RigidBodyImpact()
    crushing: Crushing = Crushing()
    damage_statistics: SideDamageExtent = SideDamageExtent()

    def draw_damage(self, impacts: Impacts, hull: StruckHull, quantiles: Floats) -> DrawnDamage:
        """`quantiles` has QUANTILES rows, which broadcast with the impacts. At 0.5, the median."""
        energy = self.energy.energy(
            Body(impacts.striking_mass_t, ANY_LENGTH_M, ANY_LENGTH_M, impacts.striking_speed_kn),
            Body(impacts.struck_mass_t, hull.length_m, hull.breadth_m, impacts.struck_speed_kn),
            impacts.angle_deg,
            impacts.location,
        )
        whole = np.ones(np.broadcast(energy.perpendicular_mj, quantiles[0]).shape)
        if self.damage_model == "regression":
            damage = self.regression.damage(impacts, hull.length_m, hull.breadth_m)
            return DrawnDamage(_broadcast(damage, whole), energy, {"regression": whole})
        if self.damage_model == "statistical":
            damage = self.statistical_damage(impacts.location, hull, quantiles)
            return DrawnDamage(_broadcast(damage, whole), energy, {"statistical": whole})

        resistance = self.crushing.resistance(
            hull.length_m, hull.side_width_m, impacts.striking_mass_t, impacts.bow_half_angle_deg
        )
        by_energy = self._by_energy(impacts, hull, energy, resistance, quantiles)
        if self.damage_model == "energy":
            return DrawnDamage(_broadcast(by_energy, whole), energy, {"energy": whole})
        central = self._smooth_regression(impacts, hull)
        needed_mj = resistance.energy_mj(central.penetration_m)
        validity = regression_validity(impacts, hull.length_m, energy.perpendicular_mj, needed_mj)
        weight = self.regression_weight * validity * whole
        depth, length = (np.exp(self.regression_scatter * deviations(q)) for q in quantiles[:2])
        length_m = length * central.length_m
        by_regression = _within(
            hull,
            impacts.location,
            depth * central.penetration_m,
            (1 - central.direction) * length_m,
            central.direction * length_m,
        )
        is_chosen = quantiles[2] < weight
        damage = Damage(
            *(
                np.where(is_chosen, getattr(by_regression, f.name), getattr(by_energy, f.name))
                for f in fields(Damage)
            )
        )
        return DrawnDamage(damage, energy, {"regression": weight, "energy": 1 - weight})

    def statistical_damage(self, location: Numbers, hull: StruckHull, quantiles: Floats) -> Damage:
        """Centred on the impact."""
        depth_m = hull.breadth_m * self.damage_statistics.penetration.quantile(quantiles[0])
        half_m = hull.length_m * self.damage_statistics.length.quantile(quantiles[1]) / 2
        return _within(hull, location, depth_m, half_m, half_m)

    def _by_energy(
        self,
        impacts: Impacts,
        hull: StruckHull,
        energy: CollisionEnergy,
        resistance: Resistance,
        quantiles: Floats,
    ) -> Damage:
        inward, along = (np.exp(self.crushing.scatter * deviations(q)) for q in quantiles[:2])
        depth_m = resistance.depth_m(inward * np.maximum(energy.perpendicular_mj, 0))
        depth_m = np.minimum(depth_m, hull.breadth_m)
        dragging_mj = along * np.maximum(energy.dragging_mj, 0)
        aft_m, fore_m = reach_m(resistance, depth_m, dragging_mj, impacts.angle_deg)
        return _within(hull, impacts.location, depth_m, aft_m, fore_m)

    def _smooth_regression(self, impacts: Impacts, hull: StruckHull) -> Damage:
        """Without the steps between its classes of bow."""
        sharpest = replace(impacts, bow_half_angle_deg=_BOW_HALF_ANGLES_DEG[0])
        damage = self.regression.damage(sharpest, hull.length_m, hull.breadth_m)
        length, depth = (
            np.interp(impacts.bow_half_angle_deg, _BOW_HALF_ANGLES_DEG, factors / factors[0])
            for factors in self.regression.bow_factors(np.array(_BOW_HALF_ANGLES_DEG))
        )
        return replace(
            damage, length_m=length * damage.length_m, penetration_m=depth * damage.penetration_m
        )


def _within(
    hull: StruckHull, location: Numbers, depth_m: Floats, aft_m: Floats, fore_m: Floats
) -> Damage:
    """From how far it reaches aft and forward of the impact, and no further than the ship."""
    impact_m = np.asarray(location * hull.length_m)
    aft_m, fore_m = np.minimum(aft_m, impact_m), np.minimum(fore_m, hull.length_m - impact_m)
    length_m = aft_m + fore_m
    return Damage(
        length_m=length_m,
        penetration_m=np.minimum(depth_m, hull.breadth_m),
        direction=np.where(length_m > 0, fore_m / np.maximum(length_m, 1e-300), 0.5),
        impact_m=impact_m,
        aft_m=impact_m - aft_m,
        fore_m=np.minimum(impact_m + fore_m, hull.length_m),
    )


def _broadcast(damage: Damage, like: Floats) -> Damage:
    return Damage(*(getattr(damage, field.name) * like for field in fields(Damage)))
