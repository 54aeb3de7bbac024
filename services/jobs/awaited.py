"""Errands that a request waits for. The request renews them, and they end when none does."""

from datetime import timedelta

from sqlalchemy import ColumnElement, delete, select, update

from services.jobs.errands import error_of
from services.jobs.tasks import end_job
from services.store.tables import ACTIVE_JOB_STATES, AWAITED_ERRANDS, JobRow, TaskRow, now
from services.store.workspace import Workspace

RENEWAL_SECONDS = 2
_LEAST_SILENCE_SECONDS = 5 * RENEWAL_SECONDS
_KEPT_FOR_ITS_CALLER = timedelta(hours=1)


class CalledOffError(RuntimeError):
    """The errand was taken for abandoned, though a caller waits."""


def result_of_errand(workspace: Workspace, job_id: str) -> str | None:
    """None while it goes on. If it failed, this raises its error."""
    with workspace.database.reading() as session:
        job = session.get_one(JobRow, job_id)
        if job.status in ACTIVE_JOB_STATES:
            return None
        if job.status == "dismissed":
            raise CalledOffError(f"The errand {job_id} was called off.")
        if job.result_json is None:
            raise error_of(job)
        return job.result_json


def waiting_task_of(workspace: Workspace, job_id: str) -> str | None:
    with workspace.database.reading() as session:
        return session.scalar(select(TaskRow.id).filter_by(job_id=job_id, state="waiting"))


def renew_errand(workspace: Workspace, job_id: str) -> None:
    """A row that is locked is being settled, which may take long and needs no renewal."""
    free = select(JobRow.id).filter_by(id=job_id).with_for_update(skip_locked=True)
    with workspace.database.writing() as session:
        session.execute(update(JobRow).where(JobRow.id.in_(free)).values(updated=now()))


def call_off(workspace: Workspace, job_id: str) -> None:
    _dismiss(workspace, JobRow.id == job_id)


def call_off_abandoned(workspace: Workspace) -> None:
    """Those whose callers have all gone, or whose API process has."""
    silence = max(workspace.settings.lease_seconds, _LEAST_SILENCE_SECONDS)
    if workspace.database.seconds_since_outage() >= silence:
        _dismiss(workspace, JobRow.updated < now() - timedelta(seconds=silence))


def remove_spent_errands(workspace: Workspace) -> None:
    """One that holds a kept answer stays for as long as the cache keeps that."""
    holds = select(TaskRow).where(TaskRow.job_id == JobRow.id, TaskRow.chunk_key.is_not(None))
    spent = delete(JobRow).where(
        JobRow.analysis_id.in_(AWAITED_ERRANDS),
        JobRow.finished < now() - _KEPT_FOR_ITS_CALLER,
        ~holds.exists(),
    )
    with workspace.database.writing() as session:
        session.execute(spent)


def _dismiss(workspace: Workspace, which: ColumnElement[bool]) -> None:
    active = select(JobRow).where(
        which, JobRow.status.in_(ACTIVE_JOB_STATES), JobRow.analysis_id.in_(AWAITED_ERRANDS)
    )
    with workspace.database.reading() as session:
        if session.scalar(active.limit(1)) is None:
            return
    with workspace.database.writing() as session:
        for job in session.scalars(active.with_for_update(skip_locked=True)).all():
            end_job(session, job, "dismissed")
