"""Run an analysis from the top, as far as the cached chunk results carry it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from models.arrays import Arrays
from models.stopping import check_point, stoppable
from services.analyses.catalogue import find_analysis
from services.contract.analysis import Chunk, Result
from services.jobs.stored_context import StoredContext
from services.store.array_files import pack_arrays, unpack_arrays
from services.store.chunk_cache import chunk_folder
from services.store.code_version import code_version
from services.store.fingerprint import fingerprints
from services.store.workspace import Workspace


@dataclass(frozen=True)
class Stage:
    """One call of `Context.map`."""

    index: int
    name: str
    function: Callable[[Any], Arrays]
    chunks: Sequence[Any]
    keys: list[str]  # of each chunk's result in the bulk store

    def missing(self, workspace: Workspace) -> list[int]:
        keys = stoppable(self.keys)
        return [index for index, key in enumerate(keys) if not workspace.bulk.exists(key)]

    def compute(self, workspace: Workspace, chunk_index: int) -> None:
        arrays = self.function(self.chunks[chunk_index])
        check_point()
        workspace.bulk.write(self.keys[chunk_index], pack_arrays(arrays))


def replay(
    workspace: Workspace,
    job_id: str,
    analysis_id: str,
    inputs: dict[str, Any],
    *,
    stop_at: int | None = None,
) -> Stage | Result:
    """The result, or the first stage that lacks a chunk or has the index `stop_at`."""
    analysis = find_analysis(analysis_id)
    context = _ReplayContext(workspace, job_id, stop_at)
    try:
        result: Result = analysis.run(analysis.inputs.model_validate(inputs), context)
    except _Suspended as suspended:
        return suspended.stage
    return result


class _Suspended(BaseException):
    """Not an Exception, so that no handler in an analysis can swallow it."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage


class _ReplayContext(StoredContext):
    def __init__(self, workspace: Workspace, job_id: str, stop_at: int | None) -> None:
        super().__init__(workspace, job_id)
        self._stop_at = stop_at
        self._stages_passed = 0

    def map(
        self, stage: str, function: Callable[[Chunk], Arrays], chunks: Sequence[Chunk]
    ) -> list[Arrays]:
        self.count_chunks(chunks)
        common = (self.workspace.organisation, code_version(), function)
        folder = chunk_folder(self.workspace.organisation)
        keys = [f"{folder}/{key}.npz" for key in fingerprints((common, chunk) for chunk in chunks)]
        reached = Stage(self._stages_passed, stage, function, chunks, keys)
        if reached.index == self._stop_at or reached.missing(self.workspace):
            raise _Suspended(reached)
        self._stages_passed += 1
        return [unpack_arrays(self.workspace.bulk.read(key)) for key in stoppable(keys)]
