"""Liveness, readiness and metrics."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel

from services.operation.health import Readiness

router = APIRouter(tags=["Operation"])


class Liveness(BaseModel):
    live: Literal[True] = True


@router.get("/health/live")
async def get_liveness() -> Liveness:
    """The process answers. It asks nothing of the database, which a restart would not mend."""
    return Liveness()


@router.get("/health/ready", responses={503: {"model": Readiness, "description": "Not ready"}})
def get_readiness(request: Request, response: Response, workers: bool = True) -> Readiness:
    """Whether the database, its schema, the store and the broker can be used, and tasks are taken.

    `workers=false` leaves the last out, for a load balancer: quick analyses need no worker.
    """
    readiness: Readiness = request.app.state.readiness.look(workers=workers)
    response.status_code = 200 if readiness.ready else 503
    response.headers["Cache-Control"] = "no-store"
    return readiness


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(request: Request) -> Response:
    """In Prometheus' text format."""
    exposition = request.app.state.metrics.exposition()
    return Response(exposition, media_type="text/plain; version=0.0.4; charset=utf-8")
