"""What the soak does to each part of the service. It restarts only what it has itself ended."""

import random
import signal
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle

from sqlalchemy import Engine, text
from sqlalchemy.exc import DBAPIError

from tests.servers import Server, children, frozen, live_processes, signal_each

LEASE_SECONDS = 4
PATIENCE_SECONDS = 90
_SECONDS_AWAY = (0.2, 1.5 * LEASE_SECONDS)  # to both sides of a lease
_SECONDS_BETWEEN_FAULTS = (2, 12)  # of one part; those of different parts overlap
_HOLDERS = "SELECT worker FROM tasks WHERE state = 'running'"
_STANDING_WRITERS = """SELECT 1 FROM pg_stat_activity WHERE state = 'idle in transaction'
    AND backend_xid IS NOT NULL AND state_change < now() - interval '20 ms'"""


class StuckError(Exception):
    """A part needs a restart by hand, which it does not get."""


@dataclass
class Part:
    name: str
    server: Server
    database: Engine
    rng: random.Random
    runs_tasks: bool = False

    @property
    def pids(self) -> list[int]:
        return [self.server.process.pid, *children(self.server.process)]

    def rows(self, query: str) -> list[str]:
        with suppress(DBAPIError), self.database.connect() as connection:
            return [str(value) for value in connection.scalars(text(query))]
        return []

    def holders(self) -> list[int]:
        """Its children that hold a task."""
        holding = [int(name.rpartition(":")[2]) for name in self.rows(_HOLDERS)]
        return sorted(set(holding) & set(self.pids)) if holding else []

    def stay_away(self) -> None:
        time.sleep(self.rng.uniform(*_SECONDS_AWAY))

    def start(self) -> None:
        """A process refuses to start while the database is away, so a supervisor tries again."""

        def starts() -> bool:
            with suppress(AssertionError):
                self.server.start()
                return True
            return False

        self.expect(starts, "start")

    def restart(self) -> None:
        self.expect(lambda: self.server.process.poll() is not None, "end")
        self.server.stop()
        self.stay_away()
        self.start()

    def expect(self, condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline:
                raise StuckError(f"{self.name} did not {what}")
            time.sleep(0.05)


Fault = Callable[[Part], None]


def kill(part: Part) -> None:
    signal_each(part.pids, signal.SIGKILL)
    part.restart()


def kill_parent(part: Part) -> None:
    orphans = set(children(part.server.process))
    part.server.process.kill()
    part.expect(lambda: not orphans & live_processes().keys(), "take its children with it")
    part.restart()


def kill_child(part: Part) -> None:
    before = children(part.server.process)
    victim = part.rng.choice(part.holders() or before)
    signal_each([victim], signal.SIGKILL)
    part.expect(lambda: len(set(part.pids[1:]) - {victim}) >= len(before), "replace its child")


def stop(part: Part) -> None:
    part.server.process.terminate()
    part.restart()


def freeze(part: Part) -> None:
    with frozen(*part.pids):
        part.stay_away()


def freeze_parent(part: Part) -> None:
    with frozen(part.server.process.pid):
        part.stay_away()


def freeze_child(part: Part) -> None:
    with frozen(part.rng.choice(part.holders() or part.pids[1:])):
        time.sleep(1.5 * LEASE_SECONDS)


def freeze_in_transaction(part: Part) -> None:
    """Freeze it for an instant, again and again, until a transaction that writes stands still."""
    pids = part.pids

    def caught() -> bool:
        time.sleep(part.rng.uniform(0, 0.1))
        with frozen(*pids):
            time.sleep(0.03)
            if standing := bool(part.rows(_STANDING_WRITERS)):
                time.sleep(1.5 * LEASE_SECONDS)
        return standing

    with suppress(StuckError):  # the jobs may have run out
        part.expect(caught, "write")


def _label(part: Part, fault: Fault) -> str:
    return f"{part.name}: {fault.__name__.replace('_', ' ')}"


class Havoc:
    """Strikes each part from a thread of its own, with each of its faults in turn."""

    def __init__(self) -> None:
        self.struck: Counter[str] = Counter()
        self.stuck: list[str] = []
        self.untried: set[str] = set()
        self._ending = threading.Event()
        self._threads: list[threading.Thread] = []

    def begin(self, part: Part, faults: Sequence[Fault]) -> None:
        self.untried |= {_label(part, fault) for fault in faults}
        turns = cycle(part.rng.sample(faults, len(faults)))
        self._threads.append(threading.Thread(target=self._strike, args=[part, turns]))
        self._threads[-1].start()

    def end(self) -> None:
        self._ending.set()
        for thread in self._threads:
            thread.join()

    def _strike(self, part: Part, faults: Iterator[Fault]) -> None:
        """A part stays well for twice as long as it was away, or a slow machine does no work."""
        away_s = 0.0
        try:
            while not self._ending.wait(2 * away_s + part.rng.uniform(*_SECONDS_BETWEEN_FAULTS)):
                if part.runs_tasks:  # a kill must not heal a worker that was stuck
                    part.expect(lambda: self._ending.is_set() or part.holders(), "take a task")
                    time.sleep(part.rng.uniform(0, 0.05))
                if part.server.process.poll() is not None:
                    raise StuckError(f"{part.name} ended by itself")
                fault, start = next(faults), time.monotonic()
                fault(part)
                away_s = time.monotonic() - start
                self.struck[_label(part, fault)] += 1
                self.untried.discard(_label(part, fault))
        except Exception as error:  # noqa: BLE001 - a thread's error would go unseen
            self.stuck.append(f"{error!r}\n{part.server.process.log.read_text()[-3000:]}")
