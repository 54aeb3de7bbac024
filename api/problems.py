"""Every error as an RFC 9457 problem document."""

import errno
import logging
import os
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from sqlalchemy.exc import OperationalError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from api.json_body import RefusedBodyError
from models.errors import InputError, shortened
from services import errors
from services.errors import FieldError
from services.store.bulk import StoreError

MEDIA_TYPE = "application/problem+json"

_OGC_EXCEPTION = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"
# The status, and the type where OGC names one. The messages of these errors are written for users.
_ANSWERS: dict[type[Exception], tuple[int, str | None]] = {
    errors.NoSuchProcessError: (404, _OGC_EXCEPTION + "no-such-process"),
    errors.NoSuchJobError: (404, _OGC_EXCEPTION + "no-such-job"),
    errors.ResultNotReadyError: (404, _OGC_EXCEPTION + "result-not-ready"),
    errors.NotFoundError: (404, None),
    errors.UnknownCallerError: (401, None),
    errors.ForbiddenError: (403, None),
    errors.ConflictError: (409, None),
    errors.GoneError: (410, None),
    errors.StaleRevisionError: (412, None),
    errors.RevisionRequiredError: (428, None),
    errors.TooManyError: (429, None),
    InputError: (422, None),
    errors.JobRefusedError: (422, "InvalidParameterValue"),
    errors.JobCrashedError: (500, "NoApplicableCode"),
}
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

logger = logging.getLogger(__name__)


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldError] = Field([], description="Each field at fault, with the cause.")


PROBLEM_RESPONSES: dict[int | str, dict[str, Any]] = {
    "default": {"model": Problem, "description": "A problem document (RFC 9457)"}
}


def answer_errors_with_problems(app: FastAPI) -> None:
    expected = (HTTPException, RequestValidationError, OperationalError, ClientDisconnect)
    for error_type in (*_ANSWERS, *expected, StoreError, Exception):
        app.add_exception_handler(error_type, problem_for)


def label_problems(document: dict[str, Any]) -> None:
    """FastAPI files every model under application/json in the OpenAPI document."""
    for path in document["paths"].values():
        for operation in path.values():
            schema = {"$ref": "#/components/schemas/Problem"}
            operation["responses"]["default"]["content"] = {MEDIA_TYPE: {"schema": schema}}


async def problem_for(request: Request, error: Exception) -> Response:
    if known := next((_ANSWERS[kind] for kind in type(error).__mro__ if kind in _ANSWERS), None):
        field = getattr(error, "field", None)
        faults = [FieldError(field=field, cause=_encodable(str(error)))] if field else []
        headers = _headers_of(error)
        return _problem(known[0], str(error), faults=faults, ogc_type=known[1], headers=headers)
    if isinstance(error, RequestValidationError):
        faults = [_fault(entry) for entry in error.errors()[: errors.MOST_FAULTS]]
        return _problem(422, errors.describe_faults(faults, len(error.errors())), faults=faults)
    if isinstance(error, RefusedBodyError):
        return _problem(422, error.detail, faults=error.faults)
    if isinstance(error, HTTPException):
        detail = f"{request.method} {request.url.path}: {error.detail}"
        return _problem(error.status_code, detail, headers=error.headers)
    if isinstance(error, ClientDisconnect):
        return _problem(400, "The request broke off.")
    if isinstance(error, OperationalError):
        logger.error("The database failed: %s", error.orig)
        return _problem(503, "The database is out of reach.", headers={"Retry-After": "5"})
    if isinstance(error, StoreError):
        logger.error("%s", error)
        return _problem(503, "The file store cannot be used.", headers={"Retry-After": "5"})
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return _problem(507, f"The server could not store this: {os.strerror(error.errno)}.")
    return _problem(500, "The server failed. Its log has the cause.")


def _headers_of(error: Exception) -> dict[str, str]:
    if isinstance(error, errors.TooManyError):
        return {"Retry-After": str(error.retry_after_s)}
    return {"WWW-Authenticate": "Bearer"} if isinstance(error, errors.UnknownCallerError) else {}


def _fault(entry: Mapping[str, Any]) -> FieldError:
    if entry["type"] == "json_invalid":
        cause = f"Not valid JSON: {entry['ctx']['error']} at character {entry['loc'][-1]}"
        return FieldError(field="body", cause=cause)
    if isinstance(entry.get("input"), bytes):
        return FieldError(field="body", cause="Send JSON, with Content-Type: application/json")
    return errors.field_error({**entry, "loc": entry["loc"][1:] or entry["loc"]})


def _encodable(text: str) -> str:
    """A message may quote a lone surrogate from the request's JSON."""
    return text.encode(errors="replace").decode()


def _problem(
    status: int,
    detail: str,
    *,
    faults: list[FieldError] | None = None,
    ogc_type: str | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response:
    problem = Problem(
        type=ogc_type or "about:blank",
        title=HTTPStatus(status).phrase,
        status=status,
        detail=_encodable(shortened(detail)),
        errors=faults or [],
    )
    return Response(problem.model_dump_json(), status, headers, MEDIA_TYPE)
