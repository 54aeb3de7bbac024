"""Scenarios, their versions and their runs."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Request, Response
from pydantic import Field

from api.dependencies import CallersWorkspace
from api.jobs import JOB_CREATED, IdempotencyKey, JobList, job_created, job_list
from api.json_body import JsonBodyRoute
from api.links import Listing, listing_fields, url_of
from models.parameters import Strict
from services.analyses.registry import ANALYSES
from services.jobs.idempotency import idempotency_of
from services.jobs.jobs import list_jobs
from services.jobs.subscribers import Subscriber
from services.scenarios import scenarios
from services.scenarios.history import HistoryEntry, scenario_history
from services.scenarios.scenarios import NewScenario, NewVersion, Scenario, ScenarioVersion
from services.store.workspace import Paging

router = APIRouter(prefix="/scenarios", tags=["Scenarios"], route_class=JsonBodyRoute)

_EXAMPLES: dict[str, Any] = {
    id_: {"value": {"name": f"Example of {id_}", "analysis": id_, "inputs": analysis.example}}
    for id_, analysis in ANALYSES.items()
}


class RunRequest(Strict):
    version: int | None = Field(None, description="By default, the latest.")
    subscriber: Subscriber | None = None


class ScenarioList(Listing):
    scenarios: list[Scenario]


class VersionList(Listing):
    versions: list[ScenarioVersion]


class History(Listing):
    runs: list[HistoryEntry]


@router.post("", status_code=201)
def create_scenario(
    request: Request,
    response: Response,
    workspace: CallersWorkspace,
    new: Annotated[NewScenario, Body(openapi_examples=_EXAMPLES)],
) -> Scenario:
    scenario = scenarios.create_scenario(workspace, new)
    response.headers["Location"] = url_of(request, f"/scenarios/{scenario.id}")
    return scenario


@router.get("")
def list_scenarios(
    request: Request, workspace: CallersWorkspace, paging: Annotated[Paging, Query()]
) -> ScenarioList:
    page = scenarios.list_scenarios(workspace, paging)
    return ScenarioList(scenarios=page.items, **listing_fields(request, page, paging))


@router.get("/{scenario_id}")
def get_scenario(workspace: CallersWorkspace, scenario_id: str) -> Scenario:
    return scenarios.get_scenario(workspace, scenario_id)


@router.delete("/{scenario_id}", status_code=204)
def delete_scenario(workspace: CallersWorkspace, scenario_id: str) -> None:
    """Delete a scenario that no schedule runs, with its versions. Its runs stay under /jobs."""
    scenarios.delete_scenario(workspace, scenario_id)


@router.post("/{scenario_id}/versions", status_code=201)
def add_version(
    request: Request,
    response: Response,
    workspace: CallersWorkspace,
    scenario_id: str,
    new: NewVersion,
) -> Scenario:
    scenario = scenarios.add_version(workspace, scenario_id, new)
    path = f"/scenarios/{scenario.id}/versions/{scenario.version}"
    response.headers["Location"] = url_of(request, path)
    return scenario


@router.get("/{scenario_id}/versions")
def list_versions(
    request: Request,
    workspace: CallersWorkspace,
    scenario_id: str,
    paging: Annotated[Paging, Query()],
) -> VersionList:
    page = scenarios.list_versions(workspace, scenario_id, paging)
    return VersionList(versions=page.items, **listing_fields(request, page, paging))


@router.get("/{scenario_id}/versions/{version}")
def get_version(workspace: CallersWorkspace, scenario_id: str, version: int) -> ScenarioVersion:
    return scenarios.get_version(workspace, scenario_id, version)


@router.post("/{scenario_id}/runs", status_code=201, responses=JOB_CREATED)
def run_scenario(
    request: Request,
    workspace: CallersWorkspace,
    scenario_id: str,
    run: RunRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    run = run or RunRequest()
    # Without defaults, so that a stored key still matches after a release adds a field.
    asked = run.model_dump(mode="json", exclude_defaults=True)
    idempotency = idempotency_of(idempotency_key, [scenario_id, asked])
    job = scenarios.run_scenario(
        workspace, scenario_id, run.version, subscriber=run.subscriber, idempotency=idempotency
    )
    return job_created(request, job)


@router.get("/{scenario_id}/runs", response_model_exclude_none=True)
def list_runs(
    request: Request,
    workspace: CallersWorkspace,
    scenario_id: str,
    paging: Annotated[Paging, Query()],
) -> JobList:
    return job_list(request, list_jobs(workspace, paging, scenario_id=scenario_id), paging)


@router.get("/{scenario_id}/history")
def get_history(
    request: Request,
    workspace: CallersWorkspace,
    scenario_id: str,
    paging: Annotated[Paging, Query()],
) -> History:
    """How the figures moved: each successful run, scheduled or not, latest first."""
    page = scenario_history(workspace, scenario_id, paging)
    return History(runs=page.items, **listing_fields(request, page, paging))
