"""Routes that read a large JSON body away from the event loop."""

import asyncio
import json
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from services.contract.large_inputs import validated
from services.errors import FieldError, describe_faults, first_faults

_LARGE_BYTES = 16 * 2**10
# One at a time, as a parsed body takes many times its size in memory.
_READER = ThreadPoolExecutor(1, "large-bodies")


class RefusedBodyError(HTTPException):
    """FastAPI turns any other kind of error that arises in reading a body into a bare 400."""

    def __init__(self, faults: list[FieldError], count: int) -> None:
        super().__init__(422, describe_faults(faults, count))
        self.faults = faults


class JsonBodyRoute(APIRoute):
    """Every router with a JSON body has this as its `route_class`."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None:
            return handle

        async def handle_json(request: Request) -> Response:
            return await handle(_JsonRequest(request, self))

        return handle_json

    def plain(self, request: Request, body: Any) -> Any:
        """A route may reword the parsed body before it is checked."""
        return body

    def checked(self, request: Request, text: bytes) -> Any:
        """FastAPI takes the model that this gives as it is."""
        body = self.plain(request, json.loads(text))
        model: Any = self.body_field and self.body_field.field_info.annotation
        try:
            return validated(model, body)
        except ValidationError as error:
            faults, count = first_faults(error), error.error_count()
        del body  # or the traceback would keep it
        named = [fault.model_copy(update={"field": fault.field or "body"}) for fault in faults]
        raise RefusedBodyError(named, count)


class _JsonRequest(Request):
    def __init__(self, request: Request, route: JsonBodyRoute) -> None:
        super().__init__(request.scope, request.receive)
        self._route = route

    async def json(self) -> Any:
        text = await self.body()
        if len(text) < _LARGE_BYTES:
            return self._route.plain(self, json.loads(text))
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(_READER, self._route.checked, self, text)
