"""Reports of stored results. They are made on request, as the evidence may change after a job."""

from dataclasses import replace

from services.analyses.catalogue import process_of_job
from services.assessments.evidence import gather_evidence
from services.contract.analysis import Result
from services.contract.report import Report
from services.errors import NotFoundError
from services.jobs.jobs import job_result_json, job_status
from services.outputs.history import history_report
from services.outputs.whole_report import report_of
from services.reports.charts.drawing import ImageFormat, image_of
from services.scenarios.history import scenario_history
from services.scenarios.scenarios import get_scenario
from services.store.tables import JobRow
from services.store.workspace import Paging, Workspace

_RUNS_DRAWN = 400


def job_report(workspace: Workspace, job_id: str) -> tuple[Report, Result]:
    analysis = process_of_job(job_status(workspace, job_id).process_id)
    result = analysis.result.model_validate_json(job_result_json(workspace, job_id))
    report = report_of(analysis, result, gather_evidence(workspace, job_id))
    with workspace.database.reading() as session:
        stale = workspace.find(session, JobRow, job_id).stale_warning
    return replace(report, warnings=[stale, *report.warnings]) if stale else report, result


def scenario_report(workspace: Workspace, scenario_id: str) -> Report:
    runs = scenario_history(workspace, scenario_id, Paging(limit=_RUNS_DRAWN))
    return history_report(get_scenario(workspace, scenario_id).name, runs.items, runs.total)


def figure_of(report: Report, name: str, image_format: ImageFormat) -> bytes:
    if name not in report.charts:
        known = ", ".join(report.charts) or "none"
        raise NotFoundError(f"The report has no figure '{name}'. Its figures are: {known}.")
    return image_of(report.charts[name], image_format)
