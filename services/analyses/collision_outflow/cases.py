"""The sampled cases of one collision: the ships, the impact, the damage and the tanks it opens."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models.arrays import Bools, Floats
from models.damage.rivals import QUANTILES, DrawnDamage, StruckHull
from models.damage.van_de_wiel_2011 import Impacts
from models.errors import InputError
from models.parameters import Parameter
from models.ships.double_hull import side_width_m
from models.ships.tank_layout import SEA_WATER_T_M3
from models.ships.tank_plans import USUAL_PLANS
from models.stopping import check_point
from models.studies.collision_outflow.incident import breached_volume_m3, quasi_random
from models.studies.collision_outflow.opened_tanks import OpenedTanker, open_tankers
from services.analyses.collision_outflow import inputs as limits
from services.analyses.collision_outflow.inputs import Collision
from services.analyses.collision_outflow.ships import Striking, Struck, draw_striking, draw_struck
from services.contract.analysis import Context
from services.contract.dataset import Dataset

_CASES_PER_REPLICATE = 2048
_DIMENSIONS = 9  # of the ships and the impact


@dataclass(frozen=True)
class Cases:
    """Equally likely. Arrays are [tanker, case], and stand replicate after replicate."""

    struck: Struck
    striking: Striking
    impacts: Impacts
    hull: StruckHull
    drawn: DrawnDamage
    ships: list[OpenedTanker]  # each case is in one of them
    opened_m3: Floats  # the volume of the breached cargo tanks
    capacity_m3: Floats  # and of all of them
    filling: Floats  # outside the preset, no more than the ship can carry
    density_t_m3: Floats
    escalation_share: float
    parameters: list[Parameter]  # for the provenance, besides the inputs

    @cached_property
    def spill_m3(self) -> Floats:
        """All the oil of the breached tanks, without escalation."""
        return self.filling * self.opened_m3

    @cached_property
    def cargo_m3(self) -> Floats:
        return self.filling * self.capacity_m3

    @cached_property
    def loss_chance(self) -> Floats:
        """That the ship is lost, and so spills `cargo_m3` in place of `spill_m3`."""
        return (self.spill_m3 > 0) * np.where(self.is_cut_through, 1.0, self.escalation_share)

    @cached_property
    def is_cut_through(self) -> Bools:
        """The regression by name has depths beyond the ship that mean nothing."""
        counts = self.escalation_share > 0 and "energy" in self.drawn.weights
        return np.asarray(counts & (self.drawn.damage.penetration_m >= self.hull.breadth_m))

    @property
    def datasets(self) -> list[Dataset]:
        used = (*self.struck.median.datasets, *self.striking.datasets)
        return list({dataset.checksum: dataset for dataset in used}.values())


def draw_cases(inputs: Collision, context: Context) -> Cases:
    random = np.random.default_rng(inputs.seed)
    points = quasi_random(_DIMENSIONS, _CASES_PER_REPLICATE, random)
    struck = draw_struck(inputs.struck, context, random)
    tankers = struck.tankers
    quantiles = points.reshape(len(points), len(tankers), -1)  # [quantity, tanker, case]
    # From a stream of their own, so that the ships and the impact are those of the preset.
    apart = np.random.default_rng([inputs.seed, 1])
    further = quasi_random(QUANTILES + 1, _CASES_PER_REPLICATE, apart, first=_DIMENSIONS)
    further = further.reshape(len(further), len(tankers), -1)

    striking = draw_striking(inputs.striking, inputs.hull_forms, context, quantiles[4:6])
    sizes = [
        (t.length_m, t.breadth_m, t.least_side_width_m, t.laden_mass_t, t.light_mass_t)
        for t in tankers
    ]
    length_m, breadth_m, side_m, mass_t, light_t = np.array(sizes).T[..., None]
    carried_t = np.array([[tanker.deadweight_t] for tanker in tankers])
    hull = StruckHull(length_m, breadth_m, np.maximum(side_width_m(carried_t), side_m))
    if inputs.struck.mass_t is not None:
        mass_t = limits.MASS_T.draw(inputs.struck.mass_t, quantiles[6])
        _check_mass(float(np.median(mass_t)), struck)
        carried_t = np.clip(mass_t - light_t, 0, carried_t)
    impacts = Impacts(
        striking_mass_t=striking.mass_t,
        struck_mass_t=mass_t,
        striking_speed_kn=limits.SPEED_KN.draw(inputs.striking.speed_kn, quantiles[2]),
        struck_speed_kn=limits.SPEED_KN.draw(inputs.struck.speed_kn, quantiles[3]),
        angle_deg=limits.ANGLE_DEG.draw(inputs.impact_angle_deg, quantiles[1]),
        location=limits.SHARE.draw(inputs.impact_location, quantiles[0]),
        bow_half_angle_deg=striking.bow_half_angle_deg,
    )
    drawn = inputs.damage_models.draw_damage(impacts, hull, further[:QUANTILES])

    spread = inputs.spread_counts(inputs.tanks)
    ships = open_tankers(
        tankers, drawn.damage, inputs.tanks, spread, further[-1], apart, blend=not inputs.preset
    )
    opened_m3, capacity_m3 = np.empty((2, *quantiles[0].shape))
    for ship in ships:
        check_point()
        opened_m3[ship.where] = breached_volume_m3(ship.opened, ship.layout)
        capacity_m3[ship.where] = ship.layout.cargo_m3.sum()
    filling = limits.SHARE.draw(inputs.struck.filling, quantiles[7])
    density_t_m3 = limits.DENSITY_KG_M3.draw(inputs.struck.oil_density_kg_m3, quantiles[8]) / 1000
    if not inputs.preset:
        filling = np.minimum(filling, carried_t / (density_t_m3 * capacity_m3))

    # The median of a range is not what the user gave.
    derived = [parameter for parameter in struck.median.parameters if parameter.origin != "user"]
    is_spread = any(not getattr(struck.median.tanker, count) for count in spread)
    return Cases(
        struck=struck,
        striking=striking,
        impacts=impacts,
        hull=hull,
        drawn=drawn,
        ships=ships,
        opened_m3=opened_m3,
        capacity_m3=capacity_m3,
        filling=filling,
        density_t_m3=density_t_m3,
        escalation_share=inputs.escalation_share,
        parameters=[*derived, *striking.parameters, *([USUAL_PLANS] if is_spread else [])],
    )


def _check_mass(mass_t: float, struck: Struck) -> None:
    tanker = struck.median.tanker
    box_t = SEA_WATER_T_M3 * tanker.length_m * tanker.breadth_m * tanker.depth_m
    if not tanker.light_mass_t / 2 <= mass_t <= box_t:
        raise InputError(
            f"A tanker of this size weighs about {tanker.light_mass_t:,.0f} t empty and "
            f"{tanker.laden_mass_t:,.0f} t laden, so it cannot weigh {mass_t:,.0f} t.",
            field="struck.mass_t",
        )
