"""24 years of Gulf of Finland traffic, against a time-stepped simulation with a k-d tree."""

from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import peak_memory_mb, show, timed
from benchmarks.time_stepped import stepped_contacts
from models.traffic.simulation.contacts import contacts_among
from models.traffic.simulation.traffic_model import TrafficModel
from models.traffic.simulation.voyages import sample_voyages
from models.units import SECONDS_PER_DAY, SECONDS_PER_YEAR
from services.analyses.traffic_simulation import TRAFFIC_SIMULATION
from services.analyses.traffic_simulation.inputs import TrafficSimulationInputs
from services.analyses.traffic_simulation.result import TrafficSimulationResult
from services.cores import usable_cores
from services.local.context import LocalContext

YEARS = 24
FEW_YEARS = 4
SLICE_S = 2.0 * SECONDS_PER_DAY
STEPS_S = (16, 8, 4, 2, 1)


def simulate(years: int) -> TrafficSimulationResult:
    inputs = TrafficSimulationInputs(traffic="gulf-of-finland", years=years)
    with LocalContext(Path(), lambda *_: None) as context:
        return TRAFFIC_SIMULATION.run(inputs, context)


def baseline_seconds(model: TrafficModel) -> float:
    """From a slice, at the longest step that misses none of the slice's candidates."""
    voyages = sample_voyages(model, 0, SLICE_S, np.random.default_rng(0))
    exact = contacts_among(model, voyages, 0, SLICE_S)
    pairs = {(min(pair), max(pair)) for pair in zip(exact.striking, exact.struck, strict=True)}
    for step_s in STEPS_S:
        found, seconds = timed(partial(stepped_contacts, model, voyages, 0, SLICE_S, step_s))
        show(f"steps of {step_s} s find", f"{len(pairs & found.keys())} of {len(pairs)} candidates")
        if pairs <= found.keys():
            break
    return seconds * YEARS * SECONDS_PER_YEAR / SLICE_S


def main() -> None:
    print(__doc__)
    simulate(FEW_YEARS)  # also compiles
    few_years_mb = peak_memory_mb()
    result, seconds = timed(partial(simulate, YEARS))
    memory_mb = peak_memory_mb()
    baseline_s = baseline_seconds(result.model)
    show("NumPy and a k-d tree, one core, from a slice", f"{baseline_s:.0f} s")
    show(
        f"searisk, {usable_cores()} cores", f"{seconds:.1f} s, {result.candidate_count} candidates"
    )
    show("speed-up", f"{baseline_s / seconds:.0f} x", "20 x", baseline_s / seconds >= 20)
    show("peak memory", f"{memory_mb:.0f} MB", "1,000 MB", memory_mb < 1000)
    growth = memory_mb / few_years_mb
    show(f"over that of {FEW_YEARS} years", f"{growth:.2f} x", "1.2 x", growth <= 1.2)


if __name__ == "__main__":
    main()
