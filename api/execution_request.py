"""The execution request of OGC API - Processes."""

import re
from collections.abc import Callable, Coroutine
from typing import Any, Literal, get_args

from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic import Field, field_validator

from api.links import url_of
from models.parameters import Strict
from services.contract.dataset import DatasetKind
from services.jobs.subscribers import Subscriber

_QUALIFIED_VALUE_KEYS = {"value", "mediaType", "encoding", "schema"}


class OutputFormat(Strict):
    media_type: Literal["application/json", "application/geo+json"] = Field(
        "application/json", alias="mediaType"
    )


class WantedOutput(Strict):
    format: OutputFormat | None = None
    transmission_mode: Literal["value"] = Field("value", alias="transmissionMode")


class Execution(Strict):
    inputs: Strict
    outputs: dict[str, WantedOutput] = Field(
        {}, description="The outputs to give, by name; by default all. A document keeps `warnings`."
    )
    response: Literal["document", "raw"] | None = Field(
        None,
        description="By default, the plain result. `document` wraps each object as `{value}`. "
        "`raw` gives one output alone, and several as `multipart/related`.",
    )
    subscriber: Subscriber | None = None

    @field_validator("inputs", mode="before")
    @classmethod
    def _no_links_left(cls, inputs: object) -> object:
        for name, value in inputs.items() if isinstance(inputs, dict) else ():
            if isinstance(value, dict) and "href" in value:
                raise ValueError(
                    f"{name!a} is a link. The server fetches nothing: only an input that takes a "
                    "dataset may be one, to this server's /datasets/{id}"
                )
        return inputs


class ExecutionRoute(APIRoute):
    """Reads qualified values and links to the server's datasets as the plain inputs they mean."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_plain(request: Request) -> Response:
            return await handle(_PlainInputsRequest(request.scope, request.receive))

        return handle_plain


class _PlainInputsRequest(Request):
    async def json(self) -> Any:
        body = await super().json()
        if not isinstance(body, dict) or not isinstance(body.get("inputs"), dict):
            return body
        return body | {"inputs": {k: self._plain(k, v) for k, v in body["inputs"].items()}}

    def _plain(self, name: str, given: object) -> object:
        if not isinstance(given, dict):
            return given
        if "value" in given and given.keys() <= _QUALIFIED_VALUE_KEYS:
            return given["value"]
        if name in get_args(DatasetKind) and isinstance(href := given.get("href"), str):
            path = href.removeprefix(url_of(self, ""))
            if own := re.fullmatch(r"/datasets/([\w-]+)", path):
                return own[1]
        return given
