"""An upload's files lie in the store from its request to the end of its import, and no longer."""

from contextlib import suppress
from datetime import timedelta

from sqlalchemy import select

from services.store.tables import ACTIVE_JOB_STATES, JobRow, now
from services.store.workspace import Workspace

_FOLDER = "uploads"
_LONGEST_TRANSFER = timedelta(days=1)  # the files are stored before their job is


def upload_key(job_id: str) -> str:
    return f"{_FOLDER}/{job_id}"


def remove_upload(workspace: Workspace, job_id: str) -> None:
    """If the store is out of reach, recovery does it later."""
    with suppress(OSError):
        workspace.bulk.delete(upload_key(job_id))


def remove_spent_uploads(workspace: Workspace) -> None:
    a_file_of = {key.split("/")[1]: key for key in workspace.bulk.keys(_FOLDER)}
    for job_id, key in a_file_of.items():
        with workspace.database.reading() as session:
            status = session.scalar(select(JobRow.status).filter_by(id=job_id))
        if status is None:
            with suppress(FileNotFoundError):
                if (workspace.bulk.modified(key) or now()) < now() - _LONGEST_TRANSFER:
                    remove_upload(workspace, job_id)
        elif status not in ACTIVE_JOB_STATES:
            remove_upload(workspace, job_id)
