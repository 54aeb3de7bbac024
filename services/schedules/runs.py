"""A schedule's runs: one record for each due time, whatever becomes of it."""

from collections import deque
from datetime import datetime
from itertools import takewhile

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from services.schedules.cron import due_times
from services.schedules.thresholds import Crossing
from services.store.tables import RunState, ScheduleRow, ScheduleRunRow
from services.store.workspace import Workspace

MOST_WAITING = 100


class ScheduleRun(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str = Field(description="Also the `webhook-id` of its callback.")
    due_time: datetime
    state: RunState
    cause: str | None = Field(description="Why it waits, was skipped or failed.")
    job_id: str | None
    warnings: list[str] = Field(
        description="Of a new method, stale or thin data, and missing or unresolved figures."
    )
    figures: dict[str, float] = Field(description="The top-level and the watched ones.")
    crossings: list[Crossing] = Field(description="The thresholds that this run moved past.")


def runs_of(schedule_id: str, *states: RunState) -> Select[ScheduleRunRow]:
    """The latest first."""
    runs = select(ScheduleRunRow).filter_by(schedule_id=schedule_id)
    if states:
        runs = runs.where(ScheduleRunRow.state.in_(states))
    return runs.order_by(ScheduleRunRow.due_time.desc())


def locked_schedule(session: Session, schedule_id: str) -> ScheduleRow | None:
    """Whoever changes a schedule or its runs holds this lock."""
    return session.get(ScheduleRow, schedule_id, with_for_update=True)


def record_due_times(workspace: Workspace, schedule_id: str, moment: datetime) -> None:
    """The runs and the next due time are written together, so none is doubled or lost."""
    with workspace.database.reading() as session:
        seen = session.get(ScheduleRow, schedule_id)
    if seen is None or seen.next_due is None or seen.next_due > moment:
        return
    # Counted before the lock is taken: after a long outage this takes seconds.
    latest, count = deque([seen.next_due], maxlen=MOST_WAITING + 1), 1
    later = due_times(seen.cron, seen.time_zone, seen.next_due)
    for due in takewhile(lambda due: due <= moment, later):
        latest.append(due)
        count += 1
    passed_over = []
    if count > MOST_WAITING:
        cause = (
            f"No scheduler ran for {count:,} due times, and the latest {MOST_WAITING} are made up "
            f"for. This record stands for the other {count - MOST_WAITING:,}, up to "
            f"{latest.popleft():%Y-%m-%d %H:%M} UTC."
        )
        passed_over = [ScheduleRunRow(due_time=seen.next_due, state="skipped", cause=cause)]
    with workspace.database.writing(idle_limit_seconds=workspace.settings.lease_seconds) as session:
        schedule = locked_schedule(session, schedule_id)
        if schedule is None or _timing(schedule) != _timing(seen):
            return
        for run in (*passed_over, *(ScheduleRunRow(due_time=due) for due in latest)):
            run.schedule_id = schedule_id
            session.add(run)
        schedule.next_due = next(due_times(seen.cron, seen.time_zone, latest[-1]), None)
        for run in session.scalars(runs_of(schedule_id, "waiting").offset(MOST_WAITING)).all():
            overtaken = f"It still waited when {MOST_WAITING} later due times had come."
            run.state, run.cause = "skipped", f"{overtaken} {run.cause or ''}".strip()


def _timing(schedule: ScheduleRow) -> tuple[datetime | None, str, str]:
    return schedule.next_due, schedule.cron, schedule.time_zone
