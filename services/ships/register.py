"""Ship registers: tables of particulars by MMSI or IMO number, which improve on AIS."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from models.errors import InputError
from services.files.import_reports import RegisterReport
from services.files.sources import ImportOptions, SourceFile
from services.ships.particulars import (
    SHIP_COLUMNS,
    SIZES,
    VESSELS_FILE,
    count_tankers,
    read_imo,
    read_mmsi,
    read_particulars,
)
from services.tables.columns import find_columns, unmatched_headings, with_units_row
from services.tables.formats import find_tables, start_of
from services.tables.ledger import Ledger
from services.tables.numbers import plain_ungrouped
from services.tables.table import Table

REGISTER_COLUMNS = SHIP_COLUMNS | {
    "depth_m": ("depth", "moulded depth", "depth moulded"),
    "design_draught_m": (
        *("design draught", "design draft", "summer draught", "summer draft"),
        *("max draught", "max draft", "draught", "draft"),
    ),
    "tanks_along": ("tanks along",),
    "tanks_across": ("tanks across",),
}
_NUMBERS = {"mmsi", "imo"}
_PARTICULARS = ("name", "kind", *SIZES)


def import_register(
    files: Sequence[SourceFile], folder: Path, options: ImportOptions
) -> RegisterReport:
    tables = [table for file in files for table in _open(file, options)]
    ledger = Ledger([table.file for table in tables])
    batches = [
        rows
        for number, table in enumerate(tables)
        for rows in _read(table, number, options, ledger)
    ]
    if not ledger.rows_read:
        raise InputError(f"{files[0].name} has a header but no ships.")
    faults = ledger.describe(list(ledger.rejected))
    rows = pl.concat(batches)
    if rows.is_empty():
        raise InputError(f"The register has no usable row: {faults}.")
    if faults:
        ledger.warnings.append(f"Rows of the register were left out: {faults}.")

    # A row that gives one of a ship's two numbers belongs with the rows that give both.
    for number, other in (("imo", "mmsi"), ("mmsi", "imo")):
        known = pl.when(pl.col(other).is_not_null()).then(
            pl.col(number).drop_nulls().last().over(other)
        )
        rows = rows.with_columns(pl.coalesce(number, known))
    by_ship = rows.with_row_index("row").group_by("mmsi", "imo")
    disagreeing = by_ship.agg(pl.col("kind", *SIZES).drop_nulls().n_unique() > 1)
    if count := len(disagreeing.filter(pl.any_horizontal("kind", *SIZES))):
        ledger.warnings.append(
            f"The register's rows disagree for {count:,} of its ships: the last value is used."
        )
    vessels = by_ship.agg(pl.col("row", *_PARTICULARS).drop_nulls().last()).sort("row").drop("row")
    vessels.write_parquet(folder / VESSELS_FILE)
    return RegisterReport(
        warnings=ledger.all_warnings(),
        rows_read=ledger.rows_read,
        rejected=dict(ledger.rejected),
        rejected_lines=ledger.rejected_lines(),
        vessels=len(vessels),
        tankers=count_tankers(vessels),
        particulars={field: vessels[field].count() for field in _PARTICULARS},
    )


def _open(file: SourceFile, options: ImportOptions) -> list[Table]:
    def is_header(table: Table) -> bool:
        fields = set(find_columns(table, REGISTER_COLUMNS, options))
        return bool(fields & _NUMBERS and fields - _NUMBERS)

    if tables := find_tables(file, is_header):
        return tables
    raise InputError(
        f"{file.name} is not a ship register: it needs a column mmsi or imo and one or more of "
        f"{', '.join(field for field in REGISTER_COLUMNS if field not in _NUMBERS)}. "
        f"It starts with {start_of(file)}."
    )


def _read(table: Table, number: int, options: ImportOptions, ledger: Ledger) -> list[pl.DataFrame]:
    columns = find_columns(table, REGISTER_COLUMNS, options)
    places = {field: column.place for field, column in columns.items()}
    ledger.warnings += unmatched_headings(table, options)
    unused = [name for at, name in enumerate(table.headings) if name and at not in places.values()]
    if unused:
        ledger.warnings.append(
            f"These columns of {table.file.name} are not used: {', '.join(unused)}."
        )
    shortcuts = {"deadweight_t": plain_ungrouped}  # so that a typed 12.345 is not read as text
    batches = []
    for cells, _ in table.batches(places, shortcuts=shortcuts, allow_short_rows=True):
        ledger.rows_read += len(cells)
        columns = with_units_row(columns, cells)
        mmsi = read_mmsi(cells) if "mmsi" in places else pl.lit(None, pl.Int64)
        rows = ledger.keep(
            cells.with_columns(file=number, mmsi=mmsi, imo=read_imo(cells)),
            malformed_row=pl.col("malformed"),
            **{
                "invalid_mmsi" if "mmsi" in places else "invalid_imo": pl.all_horizontal(
                    pl.col(_NUMBERS).is_null()
                )
            },
        )
        batches.append(read_particulars(rows, ledger, columns).with_columns(rows["mmsi"]))
    return batches
