"""Requests to a server. Its problem documents become the errors that a local run raises."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import httpx

from models.errors import InputError
from services import errors

MAX_RETRY_S = 300.0  # in all, for one request
_ATTEMPTS_WITHOUT_ANSWER = 4
_ERRORS: dict[int, type[InputError]] = {
    401: errors.UnknownCallerError,
    403: errors.ForbiddenError,
    404: errors.NotFoundError,
    409: errors.ConflictError,
    410: errors.GoneError,
}


class ServerError(RuntimeError):
    """The server is out of reach, or failed, and not for the inputs."""


class Connection:
    def __init__(self, url: str, key: str | None) -> None:
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise InputError("Give the server's whole address, such as http://127.0.0.1:8000.")
        key = key and key.strip()  # as read from a file
        if key and not (key.isascii() and key.isprintable()):
            raise InputError("The key holds characters that no key has. Copy it again.")
        self.url = str(address.copy_with(userinfo=b"")).rstrip("/")
        self._http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {key}"} if key else {},
            timeout=httpx.Timeout(120, connect=10),
        )

    def close(self) -> None:
        self._http.close()

    def json(self, method: str, path: str, **arguments: Any) -> Any:
        response = self.send(method, path, **arguments)
        try:
            return response.json()
        except ValueError:
            raise ServerError(f"{self.url}{path} did not answer as searisk does.") from None

    def send(
        self,
        method: str,
        path: str,
        *,
        waiting: Callable[[str], None] = lambda _: None,
        **arguments: Any,
    ) -> httpx.Response:
        """Sent again when the server says when to, or when that is safe after a lost answer."""
        is_repeatable = method == "GET" or "Idempotency-Key" in arguments.get("headers", {})
        waited_s, unanswered = 0.0, 0
        while True:
            try:
                response = self._http.request(method, path, **arguments)
            except httpx.RequestError as error:
                unanswered += 1
                if not is_repeatable or unanswered == _ATTEMPTS_WITHOUT_ANSWER:
                    raise ServerError(f"{self.url}{path} gave no answer: {error}") from error
                time.sleep(unanswered)
                continue
            if response.is_success:
                return response
            pause_s = _retry_after_s(response)
            if pause_s is None or waited_s + pause_s > MAX_RETRY_S:
                raise self._error(response)
            waiting(f"Waiting for the server. {self._error(response)}")
            time.sleep(pause_s)
            waited_s += pause_s

    def _error(self, response: httpx.Response) -> Exception:
        status = response.status_code
        try:
            problem = response.json()
            detail, faults = str(problem["detail"]), problem.get("errors")
        except (ValueError, KeyError, TypeError):  # from a proxy, or some other program
            moved = f" It points to {to}." if (to := response.headers.get("Location")) else ""
            return ServerError(f"{self.url} answered {status} {response.reason_phrase}.{moved}")
        if status >= 500:
            return ServerError(detail)
        if status == 429:
            return errors.TooManyError(detail, retry_after_s=int(_retry_after_s(response) or 0))
        field = faults[0]["field"].removeprefix("inputs.") if faults else None
        return _ERRORS.get(status, InputError)(detail, field=field)


def _retry_after_s(response: httpx.Response) -> float | None:
    if response.status_code in (429, 503):
        with suppress(KeyError, ValueError):
            return max(1, int(response.headers["Retry-After"]))
    return None
