"""Reports and their figures."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse

from api.dependencies import CallersWorkspace
from api.json_body import JsonBodyRoute
from services.analyses.oil_spill_risk.change_report import comparison_report
from services.contract.report import Report
from services.jobs.comparison import compare_jobs
from services.outputs.stored import figure_of, job_report, scenario_report
from services.reports.charts.drawing import ImageFormat
from services.reports.render import report_html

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


@router.get("/jobs/{job_id}/report", response_class=HTMLResponse)
def get_report(workspace: CallersWorkspace, job_id: str) -> HTMLResponse:
    """The result and its evidence as they stand now, as one HTML file."""
    report, result = job_report(workspace, job_id)
    return HTMLResponse(report_html(report, result.provenance), headers=_HEADERS)


@router.get("/jobs/{job_id}/figures/{figure}", response_class=Response, responses=_IMAGE)
def get_figure(
    workspace: CallersWorkspace, job_id: str, figure: str, f: ImageFormat = "svg"
) -> Response:
    """One figure of the report. An unknown name is answered with the names that there are."""
    return _image(job_report(workspace, job_id)[0], figure, f)


@router.get("/jobs/{job_id}/comparison/report", response_class=HTMLResponse)
def get_comparison_report(
    workspace: CallersWorkspace,
    job_id: str,
    baseline: _Baseline,
) -> HTMLResponse:
    """Two oil spill studies side by side."""
    report = comparison_report(compare_jobs(workspace, baseline_id=baseline, job_id=job_id))
    return HTMLResponse(report_html(report, None), headers=_HEADERS)


@router.get("/jobs/{job_id}/comparison/figures/{figure}", response_class=Response, responses=_IMAGE)
def get_comparison_figure(
    workspace: CallersWorkspace,
    job_id: str,
    figure: str,
    baseline: _Baseline,
    f: ImageFormat = "svg",
) -> Response:
    comparison = compare_jobs(workspace, baseline_id=baseline, job_id=job_id)
    return _image(comparison_report(comparison), figure, f)


@router.get("/scenarios/{scenario_id}/report", response_class=HTMLResponse)
def get_history_report(workspace: CallersWorkspace, scenario_id: str) -> HTMLResponse:
    """How the scenario's main figures moved from run to run."""
    return HTMLResponse(
        report_html(scenario_report(workspace, scenario_id), None), headers=_HEADERS
    )


@router.get("/scenarios/{scenario_id}/figures/{figure}", response_class=Response, responses=_IMAGE)
def get_history_figure(
    workspace: CallersWorkspace, scenario_id: str, figure: str, f: ImageFormat = "svg"
) -> Response:
    return _image(scenario_report(workspace, scenario_id), figure, f)


def _image(report: Report, figure: str, image_format: ImageFormat) -> Response:
    image = figure_of(report, figure, image_format)
    return Response(image, media_type=_IMAGE_TYPES[image_format], headers=_HEADERS)
