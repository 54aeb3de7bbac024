"""Whether this process can use the database, the broker and the store, and tasks are taken."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Literal

from pydantic import BaseModel, Field
from sqlalchemy import select, text
from sqlalchemy.exc import SQLAlchemyError

from services.jobs.stalls import stall
from services.store.mark import check_store
from services.store.tables import Base, new_id
from services.store.workspace import Workspace

PROBE_FOLDER = "probes"
_PATIENCE_SECONDS = 4
_FRESH_SECONDS = 1  # anyone may ask, so asking often must cost nothing

Verdict = Literal["ok", "failed", "no answer"]

logger = logging.getLogger(__name__)


class Readiness(BaseModel):
    ready: bool
    checks: dict[str, Verdict] = Field(description="The server's log has the cause of a failure.")
    cause: str | None = Field(
        None,
        description="Only with the check `workers`, which is listed only when it fails.",
        exclude_if=lambda cause: cause is None,
    )


class ReadinessProbe:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._checks = {"database": self._database, "schema": self._schema, "store": self._store}
        self._checks["workers"] = self._workers
        self._stall: str | None = None
        if workspace.settings.broker_url:
            self._checks["broker"] = self._broker
        self._latest: dict[str, tuple[float, Future[Verdict]]] = {}
        self._lock = threading.Lock()
        self._revision: str | None = None

    def look(self, *, workers: bool = True) -> Readiness:
        """The checks run side by side, and one that hangs is not started a second time."""
        runs = {name: self._run(name) for name in self._checks if workers or name != "workers"}
        wait(runs.values(), _PATIENCE_SECONDS)
        checks: dict[str, Verdict] = {
            name: run.result() if run.done() else "no answer" for name, run in runs.items()
        }
        # No stall does not show that a worker is alive, so it is not reported as "ok".
        cause = self._stall if checks.pop("workers", None) == "failed" else None
        if cause:
            checks["workers"] = "failed"
        return Readiness(ready=set(checks.values()) == {"ok"}, checks=checks, cause=cause)

    def _run(self, name: str) -> Future[Verdict]:
        with self._lock:
            started, run = self._latest.get(name, (0, None))
            if run is None or (run.done() and time.monotonic() - started > _FRESH_SECONDS):
                run = Future()
                self._latest[name] = time.monotonic(), run
                arguments = (name, self._checks[name], run)
                threading.Thread(target=_judge, args=arguments, daemon=True).start()
            return run

    def _database(self) -> None:
        with self._workspace.database.reading() as session:
            session.execute(select(1))

    def _schema(self) -> None:
        with self._workspace.database.reading() as session:
            for table in Base.metadata.sorted_tables:
                session.execute(select(table).limit(0))
        revision = schema_revision(self._workspace)
        self._revision = self._revision or revision
        if revision != self._revision:
            raise RuntimeError("The database was migrated under this process. Restart it.")

    def _store(self) -> None:
        with suppress(SQLAlchemyError):  # the checks of the database and its schema tell of this
            check_store(self._workspace)
        bulk, key = self._workspace.bulk, f"{PROBE_FOLDER}/{new_id()}"
        bulk.write(key, b"probe")
        try:
            bulk.read(key)
        finally:
            bulk.delete(key)

    def _workers(self) -> None:
        try:
            self._stall = stall(self._workspace)
        except SQLAlchemyError:  # the checks of the database and its schema tell of this
            self._stall = None
        if self._stall:
            raise RuntimeError(self._stall)

    def _broker(self) -> None:
        from redis import Redis

        url, seconds = str(self._workspace.settings.broker_url), _PATIENCE_SECONDS
        with Redis.from_url(url, socket_timeout=seconds, socket_connect_timeout=seconds) as redis:
            redis.ping()


def schema_revision(workspace: Workspace) -> str:
    with workspace.database.reading() as session:
        return str(session.scalar(text("SELECT version_num FROM alembic_version")))


def _judge(name: str, check: Callable[[], None], run: Future[Verdict]) -> None:
    try:
        check()
    except Exception as error:  # noqa: BLE001 - whatever it is, the service is not ready
        logger.warning("Not ready: the %s failed: %s", name, error)
        run.set_result("failed")
    else:
        run.set_result("ok")
