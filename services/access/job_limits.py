"""The limits on an organisation's queued jobs and on the cost of a job or a request."""

from contextlib import AbstractContextManager

from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from models.errors import InputError
from models.networks.effort import effort_limit
from services.errors import TooManyError
from services.settings import Settings
from services.store.quota import require_room
from services.store.tables import ACTIVE_JOB_STATES, ERRANDS, DatasetRow, JobRow, ScenarioRow
from services.store.workspace import Workspace
from services.traffic.simulated import SimulationInputs
from services.traffic.window import TimeWindow

_RETRY_AFTER_S = 30


def admit_job(
    workspace: Workspace, session: Session, inputs: BaseModel, scenario_id: str | None
) -> None:
    """Call it in the transaction that adds the job, before adding it."""
    check_chunks(workspace.settings, _least_chunks(workspace, session, inputs))
    if scenario_id is not None:  # only its owner adds to a scenario's runs
        workspace.find(session, ScenarioRow, scenario_id, lock=True)
    if not workspace.database.is_sqlite:  # or two submissions could both take the last place
        session.execute(select(func.pg_advisory_xact_lock(func.hashtext(workspace.organisation))))
    require_room(workspace, session=session)
    active = select(func.count()).where(
        JobRow.organisation == workspace.organisation,
        JobRow.status.in_(ACTIVE_JOB_STATES),
        JobRow.analysis_id.not_in(ERRANDS),
    )
    limit = workspace.settings.max_queued_jobs
    if (session.scalar(active) or 0) >= limit:
        raise TooManyError(
            f"Your organisation is at the limit of {limit:,} queued or running jobs "
            "(SEARISK_MAX_QUEUED_JOBS). Wait for one to end, or dismiss one.",
            retry_after_s=_RETRY_AFTER_S,
        )


def check_chunks(settings: Settings, chunks: int) -> None:
    """Cached chunks count too, so that whether a job is allowed does not depend on the cache."""
    if chunks > settings.max_job_chunks:
        raise InputError(
            f"This job takes at least {chunks:,} chunks of work, and the limit is "
            f"{settings.max_job_chunks:,} (SEARISK_MAX_JOB_CHUNKS). A chunk is a simulated year, "
            "a day of AIS or a batch of samples: ask for fewer.",
            field="inputs",
        )


def inference_limit(settings: Settings) -> AbstractContextManager[None]:
    """For all the questions that one request puts to networks."""
    limit = settings.max_inference_operations
    refusal = (
        f"Answering this takes more than the limit of {limit:.3g} multiplications for one request "
        "(SEARISK_MAX_INFERENCE_OPERATIONS). Ask for less at a time."
    )
    return effort_limit(limit, refusal)


def _least_chunks(workspace: Workspace, session: Session, inputs: object) -> int:
    """The part of the cost that the inputs show. The rest is counted as each stage opens."""
    if not isinstance(inputs, BaseModel):
        return 0
    chunks = sum(_least_chunks(workspace, session, member) for _, member in inputs)
    if isinstance(inputs, SimulationInputs):
        chunks += inputs.years
    if isinstance(inputs, TimeWindow) and not (inputs.start or inputs.end or inputs.last_days):
        ais = workspace.visible(DatasetRow).where(DatasetRow.id == dict(inputs).get("ais"))
        chunks += sum(len(row.report["covered_hours_by_day"]) for row in session.scalars(ais))
    return chunks
