"""Requests of ten times the usual size or more, to an API whose memory is capped. Linux only.

Each line gives the answer, its seconds and size, the API's peak memory, and the longest wait for
/health/live meanwhile. All data are made up. The argument picks the cases whose names contain it.
"""

import json
import re
import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx
import numpy as np

from benchmarks.deployment import deployment, result_of, submit
from benchmarks.measuring import show, timed
from services.analyses.registry import ANALYSES
from services.areas.geojson import FeatureCollection
from services.areas.sectors import locate, sectors_of

_HEADROOM_MB = 1_000  # above what the warm server has mapped
_LONGEST_STALL_S = 1.0
_LONGEST_REFUSAL_BYTES = 50_000
_POINTS = 200_000


@dataclass(frozen=True)
class _Case:
    name: str
    path: str
    body: Any = None
    method: str = "POST"


def _circle(points: int, written: type = float) -> dict[str, Any]:
    angles = np.linspace(0, 2 * np.pi, points, endpoint=False)
    ring = np.round(np.c_[25 + 3 * np.cos(angles), 60 + np.sin(angles)], 7).tolist()
    cells = [[f"{x}°" for x in point] for point in ring] if written is str else ring
    return {"type": "Polygon", "coordinates": [cells]}


def _grid(side: int) -> dict[str, Any]:
    """Square sectors over the bundled sample."""
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    rings = [(22, 59) + (corners + cell) * (8, 2) / side for cell in np.ndindex(side, side)]
    polygons = [{"type": "Polygon", "coordinates": [ring.tolist()]} for ring in rings]
    features = [{"type": "Feature", "geometry": polygon} for polygon in polygons]
    return {"type": "FeatureCollection", "features": features}


def _execution(name: str, analysis_id: str, **inputs: Any) -> _Case:
    body = {"inputs": ANALYSES[analysis_id].example | inputs}
    return _Case(name, f"/processes/{analysis_id}/execution", body)


def _large_inputs() -> Iterator[_Case]:
    wrong, right = _circle(_POINTS, str), _circle(_POINTS)
    line = {"type": "LineString", "coordinates": wrong["coordinates"][0]}
    route = {"type": "Feature", "geometry": line, "properties": {"name": "A"}}
    traffic = {"type": "FeatureCollection", "features": [route]}
    yield _execution("Area of 200,000 points as strings", "encounters", area=wrong)
    yield _execution("Area of 200,000 points", "encounters", area=right)
    yield _execution("Area of 10,000 sectors", "encounters", area=_grid(100))
    yield _execution("Route of 200,000 points as strings", "traffic-simulation", traffic=traffic)
    yield _execution(
        "A million words for numbers", "collision-outflow", class_limits_t=["a"] * 10**6
    )
    yield _execution("1,000 spill classes", "collision-outflow", class_limits_t=[*range(1, 1_000)])
    yield _execution(
        "100,000 spill classes", "collision-outflow", class_limits_t=[*range(1, 10**5)]
    )
    edges = np.linspace(20, 160, 10_001).tolist()
    angles = {"edges": edges, "weights": [1e-4] * 10_000}
    yield _execution("Angles in 10,000 bins", "collision-outflow", impact_angle_deg=angles)
    yield _execution("A dataset's id of 10 MB", "encounters", ais="a" * 10**7)
    for name, area in (("as strings", wrong), ("in numbers", right)):
        scenario = {
            "name": name,
            "analysis": "encounters",
            "inputs": {"ais": "sample", "area": area},
        }
        yield _Case(f"Scenario of 200,000 points {name}", "/scenarios", scenario)
    yield _Case("Upload of 10,000 sectors", "/datasets?kind=area", _grid(100))
    yield _Case("Upload of 200,000 points as strings", "/datasets?kind=area", wrong)
    yield _Case("Upload of a route as strings", "/datasets?kind=traffic", traffic)


def _questions(network: str) -> Iterator[_Case]:
    evidence = {f"node {number}": "state" for number in range(100_000)}
    yield _Case("Evidence on 100,000 nodes", f"{network}/marginals", {"evidence": evidence})
    weights = {"sector": ["a"] * 10**6}
    yield _Case("A million words for weights", f"{network}/marginals", {"weights": weights})


def _every_route(client: httpx.Client, ids: dict[str, str]) -> Iterator[_Case]:
    """A body of unknown fields for each that takes JSON, and the longest page of each list."""
    unknown = {f"field {number}": 0 for number in range(200_000)}
    for path, operations in client.get("/openapi.json").json()["paths"].items():
        filled = re.sub(r"\{(\w+)\}", lambda name: ids.get(name[1], "1"), path)
        for method, operation in operations.items():
            name = f"{method.upper()} {re.sub(r'{.*?}', '*', path)}"
            if "application/json" in operation.get("requestBody", {}).get("content", {}):
                yield _Case(name, filled, unknown, method)
            elif any(one["name"] == "limit" for one in operation.get("parameters", [])):
                yield _Case(name, f"{filled}?limit=10000", method=method)


def _memory_mb(process_id: int, kind: str) -> float:
    status = Path(f"/proc/{process_id}/status").read_text()
    return int(status.partition(f"{kind}:")[2].split()[0]) / 1e3


def _try(case: _Case, client: httpx.Client, process_id: int) -> None:
    content = None if case.body is None else json.dumps(case.body).encode()
    headers = {"Content-Type": "application/json"}
    Path(f"/proc/{process_id}/clear_refs").write_text("5")  # forgets the peak so far
    waits_s = []
    with ThreadPoolExecutor(1) as pool:
        sent = pool.submit(
            timed, lambda: client.request(case.method, case.path, content=content, headers=headers)
        )
        while not waits_s or not sent.done():
            waits_s.append(timed(lambda: client.get("/health/live").raise_for_status())[1])
            time.sleep(0.01)
    answer, seconds = sent.result()
    is_brief = answer.is_success or len(answer.content) < _LONGEST_REFUSAL_BYTES
    show(
        case.name,
        f"{answer.status_code} in {seconds:5.2f} s, {len(answer.content) / 1e3:7,.1f} kB, "
        f"{_memory_mb(process_id, 'VmHWM'):5,.0f} MB, live {max(waits_s):.2f} s",
        f"live {_LONGEST_STALL_S:g} s",
        not answer.is_server_error and is_brief and max(waits_s) < _LONGEST_STALL_S,
    )


def main(wanted: str = "") -> None:
    sectors = sectors_of(FeatureCollection.model_validate(_grid(100)))
    lon, lat = np.random.default_rng(1).uniform((22, 59), (30, 61), (10**6, 2)).T
    _, seconds = timed(lambda: locate(sectors, lon, lat))
    show("Locating a million positions in 10,000 sectors", f"{seconds:.1f} s")
    with deployment() as (installation, client), installation.working():
        key = installation.run("keys", "create", "every route", "--role", "admin")
        key.check_returncode()
        client.headers["Authorization"] = f"Bearer {key.stdout.strip()}"
        job = submit(client, "oil-spill-risk", {"ais": "sample"})
        ids = {"job_id": job.rpartition("/")[2], "network_id": result_of(client, job)["network_id"]}
        scenario = {"name": "Small", "analysis": "encounters", "inputs": {"ais": "sample"}}
        ids["scenario_id"] = client.post("/scenarios", json=scenario).json()["id"]
        cases = [
            *_large_inputs(),
            *_questions(f"/networks/{ids['network_id']}"),
            *_every_route(client, ids),
        ]
        warming = _execution("", "collision-outflow")
        client.post(warming.path, json=warming.body).raise_for_status()
        process_id = vars(client)["process"].pid
        cap = int(1e6 * (_memory_mb(process_id, "VmData") + _HEADROOM_MB))
        resource.prlimit(process_id, resource.RLIMIT_DATA, (cap, cap))
        show("The warm API", f"{_memory_mb(process_id, 'VmRSS'):,.0f} MB")
        for case in cases:
            if wanted in case.name:
                _try(case, client, process_id)


if __name__ == "__main__":
    main(*sys.argv[1:])
