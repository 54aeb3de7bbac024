"""Which entries of a register are about which ship."""

from collections.abc import Sequence

import polars as pl

from services.contract.dataset import Dataset
from services.ships.particulars import SIZES, VESSELS_FILE


def read_ships(dataset: Dataset) -> pl.DataFrame:
    return pl.read_parquet(dataset.folder / VESSELS_FILE, glob=False)


def entries_for(ships: pl.DataFrame, registered: pl.DataFrame) -> pl.DataFrame:
    """The entries under each ship's `mmsi`, with those that count most last.

    An IMO number stays with a hull, while an MMSI can pass to another ship.
    """
    numbers = ships.select(ship="mmsi", ship_imo="imo")
    entries = registered.with_row_index("row")
    by_imo = numbers.join(entries, left_on="ship_imo", right_on="imo", coalesce=False)
    by_mmsi = numbers.join(entries, left_on="ship", right_on="mmsi", coalesce=False)
    same_hull = (pl.col("imo") == pl.col("ship_imo")).fill_null(True)
    matches = pl.concat([by_imo.sort("row"), by_mmsi.filter(same_hull).sort("row")])
    matches = matches.unique(["ship", "row"], keep="last", maintain_order=True)
    return matches.select("name", "kind", *SIZES, mmsi="ship")


def particulars_of(mmsi: int, datasets: Sequence[Dataset]) -> pl.DataFrame:
    """What the datasets say of one ship, in their order."""
    tables = [read_ships(dataset) for dataset in datasets]
    known = pl.concat(table.select("mmsi", "imo") for table in tables).filter(mmsi=mmsi)
    ship = known.select(mmsi=pl.lit(mmsi, pl.Int64), imo=pl.col("imo").drop_nulls().first())
    return pl.concat(
        entries_for(ship, table if dataset.kind == "ships" else table.filter(mmsi=mmsi))
        for dataset, table in zip(datasets, tables, strict=True)
    )
