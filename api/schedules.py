"""Schedules and their runs."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Request, Response
from pydantic import Field

from api.dependencies import CallersWorkspace
from api.json_body import JsonBodyRoute
from api.links import Listing, listing_fields, url_of
from services.schedules import schedules
from services.schedules.runs import ScheduleRun
from services.schedules.schedules import NewSchedule, Schedule, ScheduleChange
from services.store.workspace import Paging

router = APIRouter(prefix="/schedules", tags=["Schedules"], route_class=JsonBodyRoute)

_EXAMPLES: dict[str, Any] = {
    "weekly": {
        "summary": "Each Monday, on the last 90 days",
        "value": {
            "scenario_id": "the id of a scenario of oil-spill-risk",
            "cron": "0 6 * * MON",
            "time_zone": "Europe/Helsinki",
            "window_days": 90,
            "thresholds": [{"figure": "annual_spill_probability", "relative_change": 0.2}],
        },
    }
}


class ScheduleQuery(Paging):
    scenario_id: str | None = Field(None, description="Only the schedules of this scenario.")


class ScheduleList(Listing):
    schedules: list[Schedule]


class ScheduleRunList(Listing):
    runs: list[ScheduleRun]


@router.post("", status_code=201)
def create_schedule(
    request: Request,
    response: Response,
    workspace: CallersWorkspace,
    new: Annotated[NewSchedule, Body(openapi_examples=_EXAMPLES)],
) -> Schedule:
    schedule = schedules.create_schedule(workspace, new)
    response.headers["Location"] = url_of(request, f"/schedules/{schedule.id}")
    return schedule


@router.get("")
def list_schedules(
    request: Request, workspace: CallersWorkspace, query: Annotated[ScheduleQuery, Query()]
) -> ScheduleList:
    page = schedules.list_schedules(workspace, query, query.scenario_id)
    return ScheduleList(schedules=page.items, **listing_fields(request, page, query))


@router.get("/{schedule_id}")
def get_schedule(workspace: CallersWorkspace, schedule_id: str) -> Schedule:
    return schedules.get_schedule(workspace, schedule_id)


@router.patch("/{schedule_id}")
def change_schedule(
    workspace: CallersWorkspace, schedule_id: str, change: ScheduleChange
) -> Schedule:
    """Change, pause or resume a schedule. Times that pass during a pause get no run."""
    return schedules.change_schedule(workspace, schedule_id, change)


@router.delete("/{schedule_id}", status_code=204)
def delete_schedule(workspace: CallersWorkspace, schedule_id: str) -> None:
    """Delete a schedule. Its jobs stay in the scenario's history."""
    schedules.delete_schedule(workspace, schedule_id)


@router.get("/{schedule_id}/runs")
def list_schedule_runs(
    request: Request,
    workspace: CallersWorkspace,
    schedule_id: str,
    paging: Annotated[Paging, Query()],
) -> ScheduleRunList:
    """What became of each due time, latest first."""
    page = schedules.list_schedule_runs(workspace, schedule_id, paging)
    return ScheduleRunList(runs=page.items, **listing_fields(request, page, paging))
