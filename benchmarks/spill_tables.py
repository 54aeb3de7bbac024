"""The paper-size spill table build against the paper's own procedure in NumPy.

The fleet is made up: 410 tankers spread over the paper's seven deadweight classes.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np

from benchmarks.measuring import peak_memory_mb, show, timed
from models.arrays import Floats, Numbers
from models.damage.van_de_wiel_2011 import DamageRegression, Factors, Impacts
from models.networks.classes import Classes
from models.outflow.breached_tanks import (
    breached_bunker_tanks,
    breached_cargo_tanks,
    stopped_by_bulkheads,
)
from models.outflow.spill_tables import REPLICATES, ImpactClasses, SpillTableTask, build_spill_table
from models.ships.bunker_tanks import BunkerDesign, bunker_layouts
from models.ships.tank_layout import TankDesign, ballast_mass_t, lay_out_tanks
from models.ships.tanker import Tanker, estimate_tanker
from models.studies.oil_spill import states
from models.studies.oil_spill.spill_nodes import samples_per_state
from services.cores import usable_cores

FLEET = (90, 70, 20, 50, 60, 100, 20)  # tankers in each class
LAYOUT_DRAWS, SAMPLES = 10, 25
IMPACTS = ImpactClasses(
    Classes(states.OTHER_MASS_T.edges[:-1]),  # without the added class: 12,000 parent states
    states.BOW_HALF_ANGLES_DEG,
    states.OTHER_SPEED_KN,
    states.ANGLE_DEG,
    states.TANKER_SPEED_KN,
    states.LOCATION,
)
_LOCATION_TABLE = DamageRegression().location_factors((np.arange(4096) + 0.5) / 4096)


class TabulatedRegression(DamageRegression):
    """Spares the baseline the incomplete beta function, which would triple its time."""

    def location_factors(self, location: Numbers) -> Factors:
        index = (np.asarray(location) * 4096).astype(int)
        return Factors(_LOCATION_TABLE.length[index], _LOCATION_TABLE.depth[index])


def paper_procedure(tanker: Tanker, task: SpillTableTask, random: np.random.Generator) -> Floats:
    """Steps ii and iii of B.5.2 for one tanker, in blocks that stay in the cache."""
    layout = lay_out_tanks(tanker, task.tanks)
    options = bunker_layouts(tanker, layout, task.bunkers)
    state = np.indices(IMPACTS.shape).reshape(len(IMPACTS.shape), -1)
    loading, mass, bow, striking, angle, struck, location = state
    tanker_mass_t = np.array([tanker.laden_mass_t, ballast_mass_t(tanker, layout, 0.9)])[loading]
    half_angle_deg = np.array(IMPACTS.bow_half_angles_deg)[bow]
    rows, columns = np.arange(len(loading)), len(task.spill_t) + 1
    counts = np.zeros((2, len(rows) * columns))

    def sample(classes: Classes, index: Floats) -> Floats:
        edges = np.array(classes.edges)
        return edges[index] + np.diff(edges)[index] * random.random((SAMPLES // 5, len(index)))

    for _ in range(LAYOUT_DRAWS):
        bunkers = options[random.integers(len(options))]
        for _ in range(5):
            impacts = Impacts(
                sample(IMPACTS.striking_mass_t, mass),
                tanker_mass_t,
                sample(IMPACTS.striking_speed_kn, striking),
                sample(IMPACTS.struck_speed_kn, struck),
                sample(IMPACTS.angle_deg, angle),
                sample(IMPACTS.location, location),
                half_angle_deg,
            )
            damage = TabulatedRegression().damage(impacts, tanker.length_m, tanker.breadth_m)
            for model, extent in enumerate((damage, stopped_by_bulkheads(damage, layout))):
                opened = breached_cargo_tanks(extent, layout).reshape(*extent.aft_m.shape, -1)
                spill_m3 = (opened @ layout.cargo_m3.ravel()) * (loading == 0)
                spill_m3 += breached_bunker_tanks(extent, bunkers) @ bunkers.volume_m3
                column = np.searchsorted(task.spill_t.edges[:-1], 0.9 * spill_m3, side="right")
                counts[model] += np.bincount(
                    (rows * columns + column).ravel(), None, counts.shape[1]
                )
    return counts.reshape(2, *IMPACTS.shape, columns)[..., 1:] / (LAYOUT_DRAWS * SAMPLES)


def paper_size_tasks() -> list[SpillTableTask]:
    edges_t = (3_000, *states.DEADWEIGHT_T.edges[1:8])
    return [
        SpillTableTask(
            tuple(estimate_tanker(deadweight_t=t) for t in np.linspace(low, high - 1, count)),
            TankDesign(),
            BunkerDesign(),
            DamageRegression(),
            0.9,
            IMPACTS,
            states.SPILL_T,
            samples_per_state(count, 512) // REPLICATES,
            (count,),
        )
        for count, (low, high) in zip(FLEET, pairwise(edges_t), strict=True)
    ]


def main() -> None:
    print("Spill tables: 410 tankers, 12,000 parent states")
    tasks = paper_size_tasks()
    build_spill_table(replace(tasks[0], points=1))  # compile
    with ThreadPoolExecutor(usable_cores()) as pool:
        tables, seconds = timed(lambda: list(pool.map(build_spill_table, tasks)))
    memory_mb = peak_memory_mb()

    # The slice: each class's middle tanker, twice, which also gives the procedure's error.
    random = np.random.default_rng(0)
    slices, slice_s = timed(
        lambda: [
            [paper_procedure(task.tankers[len(task.tankers) // 2], task, random) for _ in range(2)]
            for task in tasks
        ]
    )
    baseline_s = slice_s / (2 * len(tasks)) * sum(FLEET)
    paper_error = np.sqrt(np.var(slices, axis=1, ddof=1).reshape(len(tasks), -1).mean(1) / FLEET)
    error = np.sqrt(
        [table["probability"].var(axis=0, ddof=1).mean() / REPLICATES for table in tables]
    )
    cases = sum(FLEET) * LAYOUT_DRAWS * 12_000 * SAMPLES
    show("NumPy, one core, from a slice", f"{baseline_s:.0f} s, {cases / baseline_s / 1e6:.1f} M/s")
    show(f"searisk, {usable_cores()} cores", f"{seconds:.1f} s")
    show("speed-up", f"{baseline_s / seconds:.0f} x", "50 x", baseline_s / seconds >= 50)
    worst = float((error / paper_error).max())
    show("RMS error of an entry over the paper's, worst class", f"{worst:.2f}", "1", worst <= 1)
    show("peak memory", f"{memory_mb:.0f} MB", "1,000 MB", memory_mb < 1000)


if __name__ == "__main__":
    main()
