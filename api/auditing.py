"""A write's entry in the audit log."""

import logging
from urllib.parse import quote, urlsplit

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.exc import SQLAlchemyError
from starlette.datastructures import Headers
from starlette.types import Message

from services.access.audit import outcome_of, save_entry
from services.access.keys import Caller
from services.store.database import Database
from services.store.tables import AuditRow, new_id, now

logger = logging.getLogger(__name__)

_LONGEST_PATH = 300


def actor_of(caller: Caller) -> str:
    return caller.key_name or "local user without a key"


class AuditedWrite:
    """A route may say what it did in `request.state.audit_detail`. The body is never logged."""

    def __init__(self, database: Database, caller: Caller, request: Request, path: str) -> None:
        self._database = database
        self._request = request
        # A quick analysis stores nothing, which only its answer shows.
        self._is_execution = path.startswith("/processes/")
        self._entry = AuditRow(
            id=new_id(),
            created=now(),
            organisation=caller.organisation,
            actor=actor_of(caller),
            key_id=caller.key_id,
            action=f"{request.method} {quote(path[:_LONGEST_PATH], errors='replace')}",
            outcome="unknown",
        )

    async def begin(self) -> None:
        """The entry comes first, so that a crash leaves no write without one."""
        if not self._is_execution:
            await run_in_threadpool(save_entry, self._database, self._entry)

    async def end(self, answer: Message) -> None:
        entry, headers = self._entry, Headers(raw=list(answer.get("headers", [])))
        if entry.status is not None:
            return
        entry.status, entry.outcome = answer["status"], outcome_of(answer["status"])
        monitors = [link for link in headers.get("link", "").split(",") if '"monitor"' in link]
        made = headers.get("location") or "".join(monitors).partition(">")[0].strip(" <")
        if self._is_execution and entry.outcome == "done" and not made:
            return
        entry.detail = getattr(self._request.state, "audit_detail", urlsplit(made).path or None)
        try:
            await run_in_threadpool(save_entry, self._database, entry)
        except SQLAlchemyError:  # the write has happened, and its answer must say so
            logger.error(
                "The audit log lacks: %s by %s, %s", entry.action, entry.actor, entry.status
            )
