"""The callbacks of a job, as OGC API - Processes has them."""

import json
from typing import Any

from pydantic import Field
from sqlalchemy import update
from sqlalchemy.orm import Session

from models.parameters import Strict
from services.callbacks.outbox import queue_callback
from services.callbacks.targets import check_target
from services.jobs.result_form import ResultForm, as_document
from services.jobs.status import status_of
from services.settings import Settings
from services.store.tables import CallbackRow, JobRow

_URI_NAMES = {"running": "inProgressUri", "successful": "successUri", "failed": "failedUri"}


class Subscriber(Strict):
    """URLs to POST to, on hosts that the operator allows."""

    success_uri: str | None = Field(None, alias="successUri", description="Gets the result.")
    in_progress_uri: str | None = Field(
        None, alias="inProgressUri", description="Gets the job's status when it starts to run."
    )
    failed_uri: str | None = Field(
        None, alias="failedUri", description="Gets a problem document if the job fails."
    )

    def checked_urls(self, settings: Settings) -> dict[str, str]:
        urls = self.model_dump(by_alias=True, exclude_none=True)
        for name, url in urls.items():
            check_target(settings, url, field=f"subscriber.{name}")
        return urls


def tell_subscriber(session: Session, job: JobRow) -> None:
    """Call this once for each status that the job takes, in the transaction that sets it."""
    if not job.subscriber:
        return
    if job.status == "dismissed":
        waiting = update(CallbackRow).filter_by(job_id=job.id, state="waiting")
        ended = waiting.values(state="abandoned", next_attempt=None, body_json=None)
        session.execute(ended.values(last_outcome="The job was dismissed."))
    elif url := job.subscriber.get(_URI_NAMES[job.status]):
        message_id = f"{job.id}-{job.status}"
        queue_callback(
            session, job.organisation, url, _body(job), job_id=job.id, message_id=message_id
        )


def _body(job: JobRow) -> dict[str, Any]:
    status = status_of(job)
    if job.result_json is not None:
        form = ResultForm(**job.result_form or {})
        return as_document(json.loads(job.result_json), form) | {"jobID": job.id}
    if status.failure is None:
        return status.model_dump(mode="json", by_alias=True, exclude_none=True)
    refused = status.failure.cause == "inputs"
    return {
        "type": "InvalidParameterValue" if refused else "NoApplicableCode",
        "title": "The job failed",
        "status": 422 if refused else 500,
        "detail": status.failure.detail,
        "jobID": job.id,
    }
