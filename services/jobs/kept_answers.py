"""Answers that a worker computes once. Each is cached as a chunk is, and expires as one does."""

import hashlib
import json
from abc import abstractmethod
from contextlib import suppress
from dataclasses import dataclass

from services.access.job_limits import inference_limit
from services.jobs.errands import Errand, finish, locked_claim, submit_errand
from services.jobs.tasks import Claim
from services.store.chunk_cache import chunk_folder
from services.store.code_version import code_version
from services.store.tables import ACTIVE_JOB_STATES, KEPT_ANSWER, JobRow
from services.store.workspace import Workspace


@dataclass(frozen=True)
class Basis:
    """All that an answer rests on, beyond its question and the code."""

    record_ids: list[str]  # the answer may quote them, so it is removed with any of them
    state: object = None  # whatever can change while they last


class KeptAnswer(Errand):
    max_inference_operations: float | None = None  # the limit of the API that was asked

    @abstractmethod
    def basis(self, workspace: Workspace) -> Basis:
        """Read for every request: it must be quick, and refuse a caller who may not ask."""

    @abstractmethod
    def compute(self, workspace: Workspace) -> bytes: ...

    def perform(self, workspace: Workspace, held: Claim, job: JobRow) -> None:
        limit = {"max_inference_operations": self.max_inference_operations}
        before = _key(workspace, self, self.basis(workspace))
        with inference_limit(workspace.settings.model_copy(update=limit)):
            answer = self.compute(workspace)
        key = _key(workspace, self, self.basis(workspace))
        if not key == before == job.request_digest:  # it serves those who wait, and nobody later
            key = f"{job.request_digest}-{job.id}"
        with workspace.database.writing() as session:  # a task is there before its chunk is
            locked_claim(session, held)[1].chunk_key = key
        workspace.bulk.write(key, answer)
        with workspace.database.writing() as session:
            finish(session, held, json.dumps(key))


def answer_or_job(workspace: Workspace, wanted: KeptAnswer) -> bytes | str:
    """The answer if it is kept, or else the id of the job that computes it."""
    limit = workspace.settings.max_inference_operations
    wanted = wanted.model_copy(update={"max_inference_operations": limit})
    basis = wanted.basis(workspace)
    key = _key(workspace, wanted, basis)
    under_way = workspace.select(JobRow).where(
        JobRow.status.in_(ACTIVE_JOB_STATES), JobRow.request_digest == key
    )
    with workspace.database.reading() as session:
        if job := session.scalar(under_way.limit(1)):
            return job.id
    with suppress(FileNotFoundError):
        return workspace.bulk.read(key)
    return submit_errand(
        workspace, KEPT_ANSWER, wanted, lane="short", answer_key=key, quoted_ids=basis.record_ids
    ).job_id


def answer_in(workspace: Workspace, result_json: str) -> bytes | None:
    """Of a job that has ended. None if the cache has been cleared since."""
    with suppress(FileNotFoundError):
        return workspace.bulk.read(json.loads(result_json))
    return None


def _key(workspace: Workspace, wanted: KeptAnswer, basis: Basis) -> str:
    parts = [code_version(), wanted.as_inputs(), basis.record_ids, basis.state]
    digest = hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()
    return f"{chunk_folder(workspace.organisation)}/{digest}.answer"
