"""Import accident tables as a dataset."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from models.errors import InputError
from services.accidents.entries import Entry, read_entries
from services.accidents.headings import ACCIDENT_COLUMNS
from services.accidents.record import write_accidents
from services.accidents.repeats import merge_repeats
from services.accidents.terms import words_of
from services.ais.sample import MADE_UP_TITLE
from services.files.import_reports import AccidentReport
from services.files.sources import ImportOptions, SourceFile
from services.tables.columns import find_columns, unmatched_headings
from services.tables.formats import find_tables, start_of
from services.tables.ledger import Ledger
from services.tables.table import Table

_STATED_YEARS = r"(?i)\byears\W*((?:19|20)\d\d) ?(?:-|\u2013|to) ?((?:19|20)\d\d)\b"
_MOST_SPELLINGS = 50


def import_accidents(
    files: Sequence[SourceFile], folder: Path, options: ImportOptions
) -> AccidentReport:
    tables = [table for file in files for table in _open(file, options)]
    ledger = Ledger([table.file for table in tables])
    entries: list[Entry] = []
    headings: dict[str, str] = {}
    for number, table in enumerate(tables):
        columns = find_columns(table, ACCIDENT_COLUMNS, options)
        headings |= {field: column.heading for field, column in columns.items()}
        ledger.warnings += unmatched_headings(table, options)
        entries += read_entries(table, columns, number, options, ledger)
    if not ledger.rows_read:
        raise InputError(f"{files[0].name} has a header but no accidents.")
    faults = ledger.describe(list(ledger.rejected))
    if not entries:
        raise InputError(f"The accident record has no usable row: {faults}.")
    if faults:
        ledger.warnings.append(
            f"Rows of the accident record were left out, and no count includes them: {faults}."
        )
    unknown_types = _unknown_types(entries, headings, ledger)
    accidents = merge_repeats(entries)
    write_accidents(accidents, folder)

    titles = [line for table in tables for line in table.title_lines]
    stated = [int(year) for years in re.findall(_STATED_YEARS, " ".join(titles)) for year in years]
    by_year = Counter(accident.year for accident in accidents)
    made_up = any(line.lstrip('"').startswith(MADE_UP_TITLE) for line in titles)
    if made_up:
        ledger.warnings.insert(0, "The accident record is made up: its accidents never happened.")
    if repeats := len(entries) - len(accidents):
        ledger.warnings.append(
            f"Rows that tell of the same accident as an earlier row were joined to it: {repeats:,}."
        )
    return AccidentReport(
        warnings=ledger.all_warnings(),
        rows_read=ledger.rows_read,
        rejected=dict(ledger.rejected),
        rejected_lines=ledger.rejected_lines(),
        accidents=len(accidents),
        repeated_rows=repeats,
        years=(min([*by_year, *stated]), max([*by_year, *stated])),
        states_years=bool(stated),
        by_cause=dict(Counter(accident.cause for accident in accidents).most_common()),
        by_year=dict(sorted(by_year.items())),
        unknown_types=unknown_types,
        columns=headings,
        made_up=made_up,
    )


def _open(file: SourceFile, options: ImportOptions) -> list[Table]:
    def is_header(table: Table) -> bool:
        fields = set(find_columns(table, ACCIDENT_COLUMNS, options))
        has_place = fields >= {"lat", "lon"} or "position" in fields
        return has_place and bool(fields & {"date", "year", "time"})

    if tables := find_tables(file, is_header):
        return tables
    raise InputError(
        f"{file.name} is not an accident record: it needs the columns date (or year), lat and "
        "lon. Name other headings with the import option columns (--accident-columns), such as "
        f"date=Tag,lat=Breite,lon=Länge. It starts with {start_of(file)}."
    )


def _unknown_types(
    entries: Sequence[Entry], headings: dict[str, str], ledger: Ledger
) -> dict[str, int]:
    spellings = Counter(
        entry.type_text[:80]
        for entry in entries
        if entry.accident.cause == "unknown" and entry.type_text and words_of(entry.type_text)
    )
    examples = ", ".join(repr(text) for text, _ in spellings.most_common(5))
    if "type" in headings and all(entry.accident.cause == "unknown" for entry in entries):
        raise InputError(
            f"The column {headings['type']} names no type of accident that is known: it holds "
            f"{examples or 'nothing'}. Write collision, contact, grounding or other, or name the "
            "right column with the import option columns (--accident-columns), as type=HEADING."
        )
    if spellings:
        ledger.warnings.append(
            f"The type of accident is not understood in {spellings.total():,} of the record's "
            f"rows: {examples}. Write collision, contact, grounding or other."
        )
    return dict(spellings.most_common(_MOST_SPELLINGS))
