"""Remove cached chunks. A chunk is kept for as long as the task that computed it is."""

from collections.abc import Iterable
from hashlib import sha256

from sqlalchemy import ColumnElement, Text, cast, delete, select, text

from services.store.bulk import PARTIAL_SUFFIX
from services.store.tables import ACTIVE_JOB_STATES, KEPT_ANSWER, JobRow, TaskRow
from services.store.workspace import Workspace

CHUNK_FOLDER = "chunks"
_FILES_UNDER_ONE_LOCK = 20
_JOBS_AT_ONCE = 500


def chunk_folder(organisation: str) -> str:
    """Apart, so that one organisation's running job does not hold up another's clearing."""
    return f"{CHUNK_FOLDER}/{sha256(organisation.encode()).hexdigest()[:16]}"


def remove_chunks_of_dataset(workspace: Workspace, dataset_id: str) -> None:
    """Those of every job that used it, in whichever organisation it was shared with."""
    used_it = cast(JobRow.inputs, Text).contains(dataset_id)
    _remove(workspace, release_chunks(workspace, used_it))


def remove_answers_quoting(workspace: Workspace, record_id: str) -> None:
    """The kept reports and other answers, in every organisation, of a record that is removed."""
    quotes_it = (JobRow.analysis_id == KEPT_ANSWER) & cast(JobRow.inputs, Text).contains(record_id)
    _remove(workspace, release_chunks(workspace, quotes_it))


def remove_chunks_of_jobs(
    workspace: Workspace, which_jobs: ColumnElement[bool], stray_key: str | None = None
) -> None:
    """Those that no other job computed too. They wait while a job of their organisation runs."""
    running = select(JobRow.organisation).where(JobRow.status == "running").correlate(None)
    has_chunks = JobRow.id.in_(select(TaskRow.job_id).where(TaskRow.chunk_key.is_not(None)))
    due = select(JobRow.id).where(which_jobs, has_chunks, JobRow.organisation.not_in(running))
    with workspace.database.reading() as session:
        job_ids = list(session.scalars(due.limit(_JOBS_AT_ONCE)))
    keys = release_chunks(workspace, JobRow.id.in_(job_ids)) if job_ids else set()
    if keys := keys | ({stray_key} if stray_key else set()):
        with workspace.database.reading() as session:
            keys -= set(session.scalars(select(TaskRow.chunk_key)))
        _remove(workspace, keys)


def release_chunks(workspace: Workspace, which_jobs: ColumnElement[bool]) -> set[str]:
    """Drop the tasks of those that have ended, and give the keys of their chunks."""
    ended = select(JobRow.id).where(which_jobs, JobRow.status.not_in(ACTIVE_JOB_STATES))
    released = delete(TaskRow).where(TaskRow.job_id.in_(ended)).returning(TaskRow.chunk_key)
    with workspace.database.writing() as session:
        return {key for key in session.scalars(released) if key}


def sweep_chunks(workspace: Workspace) -> int:
    """Files are listed first: a task is there before its chunk is."""
    stored = {key for key in workspace.bulk.keys(CHUNK_FOLDER) if not key.endswith(PARTIAL_SUFFIX)}
    with workspace.database.reading() as session:
        kept = set(session.scalars(select(TaskRow.chunk_key)))
    return _remove(workspace, stored - kept)


def _remove(workspace: Workspace, keys: Iterable[str]) -> int:
    """A running job may rest on any chunk of its organisation, so those wait for the next sweep."""
    running = select(JobRow.organisation).where(JobRow.status == "running").distinct()
    left, removed = sorted(keys), 0
    while left:
        with workspace.database.writing() as session:
            if not workspace.database.is_sqlite:  # no job may start meanwhile
                session.execute(text("LOCK TABLE jobs IN SHARE MODE"))
            busy = tuple(chunk_folder(organisation) for organisation in session.scalars(running))
            left = [key for key in left if not key.startswith(busy)]
            batch, left = left[:_FILES_UNDER_ONE_LOCK], left[_FILES_UNDER_ONE_LOCK:]
            for key in batch:
                workspace.bulk.delete(key)
        removed += len(batch)
    return removed
