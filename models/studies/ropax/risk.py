"""One reading's risk per collision, and the influence analysis around it (Eq. 16, §5.3)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from pydantic import Field, PositiveFloat

from models.arrays import Floats
from models.parameters import Probability, Strict, assumed, published
from models.stopping import check_point
from models.studies.ropax.collisions import SampledCollisions
from models.studies.ropax.parameters import AngleRange, DeadShip
from models.studies.ropax.survival import RATES, Survival, at_least_n

_TABLE_8 = "Montewka et al. 2014, Table 8"


class Influence(Strict):
    """What the band varies, beside each stability condition, evacuation time and angle's shape."""

    wider_significant_angles_deg: AngleRange = published(
        (20.0, 160.0), "The other range of significant angles.", source=_TABLE_8
    )
    damage_speed_factors: tuple[PositiveFloat, ...] = published(
        (1.0, 1.4 / 1.2),
        "On the speed of significant damage.",
        source=_TABLE_8,
        min_length=1,
        max_length=5,
    )
    separation_speed_factors: tuple[PositiveFloat, ...] = assumed(
        (1 / 1.2, 1.0, 1.4 / 1.2),
        "On the speed that decides separation. The paper has three versions, and prints none.",
        min_length=1,
        max_length=5,
    )
    machinery_damaged: tuple[Probability, ...] = published(
        (0.1, 0.16, 0.25), "Its probability.", source=_TABLE_8, min_length=1, max_length=5
    )


class Probabilities(Strict):
    """Each step of the chain, given a collision unless it says otherwise."""

    inner_hull_rupture: float
    significant_damage: float
    ships_separated: float
    machinery_damaged: float
    capsize_in_band: float = Field(description="Given flooding.")
    capsize_by_flooding: float
    capsize_as_dead_ship: float
    loss_of_life_in_flooding: float = Field(
        description="Given a capsize, in the sea's usual waves."
    )
    loss_of_life_as_dead_ship: float = Field(description="Given a capsize.")
    loss_of_life: float


@dataclass(frozen=True)
class ReadingRisk:
    collisions: SampledCollisions
    survival: Survival

    @cached_property
    def _machinery_damaged(self) -> Floats:
        return self._machinery_under(self.survival.parameters.dead_ship)

    def _machinery_under(self, dead: DeadShip) -> Floats:
        """Eq. 13, for each replicate."""
        ruptured = self.collisions.ruptured.mean(axis=1)
        return np.asarray(
            dead.machinery_share * (ruptured + (1 - ruptured) * dead.failure_without_rupture)
        )

    @cached_property
    def _open(self) -> Floats:
        return self.collisions.open_to_flooding(
            self.survival.reading, self.survival.parameters.flooding
        )

    @cached_property
    def _in_band(self) -> Floats:
        return self.survival.in_band(self.survival.parameters.flooding.stability)

    @cached_property
    def rate_curves(self) -> Floats:
        """[replicate, rate]: P(capsize and at least that fatality rate | collision)."""
        survival = self.survival
        dead_ship = survival.dead_ship_capsize_probability * survival.disabled(survival.evacuations)
        flooded = survival.flooded(self._in_band, survival.evacuations)
        return np.outer(self._open, flooded) + np.outer(self._machinery_damaged, dead_ship)

    @property
    def fatalities_per_collision(self) -> Floats:
        """For each replicate."""
        people = self.survival.parameters.people_on_board
        return np.asarray(
            np.trapezoid(self.rate_curves, RATES) * (people.low + people.mode + people.high) / 3
        )

    def at_least(self, fatalities: Floats) -> Floats:
        """[replicate, fatalities], given a collision."""
        people = self.survival.parameters.people_on_board
        return np.array([at_least_n(curve, people, fatalities) for curve in self.rate_curves])

    def flooding_step(self, fatalities: Floats) -> Floats:
        """What one more sampled collision that floods would add to `at_least`."""
        survival = self.survival
        flooded = survival.flooded(self._in_band, survival.evacuations)
        people = survival.parameters.people_on_board
        return at_least_n(flooded, people, fatalities) / self.collisions.speed_kn.size

    @property
    def probabilities(self) -> Probabilities:
        survival = self.survival
        damaged, separated = self.collisions.damaged_and_separated(
            survival.reading, survival.parameters.flooding
        )
        in_band, machinery = survival.over_waves(self._in_band), self._machinery_damaged.mean()
        return Probabilities(
            inner_hull_rupture=self.collisions.ruptured.mean(),
            significant_damage=damaged.mean(),
            ships_separated=separated.mean(),
            machinery_damaged=machinery,
            capsize_in_band=in_band,
            capsize_by_flooding=self._open.mean() * in_band,
            capsize_as_dead_ship=machinery * survival.dead_ship_capsize_probability,
            loss_of_life_in_flooding=survival.flooded(
                np.ones_like(self._in_band), survival.evacuations
            )[0],
            loss_of_life_as_dead_ship=survival.disabled(survival.evacuations)[0],
            loss_of_life=self.rate_curves[:, 0].mean(),
        )

    def influence(
        self, peaked: SampledCollisions, influence: Influence, fatalities: Floats
    ) -> tuple[Floats, Floats]:
        """[combination, fatalities] as `at_least`, and each combination's weight."""
        survival, parameters = self.survival, self.survival.parameters
        rules, people = parameters.flooding, parameters.people_on_board
        variations = [
            rules.model_copy(
                update={
                    "significant_angles_deg": angles_deg,
                    "text_damage_factor": damage * rules.text_damage_factor,
                    "table_damage_speed_kn": damage * rules.table_damage_speed_kn,
                    "text_separation_factor": separation * rules.text_separation_factor,
                    "table_locking_speed_kn": separation * rules.table_locking_speed_kn,
                }
            )
            for angles_deg, damage, separation in product(
                (rules.significant_angles_deg, influence.wider_significant_angles_deg),
                influence.damage_speed_factors,
                influence.separation_speed_factors,
            )
        ]
        open_ = [
            c.open_to_flooding(survival.reading, v).mean()
            for c in (self.collisions, peaked)
            for v in variations
        ]
        machinery = np.array(influence.machinery_damaged)
        if influence.machinery_damaged == Influence().machinery_damaged:
            # Table 8's values lie about the paper's own, so they move with the user's.
            machinery *= self._machinery_damaged.mean() / self._machinery_under(DeadShip()).mean()
        dead = survival.dead_ship_capsize_probability * np.minimum(machinery, 1)
        curves, weights = [], []
        for evacuation, band in product(survival.evacuations, rules.stability):
            check_point()
            flooded, disabled = (
                at_least_n(curve, people, fatalities)
                for curve in (
                    survival.flooded(survival.in_band([band]), [evacuation] * 4),
                    survival.disabled([evacuation] * 4),
                )
            )
            combined = np.outer(open_, flooded)[:, None] + np.outer(dead, disabled)
            curves.append(combined.reshape(-1, len(fatalities)))
            weights.append(np.full(len(curves[-1]), band.weight))
        return np.concatenate(curves), np.concatenate(weights) / np.sum(weights)
