"""Where the comparisons run their analyses."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from models.arrays import Arrays
from models.networks.network import Network
from services.contract.analysis import Analysis, Chunk, ResultT
from services.local.context import LocalContext
from services.store.fingerprint import fingerprints


def map_once(
    known: dict[str, Arrays],
    compute: Callable[[Callable[[Chunk], Arrays], Sequence[Chunk]], list[Arrays]],
    function: Callable[[Chunk], Arrays],
    chunks: Sequence[Chunk],
) -> list[Arrays]:
    """Compute only the chunks that are not `known`, and add them to it."""
    keys = fingerprints([(function, chunk) for chunk in chunks])
    if new := {key: chunk for key, chunk in zip(keys, chunks, strict=True) if key not in known}:
        known.update(zip(new, compute(function, list(new.values())), strict=True))
    return [known[key] for key in keys]


class Bench(LocalContext):
    """Remembers results and chunks, so that a variation repeats only the work that it changes."""

    def __init__(self, progress: Callable[[str, float], None]) -> None:
        super().__init__(Path(), progress)
        self._chunks: dict[str, Arrays] = {}
        self._runs: dict[str, tuple[Any, Network | None]] = {}

    def map(
        self, stage: str, function: Callable[[Chunk], Arrays], chunks: Sequence[Chunk]
    ) -> list[Arrays]:
        return map_once(self._chunks, partial(super().map, stage), function, chunks)

    def result(self, analysis: Analysis[Any, ResultT], **inputs: Any) -> ResultT:
        result: ResultT = self._run(analysis, inputs)[0]
        return result

    def network(self, analysis: Analysis[Any, Any], **inputs: Any) -> Network:
        network = self._run(analysis, inputs)[1]
        assert network is not None, f"{analysis.id} builds no network"
        return network

    def _run(
        self, analysis: Analysis[Any, Any], inputs: dict[str, Any]
    ) -> tuple[Any, Network | None]:
        key = json.dumps([analysis.id, inputs], sort_keys=True)
        if key not in self._runs:
            self.networks.clear()
            result = analysis.run(analysis.inputs.model_validate(inputs), self)
            self._runs[key] = result, self.networks[-1] if self.networks else None
        return self._runs[key]
