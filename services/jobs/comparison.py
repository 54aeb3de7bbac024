"""Two finished studies side by side."""

from models.errors import InputError
from services.analyses.oil_spill_risk import OIL_SPILL_RISK
from services.analyses.oil_spill_risk.change import RunComparison, compare_runs
from services.analyses.oil_spill_risk.result import OilSpillResult
from services.jobs.jobs import job_result_json, job_status
from services.store.workspace import Workspace


def compare_jobs(workspace: Workspace, *, baseline_id: str, job_id: str) -> RunComparison:
    return compare_runs(_study(workspace, baseline_id), _study(workspace, job_id))


def require_study(workspace: Workspace, job_id: str) -> str:
    """Its result's JSON."""
    analysis_id = job_status(workspace, job_id).process_id
    if analysis_id != OIL_SPILL_RISK.id:
        raise InputError(f"Job {job_id} ran {analysis_id}. Only {OIL_SPILL_RISK.id} is compared.")
    return job_result_json(workspace, job_id)


def _study(workspace: Workspace, job_id: str) -> OilSpillResult:
    return OilSpillResult.model_validate_json(require_study(workspace, job_id))
