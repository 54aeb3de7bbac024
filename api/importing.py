"""Hand an upload to a worker, and answer with what it made or with its job."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from fastapi import Header, Request, Response
from fastapi.concurrency import run_in_threadpool

from api.auditing import actor_of
from api.jobs import JOB_CREATED, job_created
from api.preferences import preferences_of
from api.waiting import errand_result
from services.files.sources import SourceFile
from services.jobs.imports import Import, Uploader, leave_import, submit_import
from services.jobs.status import JobStatus
from services.store.tables import IMPORT
from services.store.workspace import Workspace

Prefer = Annotated[
    str | None,
    Header(description="`respond-async` for a job as soon as the files have arrived."),
]
IMPORT_ACCEPTED: dict[int | str, dict[str, Any]] = {
    202: JOB_CREATED[201] | {"description": "With `Prefer: respond-async`: the job of the import"}
}


async def hand_over(
    request: Request,
    workspace: Workspace,
    wanted: Import,
    folder: Path,
    files: Sequence[SourceFile],
) -> JobStatus:
    if "respond-async" in preferences_of(request):
        caller = request.state.caller
        wanted.uploader = Uploader(actor=actor_of(caller), key_id=caller.key_id)
    return await run_in_threadpool(submit_import, workspace, wanted, folder, files)


def is_polled(job: JobStatus) -> bool:
    return job.process_id == IMPORT


def import_accepted(request: Request, job: JobStatus) -> Response:
    response = job_created(request, job)
    response.status_code, response.headers["Preference-Applied"] = 202, "respond-async"
    return response


async def imported(request: Request, workspace: Workspace, job: JobStatus) -> str:
    """The JSON of what was made. The import stops if the caller goes first."""
    try:
        return await errand_result(request, workspace, job.job_id)
    finally:
        await run_in_threadpool(leave_import, workspace, job.job_id)
