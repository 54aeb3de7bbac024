"""Keep a task's lease for as long as the task runs."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy.exc import SQLAlchemyError

from services.jobs import tasks
from services.store.workspace import Workspace

logger = logging.getLogger(__name__)


@contextmanager
def heartbeat(workspace: Workspace, held: tasks.Claim) -> Iterator[None]:
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.wait(workspace.settings.lease_seconds / 4):
            try:
                tasks.renew(workspace, held)
            except SQLAlchemyError as error:
                logger.warning("Could not renew the lease of task %s: %s", held.task_id, error)

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
