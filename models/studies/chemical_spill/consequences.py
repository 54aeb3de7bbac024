"""What each collision candidate would spill, over the impacts that an impact model allows."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Arrays, Bools, Floats, Ints
from models.damage.pedersen_zhang_1998 import Body, RigidBodyImpact
from models.damage.sormunen_2013 import BulbPenetration, piercing_depth_m
from models.impact.model import WholeImpactModel
from models.networks.classes import Classes
from models.networks.tables import count_cases
from models.outflow.chemical_tanks import BulbPath, ChemicalTanks
from models.parameters import Strict
from models.ships.double_hull import side_width_m
from models.stopping import check_point

SPILL_M3 = Classes((0, 250, 500, 1000, 2000, 4000, 8000, 16_000))
_SAMPLES = 64  # impacts for each candidate
_BLOCK = 1024  # candidates at a time


class ConsequenceModel(Strict):
    """From an impact to cubic metres in the sea."""

    energy: RigidBodyImpact = RigidBodyImpact()
    penetration: BulbPenetration = BulbPenetration()
    tanks: ChemicalTanks = ChemicalTanks()


@dataclass(frozen=True)
class Approaches:
    """Ships on their way to strike a tanker, one entry each. Speeds are those of the approach."""

    striking: Body
    struck: Body
    struck_deadweight_t: Floats
    angle_deg: Floats
    overtaking: Bools


@dataclass(frozen=True)
class ConsequenceTask:
    approaches: Approaches
    impact_model: WholeImpactModel
    model: ConsequenceModel
    seed: int


def sample_consequences(task: ConsequenceTask) -> Arrays:
    """For each approach the means over its impacts, and under `one_` the first impact alone."""
    from scipy.stats import qmc

    random = np.random.default_rng(task.seed)
    points = qmc.Sobol(4, rng=random).random(_SAMPLES).T[:, None]
    count = len(task.approaches.angle_deg)
    blocks = []
    for start in range(0, count, _BLOCK):
        check_point()
        rows = np.arange(start, min(start + _BLOCK, count))[:, None]
        # Each candidate shifts the points, so that candidates err independently.
        quantiles = (points + random.random((4, len(rows), 1))) % 1
        blocks.append(_sample_block(task, rows, quantiles))
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}


def _sample_block(task: ConsequenceTask, rows: Ints, quantiles: Floats) -> Arrays:
    approaches, impact, model = task.approaches, task.impact_model, task.model

    def at_impact(ship: Body, speed_kn: Floats) -> Body:
        sizes = (ship.mass_t, ship.length_m, ship.breadth_m)
        mass_t, length_m, breadth_m = (np.asarray(size)[rows] for size in sizes)
        return Body(mass_t, length_m, breadth_m, np.broadcast_to(speed_kn, quantiles.shape[1:]))

    striking_kn, struck_kn = (
        np.asarray(s.speed_kn)[rows] for s in (approaches.striking, approaches.struck)
    )
    striking = at_impact(approaches.striking, impact.striking_speed_kn(quantiles[0], striking_kn))
    struck = at_impact(approaches.struck, impact.struck_speed_kn(quantiles[1], struck_kn))
    angle_deg = impact.angle_deg(
        quantiles[2], approaches.angle_deg[rows], approaches.overtaking[rows]
    )
    location = impact.location(quantiles[3])
    deadweight_t = approaches.struck_deadweight_t[rows]

    energy_mj = model.energy.energy(striking, struck, angle_deg, location).perpendicular_mj
    hull_width_m = side_width_m(deadweight_t)  # Eq. 5, with MARPOL's minimum
    depth_m = model.penetration.depth_m(energy_mj, hull_width_m, striking.length_m)
    piercing_m = piercing_depth_m(hull_width_m, striking.length_m)
    path = BulbPath(location, angle_deg, depth_m, piercing_m, striking.breadth_m)
    breached = model.tanks.breached(path, struck.length_m, struck.breadth_m)
    spill_m3 = model.tanks.spill_m3(breached, deadweight_t)
    in_class = count_cases(
        [rows - rows[0], SPILL_M3.index_of(spill_m3)],
        (len(rows), len(SPILL_M3)),
        (breached > 0).ravel() / _SAMPLES,
    )
    return {
        "class_probability": in_class,
        "spill_m3": spill_m3.mean(axis=1),
        "tanks_breached": breached.mean(axis=1),
        "cut_through": (depth_m > struck.breadth_m).mean(axis=1),
        "one_spills": breached[:, 0] > 0,
        "one_beside_tanks": model.tanks.holds(location[:, 0]),
    }
