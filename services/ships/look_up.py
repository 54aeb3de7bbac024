"""One ship, found by its MMSI in an AIS dataset, a register or both."""

from dataclasses import dataclass

import polars as pl

from models.errors import InputError
from services.contract.analysis import Context
from services.contract.dataset import Dataset
from services.ships.matching import particulars_of
from services.ships.particulars import says_less


@dataclass(frozen=True)
class FoundShip:
    mmsi: int
    datasets: list[Dataset]
    entries: pl.DataFrame  # what the datasets say of it, with what counts most last

    @property
    def kind(self) -> str | None:
        first, last = pl.col("kind").drop_nulls().first(), pl.col("kind").drop_nulls().last()
        best = pl.when(says_less(last, than=first)).then(first).otherwise(last)
        kind: str | None = self.entries.select(best).item()
        return kind


def look_up_ship(
    mmsi: int, context: Context, *, ais: str | None, ships: str | None, field: str
) -> FoundShip:
    """A register counts for more than AIS. `field` is where the MMSI stands in the inputs."""
    datasets = [context.dataset(ais, "ais")] if ais else []
    datasets += [context.dataset(ships, "ships")] if ships else []
    entries = particulars_of(mmsi, datasets)
    if entries.is_empty():
        names = " or ".join(dataset.name for dataset in datasets)
        raise InputError(f"There is no ship with MMSI {mmsi} in {names}.", field=field)
    return FoundShip(mmsi, datasets, entries)
