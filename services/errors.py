"""Errors of the service, beside the InputError of the models."""

import json
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from models.errors import LONGEST_FIELD, InputError, shortened

MOST_FAULTS = 20
_LONGEST_CAUSE = 1_000


class NotFoundError(InputError):
    """No such record."""


class ConflictError(InputError):
    """The request is sound, but the state of a record forbids it."""


class RevisionRequiredError(InputError):
    """An edit does not say which revision it was made to."""


class StaleRevisionError(InputError):
    """An edit was made to a revision that is no longer the latest."""


class NoSuchProcessError(NotFoundError):
    """No analysis has this id."""


class NoSuchJobError(NotFoundError):
    """No job has this id."""


class ResultNotReadyError(NotFoundError):
    """The job has not ended."""


class GoneError(InputError):
    """The record was removed on request."""


class UnknownCallerError(InputError):
    """The key is missing, unknown or revoked."""


class ForbiddenError(InputError):
    """The caller is known, and may not do this."""


class TooManyError(InputError):
    """A limit is reached that time will lift."""

    def __init__(self, message: str, *, retry_after_s: int) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class JobRefusedError(InputError):
    """A job failed for its inputs."""


class JobCrashedError(RuntimeError):
    """A job failed, and not for its inputs. The message is safe to show."""


class FieldError(BaseModel):
    field: str
    cause: str


def field_error(error: Mapping[str, Any]) -> FieldError:
    """One of pydantic's error entries, in a user's words."""
    cause = str(error["msg"]).removeprefix("Value error, ")
    if error["type"] == "extra_forbidden":
        cause = "There is no such field"
    field = ".".join(str(part) for part in error["loc"])
    return FieldError(field=shortened(field, LONGEST_FIELD), cause=shortened(cause, _LONGEST_CAUSE))


def first_faults(error: ValidationError, *, under: str | None = None) -> list[FieldError]:
    """`under` names the field that held the validated value."""
    prefix = (under,) if under else ()
    # errors() would make several objects of every fault, which may number millions.
    text = error.json(include_url=False, include_context=False, include_input=False)
    faults, end = [], 0
    for _ in range(min(error.error_count(), MOST_FAULTS)):
        entry, end = json.JSONDecoder().raw_decode(text, end + 1)
        faults.append(field_error({**entry, "loc": (*prefix, *entry["loc"])}))
    return faults


def describe(errors: list[FieldError]) -> str:
    return "; ".join(f"{e.field}: {e.cause}" if e.field else e.cause for e in errors)


def describe_faults(first: list[FieldError], count: int) -> str:
    more = f"; and {count - len(first):,} more" if count > len(first) else ""
    return describe(first) + more


def as_input_error(error: ValidationError, *, under: str | None = None) -> InputError:
    """`under` names the field that held the validated value."""
    faults = first_faults(error, under=under)
    return InputError(describe_faults(faults, error.error_count()), field=faults[0].field or None)
