"""What every request passes before its route, and before its body is read."""

import re

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.auditing import AuditedWrite
from api.loopback import require_local
from api.permissions import is_write, needed_role
from api.problems import problem_for
from services.access.job_limits import inference_limit
from services.access.keys import Caller, identify
from services.access.shared_rate import SharedRateLimit
from services.errors import ForbiddenError, UnknownCallerError
from services.store.roles import covers
from services.store.workspace import Workspace

# These stream their bodies, under limits of their own.
_UPLOAD = re.compile(r"/datasets|/datasets/[^/]+/files|/networks")


class Gate:
    def __init__(self, app: ASGIApp, workspace: Workspace) -> None:
        self._app = app
        self._database = workspace.database
        self._settings = workspace.settings
        self._rate = SharedRateLimit(
            self._settings.max_requests_per_minute, self._settings.rate_limit_url
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request, path = Request(scope), _route_path(scope)
        role = needed_role(request.method, path)
        if role is None or _is_browser_at_root(request, path):
            return await self._app(scope, receive, send)
        write: AuditedWrite | None = None

        async def answer(message: Message) -> None:
            if write and message["type"] == "http.response.start":
                await write.end(message)
            await send(message)

        try:
            caller = request.state.caller = await self._identify(request)
            await self._rate.admit(caller.key_id)
            if is_write(request.method, path):
                write = AuditedWrite(self._database, caller, request, path)
            if not covers(caller.role, role):
                raise ForbiddenError(f"This needs the role '{role}'. The key has '{caller.role}'.")
            if not (request.method == "POST" and _UPLOAD.fullmatch(path)):
                receive = _limited(request, receive, self._settings.max_request_bytes)
            if write:
                await write.begin()
        except Exception as error:
            refusal = await problem_for(request, error)
            if refusal.status_code == 500:
                raise
            return await refusal(scope, receive, answer)
        try:
            with inference_limit(self._settings):
                await self._app(scope, receive, answer)
        except Exception:
            if write:
                await write.end({"status": 500})
            raise

    async def _identify(self, request: Request) -> Caller:
        secret = None
        if header := request.headers.get("authorization"):
            scheme, _, secret = header.partition(" ")
            if scheme.lower() != "bearer":
                raise UnknownCallerError("Write the header as Authorization: Bearer KEY.")
            secret = secret.strip()
        if self._database.is_sqlite:  # its readers never wait, and a thread costs more than this
            caller = identify(self._database, secret)
        else:
            caller = await run_in_threadpool(identify, self._database, secret)
        if caller.key_id is None:
            require_local(request)
        return caller


def _route_path(scope: Scope) -> str:
    """The path that the router matches, without the prefix of a proxy."""
    path: str = scope["path"]
    root = scope.get("root_path", "")
    return path.removeprefix(root) if path.startswith(f"{root}/") else path


def _is_browser_at_root(request: Request, path: str) -> bool:
    """It is sent on to the web page, which asks for a key."""
    return (
        (request.method, path) == ("GET", "/")
        and "text/html" in request.headers.get("accept", "")
        and request.query_params.get("f") != "json"
    )


def _limited(request: Request, receive: Receive, limit: int) -> Receive:
    """A body that stops at the limit, whatever length it declares."""
    received = 0

    def check(size: float) -> None:
        if size > limit:
            detail = f"The body is past the limit of {limit:,} bytes (SEARISK_MAX_REQUEST_BYTES)."
            raise HTTPException(413, detail)

    async def receive_within_limit() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        check(received)
        return message

    if (declared := request.headers.get("content-length", "")).isdecimal():
        check(float(declared))
    return receive_within_limit
