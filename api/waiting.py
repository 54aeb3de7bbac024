"""Wait for a worker's errand, however long it takes, and hold no thread meanwhile."""

import asyncio
import time
from typing import Any

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from services.jobs import awaited
from services.jobs.kept_answers import KeptAnswer, answer_in, answer_or_job
from services.jobs.recovery import recover
from services.jobs.runner import run_task
from services.store.workspace import Workspace

_FIRST_POLL_SECONDS, _SLOWEST_POLL_SECONDS = 0.02, 0.25


async def kept_answer(request: Request, workspace: Workspace, wanted: KeptAnswer) -> bytes:
    """Callers who ask the same at once wait for the same job."""
    while True:
        found = await run_in_threadpool(answer_or_job, workspace, wanted)
        if isinstance(found, bytes):
            return found
        try:
            result_json = await errand_result(request, workspace, found)
        except awaited.CalledOffError:  # its earlier callers had gone
            continue
        if (answer := await run_in_threadpool(answer_in, workspace, result_json)) is not None:
            return answer


async def kept_json(request: Request, workspace: Workspace, wanted: KeptAnswer) -> Response:
    return Response(await kept_answer(request, workspace, wanted), media_type="application/json")


async def errand_result(request: Request, workspace: Workspace, job_id: str) -> str:
    """Its result's JSON, or its error. An app that has no workers runs it in a thread."""
    has_workers = request.app.state.has_workers
    pause, renewed = _FIRST_POLL_SECONDS, time.monotonic()
    own_run: asyncio.Future[Any] | None = None
    while (result := await run_in_threadpool(awaited.result_of_errand, workspace, job_id)) is None:
        if await request.is_disconnected():
            raise ClientDisconnect
        if time.monotonic() - renewed > awaited.RENEWAL_SECONDS:
            await run_in_threadpool(awaited.renew_errand, workspace, job_id)
            renewed = time.monotonic()
            if not has_workers:
                await run_in_threadpool(recover, workspace)
        if not (has_workers or own_run) and (
            task_id := await run_in_threadpool(awaited.waiting_task_of, workspace, job_id)
        ):
            own_run = asyncio.get_running_loop().run_in_executor(None, run_task, workspace, task_id)
        if own_run is None:
            await asyncio.sleep(pause)
        elif (await asyncio.wait([own_run], timeout=pause))[0]:
            own_run.result()
            own_run = None
        pause = min(1.2 * pause, _SLOWEST_POLL_SECONDS)
    if own_run:
        await own_run
    return result
