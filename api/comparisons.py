"""Two runs side by side."""

from typing import Annotated

from fastapi import APIRouter, Query

from api.dependencies import CallersWorkspace
from services.analyses.oil_spill_risk.change import RunComparison
from services.jobs.comparison import compare_jobs

router = APIRouter(tags=["Jobs"])


@router.get("/jobs/{job_id}/comparison")
def compare_studies(
    workspace: CallersWorkspace,
    job_id: str,
    baseline: Annotated[str, Query(description="The id of the job to compare it with.")],
) -> RunComparison:
    """The change in each figure and spill class from one oil spill study to another."""
    return compare_jobs(workspace, baseline_id=baseline, job_id=job_id)
