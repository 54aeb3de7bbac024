"""Remove what failed and dismissed jobs have left. Any number of processes may do this at once."""

import logging

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from services.store.chunk_cache import remove_chunks_of_jobs
from services.store.products import remove_products
from services.store.tables import JobRow, TaskRow
from services.store.workspace import Workspace

_IN_VAIN = JobRow.status.in_(("failed", "dismissed"))

logger = logging.getLogger(__name__)


def remove_leftovers(workspace: Workspace) -> None:
    remove_products(workspace)
    remove_chunks_of_jobs(workspace, _IN_VAIN)


def clear_up_after(workspace: Workspace, task: TaskRow) -> None:
    """For the worker that ran the task, which alone knows of a chunk that it stored too late."""
    its_job = (JobRow.id == task.job_id) & _IN_VAIN
    try:
        with workspace.database.reading() as session:
            if not session.scalar(select(JobRow.id).where(its_job)):
                return
        remove_products(workspace, task.job_id)
        remove_chunks_of_jobs(workspace, its_job, task.chunk_key)
    except (SQLAlchemyError, OSError) as error:
        cause = getattr(error, "orig", error)
        logger.warning("Clearing up after job %s has to wait: %s", task.job_id, cause)
