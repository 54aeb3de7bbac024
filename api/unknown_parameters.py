"""Tell a caller of the query parameters that the route does not know."""

from difflib import SequenceMatcher
from urllib.parse import quote

from fastapi.dependencies.utils import get_flat_params, get_validation_alias
from fastapi.params import Query
from fastapi.routing import APIRoute
from starlette.datastructures import MutableHeaders, QueryParams
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_MOST_NAMED = 10
_LONGEST_NAME = 40


class UnknownParameters:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_header(message: Message) -> None:
            route = scope.get("route")  # known only once the request has been routed
            is_start = message["type"] == "http.response.start"
            if is_start and isinstance(route, APIRoute) and (told := _unknown(route, scope)):
                MutableHeaders(scope=message)["X-Unknown-Parameters"] = told
            await send(message)

        await self._app(scope, receive, send_with_header if scope.get("query_string") else send)


def _unknown(route: APIRoute, scope: Scope) -> str:
    fields = get_flat_params(route.dependant)
    # A member of a model of parameters has a plain FieldInfo, with no place.
    known = [
        get_validation_alias(field)
        for field in fields
        if getattr(field.field_info, "in_", Query.in_) == Query.in_
    ]
    unknown = [name for name in QueryParams(scope["query_string"]) if name and name not in known]
    return ", ".join(_told(name[:_LONGEST_NAME], known) for name in unknown[:_MOST_NAMED])


def _told(name: str, known: list[str]) -> str:
    def likeness(other: str) -> tuple[bool, float]:
        one, other = name.lower(), other.lower()
        return one.startswith(other), SequenceMatcher(None, one, other).ratio()

    return quote(name, safe="") + (f"; nearest={max(known, key=likeness)}" if known else "")
