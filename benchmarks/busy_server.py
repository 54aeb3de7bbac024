"""The incident call on an idle server, and beside an upload's import and a long simulation.

The argument is the size of the upload in MB, 1,000 by default.
"""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np

from benchmarks.deployment import deployment, result_of, submit
from benchmarks.made_up_ais import write_rows
from benchmarks.measuring import alone, show, timed
from services.analyses.collision_outflow import COLLISION_OUTFLOW

_TARGET_RATIO = 3
_IDLE_CALLS, _WARMING_CALLS = 100, 5
_PAUSE_SECONDS = 0.1
_TRIAL_ROWS = 10_000
_SIMULATION = {"traffic": "gulf-of-finland", "years": 600}  # near the limit on candidates


def _write_file(megabytes: float, path: Path) -> None:
    write_rows(_TRIAL_ROWS, path)
    write_rows(round(_TRIAL_ROWS * megabytes * 1e6 / path.stat().st_size), path)


def _upload(url: str, authorization: str, path: Path) -> float:
    """The seconds until the dataset is there. A process of its own keeps it out of the timings."""
    start, headers = time.perf_counter(), {"Authorization": authorization}
    with path.open("rb") as file:
        answer = httpx.post(url, content=file, headers=headers, timeout=None, trust_env=False)
    answer.raise_for_status()
    return time.perf_counter() - start


def _calls_ms(client: httpx.Client, is_enough: Callable[[int], bool]) -> list[float]:
    def call() -> None:
        body = {"inputs": COLLISION_OUTFLOW.example}
        answer = client.post("/processes/collision-outflow/execution", json=body)
        assert "spill_t" in answer.raise_for_status().json()

    times_ms: list[float] = []
    while not is_enough(len(times_ms)):
        times_ms.append(1000 * timed(call)[1])
        time.sleep(_PAUSE_SECONDS)
    return times_ms


def _shown_p95_ms(name: str, times_ms: list[float]) -> float:
    median, p95 = np.percentile(times_ms, [50, 95])
    show(name, f"p95 {p95:.0f} ms, median {median:.0f} ms, of {len(times_ms)} calls")
    return float(p95)


def main(megabytes: float) -> None:
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as uploader:
        path = Path(folder, "ais.csv")
        alone(_write_file, megabytes, path)
        uploader.submit(time.sleep, 0).result()  # so that its start is not part of the load
        with deployment() as (installation, client), installation.working(), installation.working():
            result_of(client, submit(client, "traffic-simulation", _SIMULATION | {"years": 1}))
            _calls_ms(client, lambda count: count == _WARMING_CALLS)
            idle_ms = _shown_p95_ms("Idle", _calls_ms(client, lambda count: count == _IDLE_CALLS))

            simulation = submit(client, "traffic-simulation", _SIMULATION)
            while (job := client.get(simulation).json())["status"] != "failed" and not job[
                "stages"
            ]:
                time.sleep(0.2)
            url, key = str(client.base_url.join("/datasets")), client.headers["Authorization"]
            upload = uploader.submit(_upload, url, key, path)
            busy = _calls_ms(client, lambda count: count > 0 and upload.done())
            if (job := client.get(simulation).json())["status"] != "running":
                raise SystemExit(f"The simulation ended before the import: {job['message']}")
            client.delete(simulation).raise_for_status()
            size = f"{path.stat().st_size / 1e6:,.0f} MB"
            show(f"Upload and import of {size}", f"{upload.result():.0f} s")
            ratio = _shown_p95_ms("Meanwhile, with a simulation too", busy) / idle_ms
            figure, target = f"{ratio:.2f} times", f"{_TARGET_RATIO} times"
            show("  against the idle server", figure, target, ratio <= _TARGET_RATIO)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 1000)
