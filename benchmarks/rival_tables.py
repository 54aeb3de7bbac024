"""The paper-size spill tables by default, side by side with those of version 0.1.0.

The default builds three damage models and spreads the tank plans, where 0.1.0 built one of each.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.measuring import show, spent
from benchmarks.released import first_release
from benchmarks.spill_tables import paper_size_tasks
from models.damage.rivals import DamageModels
from models.outflow.spill_tables import SpillTableTask, build_spill_table
from models.ships.tank_plans import fleet_with_plans
from services.cores import usable_cores

_ROUNDS = 3
# Its own benchmark, cut off before the baseline.
_IN_FIRST_RELEASE = """
import sys, time
import benchmarks.spill_tables as own

def timed(work):
    for _ in sys.stdin:
        start, start_cpu = time.perf_counter(), time.process_time()
        work()
        print(time.perf_counter() - start, time.process_time() - start_cpu, flush=True)
    sys.exit()

own.timed = timed
own.main()
"""


def _by_default(task: SpillTableTask) -> None:
    tankers, weights = fleet_with_plans(task.tankers, None, task.tanks, task.tanks.open_counts)
    build_spill_table(replace(task, tankers=tankers, tanker_weights=weights, damage=DamageModels()))


def _build(tasks: list[SpillTableTask]) -> None:
    with ThreadPoolExecutor(usable_cores()) as pool:
        list(pool.map(_by_default, tasks))


def _started(folder: Path) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [sys.executable, "-u", "-c", _IN_FIRST_RELEASE],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def main() -> None:
    tasks = paper_size_tasks()
    _build([replace(tasks[0], points=1)])  # compile
    then, now = [], []
    with first_release() as folder, _started(folder) as released:
        assert released.stdin and released.stdout
        released.stdout.readline()  # its title
        for _ in range(_ROUNDS):
            print(file=released.stdin, flush=True)
            then.append(tuple(map(float, released.stdout.readline().split())))
            _, cost = spent(_build, tasks)
            now.append((cost.wall_s, cost.cpu_s))
        released.stdin.close()
    for index, clock in enumerate(("by the clock", "processor time")):
        before, after = (min(times[index] for times in own) for own in (then, now))
        figure = f"{after:.1f} s against {before:.1f} s, {after / before:.2f} times"
        show(f"default against 0.1.0, {clock}", figure, "2", after <= 2 * before)


if __name__ == "__main__":
    main()
