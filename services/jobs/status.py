"""What a client is told of a job."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from services.store.tables import IMPORT, JobRow, JobState


class Failure(BaseModel):
    cause: Literal["inputs", "server"]
    detail: str
    field: str | None = None


class StageProgress(BaseModel):
    name: str
    chunks: int
    done: int


class JobStatus(BaseModel):
    """The statusInfo of OGC API - Processes, with the stages and any failure."""

    model_config = ConfigDict(validate_by_name=True)

    type: Literal["process"] = "process"
    job_id: str = Field(alias="jobID")
    process_id: str = Field(alias="processID")
    organisation: str = Field(description="Its owner.")
    status: JobState
    message: str
    progress: int = Field(description="A rough percentage that never falls. `stages` is exact.")
    stages: list[StageProgress] = Field(description="The stages so far that were not cached.")
    failure: Failure | None = None
    scenario_id: str | None = None
    scenario_version: int | None = None
    created: datetime
    started: datetime | None = None
    finished: datetime | None = None
    updated: datetime


def status_of(job: JobRow) -> JobStatus:
    stages = [StageProgress(**stage) for stage in job.stages]
    failure = Failure(**job.failure) if job.failure else None
    message, percent = _message(job.status, stages), _percent_done(stages)
    if job.analysis_id == IMPORT and job.status == "running" and stages:  # it counts in percent
        message, percent = stages[0].name, min(99, stages[0].done)
    return JobStatus(
        job_id=job.id,
        process_id=job.analysis_id,
        organisation=job.organisation,
        status=job.status,
        message=failure.detail if failure else message,
        progress=100 if job.status == "successful" else percent,
        stages=stages,
        failure=failure,
        scenario_id=job.scenario_id,
        scenario_version=job.scenario_version,
        created=job.created,
        started=job.started,
        finished=job.finished,
        updated=job.updated,
    )


def _message(status: JobState, stages: list[StageProgress]) -> str:
    if status == "running" and stages:
        return f"{stages[-1].name}: {stages[-1].done} of {stages[-1].chunks} chunks done"
    messages = {"accepted": "Waiting for a worker", "running": "Starting", "successful": "Done"}
    return messages.get(status, "Dismissed on request")


def _percent_done(stages: list[StageProgress]) -> int:
    """Later stages are not known yet, so each counts for a share of what is left, by its size."""
    left = 1.0
    for stage in stages:
        left *= 1 - stage.done / (stage.chunks + 4)
    return min(99, int(100 * (1 - left)))
