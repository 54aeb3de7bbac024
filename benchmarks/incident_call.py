"""An incident call of `collision-outflow` over HTTP, side by side with version 0.1.0's."""

import json
import os
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from benchmarks.measuring import show, timed
from benchmarks.released import first_release
from services.analyses.collision_outflow import COLLISION_OUTFLOW

_CALLS = 41
_TARGET_MS = 100
_TARGET_RATIO = 2
_COMMAND = "from cli.main import main; main()"
_INCIDENTS = {
    "Known tanker, uncertain impact": COLLISION_OUTFLOW.example,
    "Uncertain tanker too": COLLISION_OUTFLOW.example
    | {"struck": {"length_m": {"min": 145, "max": 160}, "breadth_m": {"min": 23, "max": 26}}},
}


def _call(port: int, inputs: dict[str, Any]) -> None:
    request = Request(
        f"http://127.0.0.1:{port}/processes/collision-outflow/execution",
        json.dumps({"inputs": inputs}).encode(),
        {"Content-Type": "application/json"},
    )
    with build_opener(ProxyHandler({})).open(request) as response:
        assert "spill_t" in json.load(response)


def _wait_for(server: subprocess.Popen[bytes], port: int) -> None:
    while server.poll() is None:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise SystemExit("The server did not start.")


@contextmanager
def _served(source: Path) -> Iterator[int]:
    """The port of a server of its own, run from that source."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = {name: v for name, v in os.environ.items() if not name.startswith("SEARISK_")}
    with (
        TemporaryDirectory() as home,
        subprocess.Popen(
            [sys.executable, "-c", _COMMAND, "serve", "--port", str(port)],
            cwd=source,
            env=settings | {"SEARISK_HOME": home, "PYTHONPATH": str(source)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as server,
    ):
        try:
            _wait_for(server, port)
            yield port
        finally:
            server.terminate()


def main() -> None:
    with (
        first_release() as released,
        _served(released) as old,
        _served(Path(__file__).parents[1]) as new,
    ):

        def in_turn_ms(inputs: dict[str, Any]) -> list[float]:
            """So that any other load weighs on both alike."""
            return [1000 * timed(partial(_call, port, inputs))[1] for port in (new, old)]

        new_ms, old_ms = in_turn_ms(COLLISION_OUTFLOW.example)
        show("First call after a start", f"{new_ms:.0f} ms, and {old_ms:.0f} ms in 0.1.0")
        for name, inputs in _INCIDENTS.items():
            pairs = [in_turn_ms(inputs) for _ in range(_CALLS)]
            new_ms, old_ms = map(statistics.median, zip(*pairs, strict=True))
            show(name, f"{new_ms:.0f} ms", f"{_TARGET_MS} ms", new_ms <= _TARGET_MS)
            ratio = new_ms / old_ms
            figure = f"{ratio:.2f} times its {old_ms:.0f} ms"
            show("  against 0.1.0", figure, f"{_TARGET_RATIO} times", ratio <= _TARGET_RATIO)


if __name__ == "__main__":
    main()
