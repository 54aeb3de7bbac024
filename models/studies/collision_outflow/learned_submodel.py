"""Submodel GI: outflow given the tanker and the damage, learned from cases (§4.3.2 and §4.4.2)."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from models.arrays import Arrays, Floats
from models.damage.van_de_wiel_2011 import DamageRegression, Impacts
from models.networks.learning import Cases, greedy_thick_thinning
from models.networks.tables import backed_off
from models.outflow.breached_tanks import breached_cargo_tanks
from models.ships.tank_layout import TankDesign, lay_out_tanks
from models.ships.tanker import Tanker
from models.stopping import check_point
from models.studies.collision_outflow.incident import breached_volume_m3, spill_class
from models.studies.collision_outflow.states import (
    BOW,
    CLASSES,
    OUTFLOW,
    class_of,
    state_names,
    tanker_states,
)

DAMAGE = ("penetration_m", "impact_location", "damage_length_m", "damage_direction")
SHIP = (
    *("length_m", "breadth_m", "deadweight_t", "struck_mass_t"),
    *("tank_type", "side_tanks", "centre_tanks"),
)
VARIABLES = (*DAMAGE, *SHIP, OUTFLOW)

REQUIRED_ARCS = (
    ("length_m", "breadth_m"),
    ("length_m", "deadweight_t"),
    ("deadweight_t", "struck_mass_t"),
    *((name, OUTFLOW) for name in DAMAGE),
)
# The damage variables are the submodel's top nodes (§6.1), and the outflow causes nothing.
FORBIDDEN_ARCS = frozenset(
    (*product(VARIABLES, DAMAGE), *product(DAMAGE, SHIP), *product([OUTFLOW], SHIP))
)


@dataclass(frozen=True)
class DamageCases:
    tankers: tuple[Tanker, ...]
    cases_per_tanker: int
    design: TankDesign
    regression: DamageRegression
    oil_density_t_m3: float
    limits_t: tuple[float, ...]
    seed: tuple[int, ...]


def damage_cases(chunk: DamageCases) -> Arrays:
    """The states of VARIABLES in impacts spread over Table 2, and the tonnes in each class."""
    random = np.random.default_rng(chunk.seed)
    count = chunk.cases_per_tanker

    def draw(name: str) -> Floats:
        return random.uniform(CLASSES[name].edges[0], CLASSES[name].edges[-1], count)

    blocks, tonnes = [], np.zeros(len(chunk.limits_t) + 2)
    for tanker in chunk.tankers:
        check_point()
        impacts = Impacts(
            draw("striking_mass_t"),
            tanker.laden_mass_t,
            *map(draw, ("striking_speed_kn", "struck_speed_kn", "impact_angle_deg")),
            *map(draw, ("impact_location", BOW)),
        )
        damage = chunk.regression.damage(impacts, tanker.length_m, tanker.breadth_m)
        layout = lay_out_tanks(tanker, chunk.design)
        breached = breached_cargo_tanks(damage, layout)
        spill_t = chunk.oil_density_t_m3 * breached_volume_m3(breached, layout)
        spill = spill_class(spill_t, chunk.limits_t)
        tonnes += np.bincount(spill, spill_t, len(tonnes))
        extents = (damage.penetration_m, impacts.location, damage.length_m, damage.direction)
        across, along = layout.cargo_m3.shape
        ship = tanker_states(tanker, along, across, tanker.laden_mass_t)
        columns = [*map(class_of, DAMAGE, extents), *(np.full(count, ship[name]) for name in SHIP)]
        blocks.append(np.array([*columns, spill], dtype=np.uint8))
    return {"states": np.hstack(blocks), "tonnes": tonnes}


@dataclass(frozen=True)
class Learning:
    cases: tuple[Arrays, ...]
    limits_t: tuple[float, ...]
    imagined_cases: float


def learn(chunk: Learning) -> Arrays:
    """For each variable but the damage's, its table and its parents as indices into VARIABLES."""
    names = state_names(chunk.limits_t)
    sizes = {name: len(names[name]) for name in VARIABLES}
    shape = tuple(sizes.values())
    states = np.hstack([part["states"] for part in chunk.cases])
    cells, repeats = np.unique(np.ravel_multi_index(tuple(states), shape), return_counts=True)
    distinct = dict(zip(VARIABLES, np.unravel_index(cells, shape), strict=True))
    cases = Cases(distinct, sizes, repeats.astype(float))
    parents = greedy_thick_thinning(cases, REQUIRED_ARCS, FORBIDDEN_ARCS)
    learned: Arrays = {}
    for name in (*SHIP, OUTFLOW):
        counts = cases.counts([*parents[name], name])
        even = np.full(sizes[name], 1 / sizes[name])
        # An even row where cases are lacking would spill oil from a scratch.
        table = backed_off(counts, even, chunk.imagined_cases, levels=range(counts.ndim))
        learned[name] = np.array(table)
        learned[f"{name}_parents"] = np.array([VARIABLES.index(p) for p in parents[name]], int)
    in_class = cases.counts([OUTFLOW])
    tonnes = sum(part["tonnes"] for part in chunk.cases)
    lower_t = np.array([0, 0, *chunk.limits_t], dtype=float)
    learned["class_means_t"] = np.divide(tonnes, in_class, out=lower_t, where=in_class > 0)
    return learned
