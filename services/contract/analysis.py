"""What an analysis is, and what it may ask of whoever runs it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from pydantic import Field
from threadpoolctl import threadpool_limits

from models.arrays import Arrays
from models.networks.network import Network
from models.parameters import Strict
from services.contract.dataset import Dataset, DatasetKind
from services.contract.provenance import Provenance
from services.contract.report import Evidence, Report

Chunk = TypeVar("Chunk")

# Chunks are what runs in parallel. Threads inside BLAS would compete with them, and would make the
# order of its sums, and so the last digits, depend on the number of cores.
threadpool_limits(1, user_api="blas")


class Context(Protocol):
    """The runner's side of an analysis.

    A job runner calls an analysis again from the top for each chunk and after each stage. So an
    analysis must be deterministic, and must do all slow work inside `map`.
    """

    def dataset(self, reference: str, kind: DatasetKind) -> Dataset:
        """The dataset that an input refers to."""

    def map(
        self, stage: str, function: Callable[[Chunk], Arrays], chunks: Sequence[Chunk]
    ) -> list[Arrays]:
        """`function` of each chunk, in order. Workers share the chunks, and results are cached.

        `function` stands at module level and reads nothing but its chunk, which is made of
        dataclasses, pydantic models, arrays and plain values: the two make the cache key.
        `stage` is shown as progress.
        """

    def store_network(self, network: Network) -> str | None:
        """Keep a built network, and give its id where there is a store to query it in."""

    def store_ais(self, name: str, write: Callable[[Path], None]) -> str:
        """Keep the AIS file that `write` makes, and give the reference that inputs can use for it.

        `write` is a partial of a module-level function, and is not called again on a replay.
        """


class Result(Strict):
    """What every result carries."""

    warnings: list[str] = Field(description="Read these first; the gravest leads.")
    monte_carlo_error: dict[str, float] = Field(
        default_factory=dict,
        description="Standard error of each sampled figure, by field name. Empty if none is.",
    )
    provenance: Provenance


InputsT = TypeVar("InputsT", bound=Strict)
ResultT = TypeVar("ResultT", bound=Result)


@dataclass(frozen=True)
class Analysis(Generic[InputsT, ResultT]):
    id: str
    title: str
    description: str
    inputs: type[InputsT]
    result: type[ResultT]
    run: Callable[[InputsT, Context], ResultT]
    example: dict[str, Any]  # inputs that run on any installation
    quick: bool = False  # answers within a request, so it needs no job
    needs_job: Callable[[InputsT], bool] = lambda _: False  # inputs too slow for a quick answer
    report: Callable[[ResultT, Evidence], Report] | None = None  # without one, its plain figures
