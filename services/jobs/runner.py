"""Run one task. Celery workers and the embedded runner both come to `run_claimed`."""

import logging
import os
import socket
import threading
from dataclasses import replace

from sqlalchemy.exc import InternalError, OperationalError

from models.errors import InputError
from services.contract.analysis import Result
from services.errors import JobCrashedError
from services.jobs import tasks
from services.jobs.errands import run_errand
from services.jobs.heartbeat import heartbeat
from services.jobs.jobs import job_inputs
from services.jobs.leftovers import clear_up_after
from services.jobs.replay import Stage, replay
from services.jobs.status import Failure, StageProgress
from services.logs import log_context
from services.store.bulk import StoreError
from services.store.quota import require_room
from services.store.tables import ERRANDS, JobRow, TaskRow
from services.store.workspace import Workspace

logger = logging.getLogger(__name__)

_DIVERGED = (
    "The job took another course when it was resumed. Either searisk was upgraded or its cache "
    "was cleared while the job ran, or the workers do not share one version and one store. "
    "Submit it again."
)
_STAGES_KEPT = 4
# Spares a worker the replay for each further chunk of a stage.
_recent_stages: dict[tuple[str, int], Stage] = {}
_stages_lock = threading.Lock()


def worker_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def run_next_task(workspace: Workspace) -> None:
    while task_id := tasks.next_waiting_task(workspace):
        if run_task(workspace, task_id):
            return


def run_task(workspace: Workspace, task_id: str) -> bool:
    """False if it is taken. Safe to call twice or late: only the lease's holder changes a thing."""
    claimed = tasks.claim(workspace, task_id, worker_name())
    if claimed:
        run_claimed(workspace, claimed)
    return claimed is not None


def run_claimed(workspace: Workspace, claimed: tasks.Claimed) -> None:
    held, job, task = claimed
    step = "the analysis" if task.chunk_key is None else f"chunk {task.chunk_index}"
    with log_context(job_id=job.id, task_id=task.id):
        logger.info("Running %s at stage %d, attempt %d", step, task.stage_index, task.attempts)
        _run(workspace, held, job, task)
        clear_up_after(workspace, task)


def _run(workspace: Workspace, held: tasks.Claim, job: JobRow, task: TaskRow) -> None:
    workspace = replace(workspace, organisation=job.organisation)
    try:
        with heartbeat(workspace, held):
            if job.analysis_id in ERRANDS:
                run_errand(workspace, held, job)
            elif task.chunk_key is None:
                _advance(workspace, held, job, task)
            else:
                if not workspace.bulk.exists(task.chunk_key):
                    _stage_of(workspace, job, task).compute(workspace, task.chunk_index)
                tasks.finish_chunk(workspace, held)
    except InputError as error:
        failure = Failure(cause="inputs", detail=str(error), field=error.field)
        tasks.give_up(workspace, held, failure)
    except (OperationalError, InternalError, StoreError) as error:
        # No crash of the task's: its lease runs out, and a stored chunk is not computed again.
        # PostgreSQL's end of an idle transaction comes as an InternalError.
        cause = getattr(error, "orig", error)
        logger.warning("A task of job %s lost the database or the store: %s", job.id, cause)
    except Exception as error:
        logger.exception("Attempt %d at a task of job %s failed", task.attempts, job.id)
        tasks.give_up(workspace, held, Failure(cause="server", detail=_explained(error, job)))


def _explained(error: Exception, job: JobRow) -> str:
    """Without the error's own text, which may hold paths or others' data."""
    if isinstance(error, JobCrashedError):
        return str(error)
    cause = type(error).__name__
    if isinstance(error, OSError) and error.errno:
        cause = os.strerror(error.errno)
    return f"The job failed on the server ({cause}). The worker's log has more, under {job.id}."


def _advance(workspace: Workspace, held: tasks.Claim, job: JobRow, task: TaskRow) -> None:
    reached = replay(workspace, job.id, job.analysis_id, job_inputs(workspace, job.id))
    if isinstance(reached, Result):
        result_json = reached.model_dump_json()
        require_room(workspace, len(result_json.encode()))
        tasks.finish_job(workspace, held, result_json)
        return
    if reached.index < task.stage_index:
        raise JobCrashedError(_DIVERGED)
    _remember(job, reached)
    missing = {index: reached.keys[index] for index in reached.missing(workspace)}
    count = len(reached.keys)
    progress = StageProgress(name=reached.name, chunks=count, done=count - len(missing))
    tasks.open_stage(workspace, held, reached.index, progress, missing)


def _stage_of(workspace: Workspace, job: JobRow, task: TaskRow) -> Stage:
    stage = _recent_stages.get((job.id, task.stage_index)) or replay(
        workspace, job.id, job.analysis_id, job_inputs(workspace, job.id), stop_at=task.stage_index
    )
    place = slice(task.chunk_index, task.chunk_index + 1)
    if not isinstance(stage, Stage) or stage.keys[place] != [task.chunk_key]:
        raise JobCrashedError(_DIVERGED)
    _remember(job, stage)
    return stage


def _remember(job: JobRow, stage: Stage) -> None:
    with _stages_lock:
        _recent_stages[job.id, stage.index] = stage
        if len(_recent_stages) > _STAGES_KEPT:
            del _recent_stages[next(iter(_recent_stages))]
