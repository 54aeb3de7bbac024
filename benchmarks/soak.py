"""Jobs of mixed kinds, submitted while every part of the service is killed, frozen and restarted.

The arguments are the number of jobs and the seed. The seed fixes the jobs, and the order and pauses
of each part's faults. A twentieth as many jobs then go to the server with no set-up.
"""

import json
import random
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
from sqlalchemy import Engine, text

from benchmarks import soak_faults as faults
from benchmarks.measuring import show
from benchmarks.soak_faults import LEASE_SECONDS, PATIENCE_SECONDS, Fault, Havoc, Part
from services.analyses.registry import ANALYSES
from services.settings import Settings
from services.store.database import Database
from services.validation.bench import Bench
from tests.faults.test_embedded_server import begin_upload
from tests.servers import (
    SEARISK,
    Installation,
    Server,
    free_port,
    new_database,
    postgres_server,
    redis_server,
)
from tests.traffic_models import route

Request = tuple[str, dict[str, Any]]
Targets = list[tuple[Part, Sequence[Fault]]]

_SUBMITTING_SECONDS = {"deployed": 140, "embedded": 35}
_OPEN_JOBS = "SELECT count(*) FROM jobs WHERE status IN ('accepted', 'running')"
# The database itself notes each committed ending, so that a second one cannot hide.
_ON_ENDING = """CREATE TRIGGER ending AFTER UPDATE OF status, result_json ON jobs
    FOR EACH ROW WHEN (NEW.status NOT IN ('accepted', 'running'))"""
_NOTE = "INSERT INTO endings VALUES (NEW.id);"
_TRIGGER = {
    "sqlite": [f"{_ON_ENDING} BEGIN {_NOTE} END"],
    "postgresql": [
        f"""CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN {_NOTE} RETURN NEW; END'""",
        f"{_ON_ENDING} EXECUTE FUNCTION note()",
    ],
}


def _request(rng: random.Random) -> Request:
    """No two are alike, so that the cache spares none its work."""
    lanes = [route("Lane", [[-30.1, 45], [-29.9, 45]]), route("Cut", [[-30, 44.9], [-30, 45.1]])]
    opening = {"length_m": rng.uniform(1, 3), "bottom_m": 5, "top_m": 8}
    seed = rng.randrange(2**31)
    damage = ANALYSES["collision-damage"].example | {"impact_angle_deg": rng.uniform(40, 140)}
    kinds: list[Request] = [
        ("collision-damage", damage),
        ("collision-outflow", ANALYSES["collision-outflow"].example | {"seed": seed}),
        ("outflow-over-time", {"tanker": {"design": "T12"}, "opening": opening}),
        ("traffic-simulation", {"traffic": {"features": lanes}, "years": 3, "seed": seed}),
    ]
    return rng.choices(kinds, weights=[45, 20, 25, 10])[0]


def _api(installation: Installation, port: int) -> Server:
    command, log = [SEARISK, "serve", "--port", str(port)], installation.home / "api.log"
    url = f"http://127.0.0.1:{port}"
    return Server(url, command, log, "startup complete", env=installation.environment)


def _killing_in_upload(client: httpx.Client) -> Fault:
    def kill_in_upload(part: Part) -> None:
        with begin_upload(client):
            time.sleep(part.rng.uniform(0.1, 0.5))
            faults.kill(part)

    return kill_in_upload


@contextmanager
def _service(kind: str, seed: int) -> Iterator[tuple[httpx.Client, Engine, Targets]]:
    with ExitStack() as stack:
        home = Path(stack.enter_context(TemporaryDirectory()))
        settings: dict[str, Any] = {"lease_seconds": LEASE_SECONDS}
        if kind == "deployed":
            postgres = stack.enter_context(postgres_server(durable=True))
            redis = stack.enter_context(redis_server(home))
            settings |= {"database_url": new_database(postgres), "broker_url": redis.url}
        installation = Installation(home, **settings)
        installation.run("migrate").check_returncode()
        engine = Database(Settings(home=home, database_url=settings.get("database_url"))).engine
        with engine.begin() as connection:
            for statement in ["CREATE TABLE endings (job_id text)", *_TRIGGER[engine.name]]:
                connection.execute(text(statement))
        api = stack.enter_context(_api(installation, free_port()))
        client = stack.enter_context(httpx.Client(base_url=api.url, timeout=30, trust_env=False))
        targets: Targets = []

        def target(name: str, server: Server, *kinds: Fault, runs_tasks: bool = False) -> None:
            rng = random.Random(f"{seed} {name} {len(targets)}")
            targets.append((Part(name, server, engine, rng, runs_tasks), kinds))

        def started(ready_text: str, *arguments: str) -> Server:
            log, environment = home / f"{len(targets)}.log", installation.environment
            server = Server(None, [SEARISK, *arguments], log, ready_text, env=environment)
            return stack.enter_context(server)

        usual, in_upload = (faults.kill, faults.freeze, faults.stop), _killing_in_upload(client)
        if kind == "deployed":
            target("PostgreSQL", postgres, faults.kill, faults.freeze)
            target("Redis", redis, *usual)
            target("API", api, in_upload, faults.freeze, faults.stop)
            target("Scheduler", started("is ready", "scheduler"), *usual)
            for own in (
                (faults.kill, faults.freeze_parent, faults.freeze_in_transaction, faults.stop),
                (faults.kill_parent, faults.freeze_child, faults.freeze),
            ):
                worker = started(" ready.", "worker", "--concurrency", "1")
                target("Worker", worker, faults.kill_child, *own, runs_tasks=True)
        else:
            target("Server", api, in_upload, faults.kill_child, runs_tasks=True)
        yield client, engine, targets


def _submit(client: httpx.Client, number: int, request: Request) -> str:
    """As a careful client does: again under the same key, until it is accepted."""
    headers = {"Prefer": "respond-async", "Idempotency-Key": f"soak-{number}"}
    deadline = time.monotonic() + 2 * PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            url = f"/processes/{request[0]}/execution"
            answer = client.post(url, json={"inputs": request[1]}, headers=headers)
            if answer.status_code != 503:
                return str(answer.raise_for_status().json()["jobID"])
        time.sleep(0.5)
    raise TimeoutError(f"Job {number} was never accepted.")


def _submit_all(
    client: httpx.Client, requests: list[Request], seconds: float, havoc: Havoc
) -> list[str]:
    """Evenly over that time. The last third is eked out until every fault has struck."""
    start = time.monotonic()

    def submit_in_turn(number: int) -> str:
        time.sleep(max(0, start + seconds * number / len(requests) - time.monotonic()))
        if havoc.untried and number > len(requests) * 2 / 3:
            time.sleep(2)
        return _submit(client, number, requests[number])

    with ThreadPoolExecutor(4) as callers:
        return list(callers.map(submit_in_turn, range(len(requests))))


def _wait_while_falling(count: Callable[[], int]) -> None:
    last, deadline = -1, 0.0
    while (left := count()) and (left != last or time.monotonic() < deadline):
        if left != last:
            last, deadline = left, time.monotonic() + PATIENCE_SECONDS
        time.sleep(0.5)


def _soak(kind: str, requests: list[Request], seed: int) -> bool:
    with _service(kind, seed) as (client, engine, targets):

        def rows(query: str) -> Sequence[Any]:
            with engine.connect() as connection:
                return connection.execute(text(query)).all()

        havoc, start = Havoc(), time.monotonic()
        for part, kinds in targets:
            havoc.begin(part, kinds)
        try:
            jobs = _submit_all(client, requests, _SUBMITTING_SECONDS[kind], havoc)
        finally:
            havoc.end()
            for cause in havoc.stuck:
                print(cause)
        _wait_while_falling(lambda: rows(_OPEN_JOBS)[0][0])
        show("Faults", f"{havoc.struck.total()} in {time.monotonic() - start:.0f} s")
        for name, count in sorted(havoc.struck.items()):
            show(f"  {name}", f"{count}")
        [(tasks, total, most)] = rows(
            "SELECT count(*), sum(interruptions), max(interruptions) FROM tasks"
        )
        show("Interruptions", f"{total} in {tasks:,} tasks, and at most {most} of one")
        endings = Counter(job for (job,) in rows("SELECT job_id FROM endings"))
        answers = [client.get(f"/jobs/{job}/results") for job in jobs]
        ended = sum(part.server.process.poll() is not None for part, _ in targets)
        faulty = {
            "Kinds of fault that never struck": len(havoc.untried),
            "Parts that needed a restart by hand": max(len(havoc.stuck), ended),
            "Jobs failed or never ended": sum(not answer.is_success for answer in answers),
            "Jobs that ended twice": sum(count > 1 for count in endings.values()),
            "Jobs accepted twice": rows("SELECT count(*) FROM jobs")[0][0] - len(jobs),
            "Datasets from broken uploads": rows("SELECT count(*) FROM datasets")[0][0],
        }
    faulty["Results unlike an undisturbed run's"] = sum(
        answer.is_success and answer.json() != _undisturbed(request)
        for request, answer in zip(requests, answers, strict=True)
    )
    for name, count in faulty.items():
        show(name, f"{count}", "0", count == 0)
    return not any(faulty.values())


def _undisturbed(request: Request) -> Any:
    with Bench(lambda *_: None) as bench:
        return json.loads(bench.result(ANALYSES[request[0]], **request[1]).model_dump_json())


def main(count: int = 1000, seed: int = 0) -> int:
    rng, held = random.Random(seed), []
    for kind, jobs in (("deployed", count), ("embedded", max(1, count // 20))):
        print(f"{jobs:,} jobs, {kind}, with a lease of {LEASE_SECONDS} s", flush=True)
        held.append(_soak(kind, [_request(rng) for _ in range(jobs)], seed))
    return not all(held)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
