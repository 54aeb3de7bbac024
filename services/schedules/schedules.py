"""Make, read, change and delete schedules."""

import json
from datetime import datetime
from itertools import islice
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError
from sqlalchemy.orm import Session

from models.errors import InputError
from models.parameters import Strict
from services.analyses.catalogue import find_analysis
from services.callbacks.targets import check_target
from services.errors import NotFoundError, as_input_error
from services.scenarios.data_window import with_rolling_window
from services.scenarios.figures import figure_names, figure_of
from services.scenarios.scenarios import checked_inputs, get_scenario
from services.schedules.cron import Cron, TimeZone, due_times
from services.schedules.runs import ScheduleRun, record_due_times, runs_of
from services.schedules.thresholds import Threshold, Watch
from services.store.tables import ScenarioRow, ScheduleRow, now
from services.store.ties import successful_runs
from services.store.workspace import Name, Page, Paging, Workspace, page_of

_WindowDays = Annotated[float, Field(gt=0, le=36_600)]
_StaleHours = Annotated[float, Field(gt=0)]
_Thresholds = Annotated[list[Threshold], Field(max_length=20)]


class NewSchedule(Strict):
    scenario_id: str = Field(description="Each run takes its latest version.")
    name: Name | None = Field(None, description="By default, the scenario's.")
    cron: Cron
    time_zone: TimeZone = "UTC"
    window_days: _WindowDays | None = Field(
        None,
        description="Look at this many days of AIS data, up to the last position before the due "
        "time. By default, the scenario's inputs hold as they are.",
    )
    stale_after_hours: _StaleHours = Field(
        48, description="Warn if the data end longer than this before the due time."
    )
    thresholds: _Thresholds = Field(default_factory=list)
    callback_url: str | None = Field(
        None, description="Is told when a threshold is passed, runs fail or the data go stale."
    )
    paused: bool = False


class ScheduleChange(Strict):
    """What is left out stays as it is, and null sets a field back to its default."""

    name: Name | None = None
    cron: Cron | None = None
    time_zone: TimeZone | None = None
    window_days: _WindowDays | None = None
    stale_after_hours: _StaleHours | None = None
    thresholds: _Thresholds | None = None
    callback_url: str | None = None
    paused: bool | None = None


class Schedule(BaseModel):
    id: str
    scenario_id: str
    name: str
    cron: str
    time_zone: str
    window_days: float | None
    stale_after_hours: float
    thresholds: list[Threshold]
    callback_url: str | None
    paused: bool
    created: datetime
    next_due_times: list[datetime] = Field(
        description="The next three. If the first is past, no scheduler is running."
    )
    last_run: ScheduleRun | None


def create_schedule(workspace: Workspace, new: NewSchedule) -> Schedule:
    with workspace.database.writing() as session:
        try:
            scenario = workspace.find(session, ScenarioRow, new.scenario_id, lock=True)
        except NotFoundError as error:
            raise InputError(str(error), field="scenario_id") from None
        _check(workspace, session, new, set(NewSchedule.model_fields))
        row = ScheduleRow(
            organisation=workspace.organisation,
            **new.model_dump() | {"name": new.name or scenario.name},
            next_due=None if new.paused else next(due_times(new.cron, new.time_zone, now())),
        )
        session.add(row)
        session.flush()
        return _schedule(session, row)


def change_schedule(workspace: Workspace, schedule_id: str, change: ScheduleChange) -> Schedule:
    """Times that came due before the change keep their runs."""
    moment = now()
    record_due_times(workspace, get_schedule(workspace, schedule_id).id, moment)
    with workspace.database.writing() as session:
        row = workspace.find(session, ScheduleRow, schedule_id, lock=True)
        old = _settings_of(row)
        merged = old | change.model_dump(exclude_unset=True)
        try:
            new = NewSchedule(**{name: v for name, v in merged.items() if v is not None})
        except ValidationError as error:
            raise as_input_error(error) from None
        changed = {name: value for name, value in new.model_dump().items() if value != old[name]}
        _check(workspace, session, new, set(changed))
        for name, value in changed.items():
            setattr(row, name, value)
        row.name = new.name or get_scenario(workspace, row.scenario_id).name
        if "callback_url" in changed:  # a new receiver has been told nothing
            seen = Watch(**row.watch)
            row.watch = Watch(values=seen.values, methods=seen.methods).model_dump(mode="json")
        if new.paused:
            row.next_due = None
            for run in session.scalars(runs_of(row.id, "waiting")).all():
                run.state, run.cause = "skipped", "The schedule was paused while this waited."
        elif changed.keys() & {"cron", "time_zone", "paused"}:
            last = session.scalar(runs_of(row.id).limit(1))  # a scheduler's clock may be ahead
            after = max(moment, last.due_time) if last else moment
            row.next_due = next(due_times(new.cron, new.time_zone, after))
        return _schedule(session, row)


def get_schedule(workspace: Workspace, schedule_id: str) -> Schedule:
    with workspace.database.reading() as session:
        return _schedule(session, workspace.find(session, ScheduleRow, schedule_id))


def list_schedules(
    workspace: Workspace, paging: Paging, scenario_id: str | None = None
) -> Page[Schedule]:
    query = workspace.select(ScheduleRow)
    with workspace.database.reading() as session:
        if scenario_id is not None:
            scenario = workspace.find(session, ScenarioRow, scenario_id)
            query = query.filter_by(scenario_id=scenario.id)
        page = page_of(session, query, paging)
        return Page([_schedule(session, row) for row in page.items], page.total)


def list_schedule_runs(workspace: Workspace, schedule_id: str, paging: Paging) -> Page[ScheduleRun]:
    with workspace.database.reading() as session:
        row = workspace.find(session, ScheduleRow, schedule_id)
        page = page_of(session, runs_of(row.id), paging)
        return Page([ScheduleRun.model_validate(run) for run in page.items], page.total)


def delete_schedule(workspace: Workspace, schedule_id: str) -> None:
    """Its jobs stay, as runs of the scenario."""
    with workspace.database.writing() as session:
        session.delete(workspace.find(session, ScheduleRow, schedule_id, lock=True))


def _check(workspace: Workspace, session: Session, new: NewSchedule, changed: set[str]) -> None:
    """Only what changed, so that a schedule whose data or receiver is gone can still be paused."""
    scenario = get_scenario(workspace, new.scenario_id)
    if "scenario_id" in changed or ("window_days" in changed and new.window_days):
        inputs = checked_inputs(workspace, scenario.analysis, scenario.inputs)
        if new.window_days:
            with_rolling_window(inputs, new.window_days, now())
    if "thresholds" in changed:
        _check_figures(workspace, session, new, scenario.analysis)
    if new.callback_url is not None and "callback_url" in changed:
        check_target(workspace.settings, new.callback_url, field="callback_url")


def _check_figures(
    workspace: Workspace, session: Session, new: NewSchedule, analysis_id: str
) -> None:
    names = list(figure_names(find_analysis(analysis_id).result))
    for index, threshold in enumerate(new.thresholds):
        if threshold.figure in names:
            continue
        last = session.scalar(successful_runs(workspace, new.scenario_id).limit(1))
        result = json.loads(last.result_json) if last and last.result_json else {}
        if figure_of(result, threshold.figure) is None:
            raise InputError(
                f"A result of {analysis_id} has no figure '{threshold.figure}'. It has "
                f"{', '.join(names)}. A number within a list or mapping can be named once the "
                "scenario's latest successful run shows it.",
                field=f"thresholds.{index}.figure",
            )


def _settings_of(row: ScheduleRow) -> dict[str, Any]:
    return {name: getattr(row, name) for name in NewSchedule.model_fields}


def _schedule(session: Session, row: ScheduleRow) -> Schedule:
    coming = []
    if row.next_due:
        coming = [row.next_due, *islice(due_times(row.cron, row.time_zone, row.next_due), 2)]
    last = session.scalar(runs_of(row.id).limit(1))
    return Schedule(
        **_settings_of(row),
        id=row.id,
        created=row.created,
        next_due_times=coming,
        last_run=ScheduleRun.model_validate(last) if last else None,
    )
