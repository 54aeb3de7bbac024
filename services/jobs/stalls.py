"""Tell tasks that nothing takes from a backlog. A worker at work always holds a fresh lease."""

from datetime import timedelta

from sqlalchemy import ColumnElement, exists, select

from services.store.tables import JobRow, TaskRow, now
from services.store.workspace import Workspace


def stall(workspace: Workspace) -> str | None:
    """What has stalled, in words. None if no task has waited a lease, or if workers are at it."""
    seconds = workspace.settings.lease_seconds
    moment = now()
    lease_ago = moment - timedelta(seconds=seconds)
    waited = (TaskRow.state == "waiting") & (TaskRow.sent < lease_ago)
    leased = TaskRow.lease_expires > moment  # a task that is done keeps its last date
    long, short = TaskRow.lane == "long", TaskRow.lane == "short"
    with workspace.database.reading() as session:

        def any_row(*conditions: ColumnElement[bool]) -> bool:
            return bool(session.scalar(select(exists().where(*conditions))))

        # The runner with no set-up keeps an interrupted short task until it can run alone.
        if any_row(waited, short, TaskRow.interruptions == 0) and not any_row(short, leased):
            kind = "Short tasks"
        elif any_row(waited) and not (
            any_row(long, leased)
            or any_row(TaskRow.state == "running", leased)
            or (any_row(short, leased) and not any_row(waited, long))
        ):
            kind = "Tasks"
        else:
            return None
        # These took their tasks with them, and so the sign that a worker was at work.
        cut_short = JobRow.status.in_(("failed", "dismissed")) & JobRow.started.is_not(None)
        if any_row(cut_short, JobRow.finished > lease_ago):
            return None
    return (
        f"{kind} have waited for over {seconds:g} s, and no worker has taken or held one in that "
        "time. Start a worker, or restart those that run."
    )
