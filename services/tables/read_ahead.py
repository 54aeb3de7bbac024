"""Reading the next batch on another core while this one is worked on."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from models.stopping import carrying_checks, check_point

Batch = TypeVar("Batch")


def read_ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """The same batches, and the same error. Making them must change nothing that is shared."""
    read = carrying_checks(lambda: next(batches, None))
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(read)
        while (batch := coming.result()) is not None:
            check_point()
            coming = reader.submit(read)
            yield batch
