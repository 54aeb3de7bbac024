"""Reports and their figures."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse

from api.dependencies import CallersWorkspace
from api.json_body import JsonBodyRoute
from api.waiting import kept_answer
from services.outputs.kept_reports import ComparisonReport, Drawn, HistoryReport, JobReport
from services.reports.charts.drawing import ImageFormat
from services.store.workspace import Workspace

router = APIRouter(tags=["Reports"], route_class=JsonBodyRoute)

# A report quotes users' text and needs nothing but itself.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
}
_IMAGE_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
_IMAGE: dict[int | str, dict[str, Any]] = {
    200: {"content": {media_type: {} for media_type in _IMAGE_TYPES.values()}}
}
_Baseline = Annotated[str, Query(description="The id of the job to compare it with.")]


@router.get("/jobs/{job_id}/report", response_class=HTMLResponse, name="get_report")
async def _get_report(request: Request, workspace: CallersWorkspace, job_id: str) -> Response:
    """The result and its evidence as they stand now, as one HTML file."""
    return await _drawn(request, workspace, JobReport(job_id=job_id))


@router.get(
    "/jobs/{job_id}/figures/{figure}", response_class=Response, responses=_IMAGE, name="get_figure"
)
async def _get_figure(
    request: Request, workspace: CallersWorkspace, job_id: str, figure: str, f: ImageFormat = "svg"
) -> Response:
    """One figure of the report. An unknown name is answered with the names that there are."""
    return await _drawn(request, workspace, JobReport(job_id=job_id, figure=figure, image_format=f))


@router.get(
    "/jobs/{job_id}/comparison/report", response_class=HTMLResponse, name="get_comparison_report"
)
async def _get_comparison_report(
    request: Request, workspace: CallersWorkspace, job_id: str, baseline: _Baseline
) -> Response:
    """Two oil spill studies side by side."""
    return await _drawn(request, workspace, ComparisonReport(job_id=job_id, baseline_id=baseline))


@router.get(
    "/jobs/{job_id}/comparison/figures/{figure}",
    response_class=Response,
    responses=_IMAGE,
    name="get_comparison_figure",
)
async def _get_comparison_figure(
    request: Request,
    workspace: CallersWorkspace,
    job_id: str,
    figure: str,
    baseline: _Baseline,
    f: ImageFormat = "svg",
) -> Response:
    wanted = ComparisonReport(job_id=job_id, baseline_id=baseline, figure=figure, image_format=f)
    return await _drawn(request, workspace, wanted)


@router.get(
    "/scenarios/{scenario_id}/report", response_class=HTMLResponse, name="get_history_report"
)
async def _get_history_report(
    request: Request, workspace: CallersWorkspace, scenario_id: str
) -> Response:
    """How the scenario's main figures moved from run to run."""
    return await _drawn(request, workspace, HistoryReport(scenario_id=scenario_id))


@router.get(
    "/scenarios/{scenario_id}/figures/{figure}",
    response_class=Response,
    responses=_IMAGE,
    name="get_history_figure",
)
async def _get_history_figure(
    request: Request,
    workspace: CallersWorkspace,
    scenario_id: str,
    figure: str,
    f: ImageFormat = "svg",
) -> Response:
    wanted = HistoryReport(scenario_id=scenario_id, figure=figure, image_format=f)
    return await _drawn(request, workspace, wanted)


def drawn_response(wanted: Drawn, content: bytes) -> Response:
    if wanted.figure is None:
        return HTMLResponse(content, headers=_HEADERS)
    return Response(content, media_type=_IMAGE_TYPES[wanted.image_format], headers=_HEADERS)


async def _drawn(request: Request, workspace: Workspace, wanted: Drawn) -> Response:
    return drawn_response(wanted, await kept_answer(request, workspace, wanted))
