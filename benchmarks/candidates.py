"""Candidates from tracks, beside the rest of a study. Arguments: [MILLIONS of rows [FOLDER]].

The study runs on all cores, from the CSV file to its result. A tenth of the days is counted too, to
show that the time is in proportion to the rows.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.made_up_ais import file_asked_for
from benchmarks.measuring import peak_memory_mb, show, timed
from models.arrays import Arrays
from services.analyses.oil_spill_risk import OIL_SPILL_RISK
from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.contract.analysis import Chunk
from services.local.context import LocalContext

BY_ROW = ("Mapping reception", "Sampling tracks")
ONCE = ("Finding outages", "Counting collision candidates")


class Timing(LocalContext):
    def __init__(self) -> None:
        super().__init__(Path(), lambda *_: None)
        self.seconds: dict[str, float] = defaultdict(float)

    def map(
        self, stage: str, function: Callable[[Chunk], Arrays], chunks: Sequence[Chunk]
    ) -> list[Arrays]:
        start = time.perf_counter()
        found = super().map(stage, function, chunks)
        self.seconds[stage] += time.perf_counter() - start
        return found


def main() -> None:
    with file_asked_for() as path, Timing() as context:
        ais, import_s = timed(lambda: context.add_files("ais", [path]))
        result, study_s = timed(lambda: OIL_SPILL_RISK.run(OilSpillInputs(ais=ais), context))
        whole, context.seconds = context.seconds, defaultdict(float)
        days = result.traffic.covered_hours / 24
        OIL_SPILL_RISK.run(OilSpillInputs(ais=ais, last_days=days / 10), context)
    show("import", f"{import_s:.1f} s")
    for stage, seconds in whole.items():
        show(stage.lower(), f"{seconds:.1f} s")
    candidates_s = sum(whole[stage] for stage in (*BY_ROW, *ONCE))
    added = candidates_s / (import_s + study_s - candidates_s)
    show("whole study", f"{import_s + study_s:.1f} s")
    show("candidates add", f"{candidates_s:.1f} s, {added:.0%}", "25 %", added <= 0.25)
    growth = sum(whole[s] for s in BY_ROW) / sum(context.seconds[s] for s in BY_ROW)
    show("time for ten times the rows", f"{growth:.1f} times", "linear", growth <= 12)
    show("peak memory", f"{peak_memory_mb():,.0f} MB", "2 GB", peak_memory_mb() < 2000)


if __name__ == "__main__":
    main()
