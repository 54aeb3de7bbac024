"""Where an OGC client starts."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field

from api.links import OGC_RELATION, Link, link
from api.page import PAGE_PATH
from services.settings import Settings

router = APIRouter(tags=["Service"])

_CONFORMANCE = "http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/"


class LandingPage(BaseModel):
    title: str
    description: str
    links: list[Link]


class Conformance(BaseModel):
    conforms_to: list[str] = Field(serialization_alias="conformsTo")


@router.get(
    "/",
    response_model=LandingPage,
    responses={307: {"description": "To the web page, if `Accept` has `text/html`"}},
)
def landing_page(
    request: Request, response: Response, f: Literal["json"] | None = None
) -> LandingPage | Response:
    if f is None and "text/html" in request.headers.get("Accept", ""):
        return RedirectResponse(f".{PAGE_PATH}/", headers={"Vary": "Accept"})
    response.headers["Vary"] = "Accept"
    # OWSLib finds the description only under the media type of OpenAPI 3.0.
    openapi = "application/vnd.oai.openapi+json;version=3.0"
    links = [
        link(request, "/", "self"),
        link(request, f"{PAGE_PATH}/", "alternate", "text/html"),
        link(request, "/openapi.json", "service-desc", openapi),
        link(request, "/docs", "service-doc", "text/html"),
        link(request, "/conformance", OGC_RELATION + "conformance"),
        link(request, "/processes", OGC_RELATION + "processes"),
        link(request, "/jobs", OGC_RELATION + "job-list"),
        *(link(request, path, "related") for path in ("/datasets", "/scenarios", "/networks")),
    ]
    return LandingPage(title=request.app.title, description=request.app.summary, links=links)


@router.get("/conformance", name="conformance")
def list_conformance(request: Request) -> Conformance:
    """Unless the server is strict, two defaults depart from the core class: see the manual."""
    return conformance(request.app.state.workspace.settings)


def conformance(settings: Settings | None = None) -> Conformance:
    classes = ["core", "ogc-process-description", "json", "job-list", "dismiss"]
    # Clients of 0.1.0 look for its six classes, so only a strict server drops one.
    if settings is None or not settings.ogc_strict or settings.callback_hosts:
        classes.append("callback")
    return Conformance(conforms_to=[_CONFORMANCE + name for name in classes])
