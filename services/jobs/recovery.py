"""Bring back tasks whose worker died, and clear what the dead left."""

import logging
import time
from typing import NoReturn

from sqlalchemy import select

from services.jobs.awaited import call_off_abandoned
from services.jobs.leftovers import remove_leftovers
from services.jobs.tasks import Claim, take_back
from services.jobs.uploaded_files import remove_spent_uploads
from services.store.tables import TaskRow, now
from services.store.unfinished import remove_unfinished
from services.store.workspace import Workspace

logger = logging.getLogger(__name__)


def keep_recovering(workspace: Workspace) -> NoReturn:
    """Any number of processes may do this at once."""
    while True:
        try:
            recover(workspace)
        except Exception:
            logger.exception("Could not look for lost tasks")
        time.sleep(workspace.settings.lease_seconds / 3)


def recover(workspace: Workspace) -> None:
    call_off_abandoned(workspace)
    _take_back_lapsed(workspace)
    remove_unfinished(workspace.bulk)
    remove_leftovers(workspace)
    remove_spent_uploads(workspace)


def _take_back_lapsed(workspace: Workspace) -> None:
    expired = select(TaskRow).where(TaskRow.state == "running", TaskRow.lease_expires < now())
    with workspace.database.reading() as session:
        claims = [Claim(task.id, task.lease) for task in session.scalars(expired) if task.lease]
    if workspace.database.seconds_since_outage() < workspace.settings.lease_seconds:
        return  # healthy workers could not renew their leases either
    for lapsed in claims:
        logger.warning("The lease of task %s ran out", lapsed.task_id)
        take_back(workspace, lapsed)
