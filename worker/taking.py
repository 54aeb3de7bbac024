"""Take tasks from the table, one at a time."""

import logging
import time
from collections.abc import Callable

from sqlalchemy.exc import OperationalError

from services.jobs.runner import run_task
from services.jobs.tasks import next_waiting_task
from services.store.tables import Lane
from services.store.workspace import Workspace

_PAUSE_AFTER_FAILURE_SECONDS = 1

logger = logging.getLogger(__name__)


def keep_taking(
    workspace: Workspace,
    lane: Lane | None,
    *,
    pause: Callable[[], object],
    is_stopping: Callable[[], bool],
    interrupted: bool | None = None,
) -> None:
    """`lane` and `interrupted` choose as in `next_waiting_task`. No error ends the loop."""
    while not is_stopping():
        try:
            task_id = next_waiting_task(workspace, lane, interrupted=interrupted)
            if task_id is None:
                pause()
            elif not is_stopping():
                run_task(workspace, task_id)
        except OperationalError as error:
            logger.warning("The database is out of reach: %s", error.orig)
            time.sleep(_PAUSE_AFTER_FAILURE_SECONDS)
        except BaseException:  # a panic in polars is no Exception
            logger.exception("Could not take or finish a task")
            time.sleep(_PAUSE_AFTER_FAILURE_SECONDS)
