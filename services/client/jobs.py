"""Submit a request to a server, follow its job and fetch the result."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import quote
from uuid import uuid4

from pydantic import ValidationError

from models.errors import InputError
from models.parameters import Strict
from services.analyses.catalogue import find_analysis
from services.client.connection import Connection, ServerError
from services.client.uploads import upload
from services.contract.analysis import Result
from services.errors import as_input_error
from services.local.request import Request

Progress = Callable[[str, float], None]

_FIRST_POLL_S, _SLOWEST_POLL_S = 0.1, 2.0


def job_path(job_id: str) -> str:
    return f"/jobs/{quote(job_id, safe='')}"


def for_server(request: Request) -> Request:
    return replace(request, is_stored=lambda text: bool(re.fullmatch("[0-9a-f]{32}", text)))


def submit(connection: Connection, request: Request, progress: Progress) -> str:
    request = for_server(request)
    references = {files: upload(connection, files, progress) for files in request.check()}
    job = connection.json(
        "POST",
        f"/processes/{request.analysis.id}/execution",
        json={"inputs": _as_json(request.inputs(references.__getitem__))},
        headers={"Prefer": "respond-async", "Idempotency-Key": uuid4().hex},
        waiting=lambda why: progress(why, 0),
    )
    return str(job["jobID"])


def wait(
    connection: Connection, job_id: str, progress: Progress, timeout_s: float | None = None
) -> Result:
    started, pause_s = time.monotonic(), _FIRST_POLL_S
    while True:
        job = connection.json("GET", job_path(job_id))
        progress(job["processID"], job["progress"] / 100)
        for stage in job["stages"]:
            progress(stage["name"], stage["done"] / max(1, stage["chunks"]))
        if job["status"] not in ("accepted", "running"):
            return _result(connection, job_id, job["processID"])
        if timeout_s is not None and time.monotonic() - started >= timeout_s:
            raise TimeoutError(f"The job {job_id} goes on after {timeout_s:g} s: {job['message']}.")
        time.sleep(pause_s)
        pause_s = min(1.3 * pause_s, _SLOWEST_POLL_S)


def _result(connection: Connection, job_id: str, analysis_id: str) -> Result:
    """For a job that failed or was dismissed, the server answers with the cause."""
    response = connection.send("GET", f"{job_path(job_id)}/results", params={"plain": True})
    result_type: type[Result] = find_analysis(analysis_id).result
    try:
        return result_type.model_validate_json(response.content, extra="ignore")
    except ValidationError as error:
        raise ServerError(
            f"The result of the job {job_id} does not fit this version of searisk. Install the "
            f"server's version. {as_input_error(error)}"
        ) from None


def _as_json(inputs: Strict) -> dict[str, Any]:
    """Only what the user set, unless a default tells which of several forms an input has."""
    whole = inputs.model_dump(mode="json", by_alias=True)
    given = inputs.model_dump(mode="json", by_alias=True, exclude_unset=True)
    with suppress(ValidationError, InputError):
        if type(inputs).model_validate(given).model_dump(mode="json", by_alias=True) == whole:
            return given
    return whole
