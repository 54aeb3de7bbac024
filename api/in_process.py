"""What 0.1.0's route functions gave a caller in Python. They do the work in the caller's process.

The routes of these names hand it to a worker.
"""

from fastapi import Response

from api.networks import network_file_response
from api.reports import drawn_response
from services.assessments import evidence
from services.assessments.ranking import ImportanceQuestion, ImportanceRanking
from services.networks import explanation, hypotheses, qualitative_features, sensitivity
from services.networks.formats.writing import Format, write_network
from services.networks.stored import load_network
from services.outputs.kept_reports import ComparisonReport, Drawn, HistoryReport, JobReport
from services.reports.charts.drawing import ImageFormat
from services.store.workspace import Workspace

rank_sensitivity = sensitivity.answer_sensitivity
rank_information = sensitivity.answer_information
explain_outcome = explanation.answer_explanation
compare_hypotheses = hypotheses.answer_hypotheses
check_features = qualitative_features.answer_features
get_evidence = evidence.gather_evidence


def rank_result(
    workspace: Workspace, job_id: str, question: ImportanceQuestion | None = None
) -> ImportanceRanking:
    return evidence.rank_result(workspace, job_id, question or ImportanceQuestion())


def rank_network(
    workspace: Workspace, network_id: str, question: ImportanceQuestion | None = None
) -> ImportanceRanking:
    return evidence.rank_network(workspace, network_id, question or ImportanceQuestion())


def export_network(workspace: Workspace, network_id: str, file_format: Format = "xdsl") -> Response:
    network = load_network(workspace, network_id)
    return network_file_response(write_network(network, file_format), network.name, file_format)


def get_report(workspace: Workspace, job_id: str) -> Response:
    return _drawn(workspace, JobReport(job_id=job_id))


def get_figure(workspace: Workspace, job_id: str, figure: str, f: ImageFormat = "svg") -> Response:
    return _drawn(workspace, JobReport(job_id=job_id, figure=figure, image_format=f))


def get_comparison_report(workspace: Workspace, job_id: str, baseline: str) -> Response:
    return _drawn(workspace, ComparisonReport(job_id=job_id, baseline_id=baseline))


def get_comparison_figure(
    workspace: Workspace, job_id: str, figure: str, baseline: str, f: ImageFormat = "svg"
) -> Response:
    wanted = ComparisonReport(job_id=job_id, baseline_id=baseline, figure=figure, image_format=f)
    return _drawn(workspace, wanted)


def get_history_report(workspace: Workspace, scenario_id: str) -> Response:
    return _drawn(workspace, HistoryReport(scenario_id=scenario_id))


def get_history_figure(
    workspace: Workspace, scenario_id: str, figure: str, f: ImageFormat = "svg"
) -> Response:
    return _drawn(workspace, HistoryReport(scenario_id=scenario_id, figure=figure, image_format=f))


def _drawn(workspace: Workspace, wanted: Drawn) -> Response:
    return drawn_response(wanted, wanted.compute(workspace))
