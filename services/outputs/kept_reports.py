"""Reports and their figures, as answers that a worker draws once."""

from abc import abstractmethod

from sqlalchemy import select

from services.analyses.catalogue import process_of_job
from services.analyses.oil_spill_risk.change_report import comparison_report
from services.assessments.basis import basis_of_result
from services.contract.provenance import Provenance
from services.contract.report import Report
from services.jobs.comparison import compare_jobs, require_study
from services.jobs.jobs import job_status
from services.jobs.kept_answers import Basis, KeptAnswer
from services.outputs.stored import figure_of, job_report, scenario_report
from services.reports.charts.drawing import ImageFormat
from services.reports.render import report_html
from services.store.tables import JobRow, ScenarioRow
from services.store.workspace import Workspace


class Drawn(KeptAnswer):
    """The whole report as HTML, unless it names a figure."""

    figure: str | None = None
    image_format: ImageFormat = "svg"

    @abstractmethod
    def report(self, workspace: Workspace) -> tuple[Report, Provenance | None]: ...

    def compute(self, workspace: Workspace) -> bytes:
        report, provenance = self.report(workspace)
        if self.figure is None:
            return report_html(report, provenance).encode()
        return figure_of(report, self.figure, self.image_format)


class JobReport(Drawn):
    job_id: str

    def basis(self, workspace: Workspace) -> Basis:
        process_of_job(job_status(workspace, self.job_id).process_id)
        return basis_of_result(workspace, self.job_id)

    def report(self, workspace: Workspace) -> tuple[Report, Provenance | None]:
        report, result = job_report(workspace, self.job_id)
        return report, result.provenance


class ComparisonReport(Drawn):
    job_id: str
    baseline_id: str

    def basis(self, workspace: Workspace) -> Basis:
        require_study(workspace, self.baseline_id)
        require_study(workspace, self.job_id)
        return Basis([self.baseline_id, self.job_id])

    def report(self, workspace: Workspace) -> tuple[Report, Provenance | None]:
        comparison = compare_jobs(workspace, baseline_id=self.baseline_id, job_id=self.job_id)
        return comparison_report(comparison), None


class HistoryReport(Drawn):
    scenario_id: str

    def basis(self, workspace: Workspace) -> Basis:
        with workspace.database.reading() as session:
            scenario = workspace.find(session, ScenarioRow, self.scenario_id)
            query = select(JobRow.id, JobRow.data_window, JobRow.stale_warning).filter_by(
                scenario_id=scenario.id, status="successful"
            )
            runs = {job_id: rest for job_id, *rest in session.execute(query.order_by(JobRow.id))}
            return Basis([scenario.id, *runs], [scenario.name, runs])

    def report(self, workspace: Workspace) -> tuple[Report, Provenance | None]:
        return scenario_report(workspace, self.scenario_id), None
