"""Keep a task's lease for as long as the task runs, and stop the task when its claim lapses."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from models.stopping import Stopped, checking
from services.jobs import tasks
from services.store.tables import TaskRow
from services.store.workspace import Workspace

_LOOK_SECONDS = 0.5

logger = logging.getLogger(__name__)


@contextmanager
def heartbeat(workspace: Workspace, held: tasks.Claim) -> Iterator[None]:
    """The block is left at its next check point once the job has ended or the lease is lost."""
    ended, lapsed = threading.Event(), threading.Event()

    def check() -> None:
        if lapsed.is_set():
            raise Stopped

    threading.Thread(target=_beat, args=[workspace, held, ended, lapsed], daemon=True).start()
    try:
        with checking(check):
            yield
    except Stopped:
        logger.info("Stopped task %s: its job has ended, or its lease was lost", held.task_id)
    finally:
        ended.set()


def _beat(
    workspace: Workspace, held: tasks.Claim, ended: threading.Event, lapsed: threading.Event
) -> None:
    """A database that is out of reach stops nothing: the work may still be wanted."""
    renew_seconds = workspace.settings.lease_seconds / 4
    due = time.monotonic() + renew_seconds
    while not (lapsed.is_set() or ended.wait(min(_LOOK_SECONDS, due - time.monotonic()))):
        is_held = True
        if time.monotonic() < due:
            with suppress(SQLAlchemyError):
                is_held = _is_held(workspace, held)
        else:
            try:
                is_held = tasks.renew(workspace, held)
            except SQLAlchemyError as error:
                logger.warning("Could not renew the lease of task %s: %s", held.task_id, error)
            due = time.monotonic() + renew_seconds
        if not is_held:
            lapsed.set()


def _is_held(workspace: Workspace, held: tasks.Claim) -> bool:
    with workspace.database.reading() as session:
        return session.scalar(select(TaskRow.lease).where(TaskRow.id == held.task_id)) == held.lease
