"""Users' AIS files, whatever their packing and format, as sources of reports."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars as pl

from models.errors import InputError
from services.ais.csv_reader import open_ais_tables, read_reports
from services.ais.json_reader import json_layout, read_json
from services.ais.layouts import layout_of
from services.ais.nmea_lines import AIS_SENTENCE
from services.ais.nmea_reader import read_nmea
from services.ais.report_schema import REPORT_SCHEMA
from services.files.archives import unpack
from services.files.sources import ImportOptions, SourceFile
from services.tables.ledger import Ledger
from services.tables.text import open_text

__all__ = ["REPORT_SCHEMA", "AisSource", "open_sources"]

_CHARACTERS_TO_TELL_FORMAT = 200_000
# After any comments. A log's first line may be the end of a record, cut where it was rotated.
_JSON_START = re.compile(
    r'(?:\s*+(?:#|//|```).*\n)*+(?:[\s\[]*+\{\s*"|\s*+\[[\s\[\]]*+$|.*\}\n\{\s*")'
)


@dataclass(frozen=True)
class AisSource:
    file: SourceFile
    layout: str
    # From the file's place in the ledger: batches in REPORT_SCHEMA, and the bytes read so far.
    reports: Callable[[int, Ledger], Iterator[tuple[pl.DataFrame, int]]]
    title_lines: tuple[str, ...] = ()

    @property
    def size_bytes(self) -> int:
        return self.file.path.stat().st_size


def open_sources(
    files: Sequence[SourceFile], scratch: Path, options: ImportOptions
) -> list[AisSource]:
    """A source for each file and archive member. `scratch` must outlive them."""
    return [source for file in unpack(files, scratch) for source in _open(file, options)]


def _open(file: SourceFile, options: ImportOptions) -> list[AisSource]:
    start = _start_of(file)
    if _JSON_START.match(start):
        return [AisSource(file, json_layout(file), partial(read_json, file, options))]
    try:
        return _open_tables(file, options)  # which may have a column of raw sentences
    except InputError:
        if not AIS_SENTENCE.search(start):
            raise
    return [AisSource(file, "NMEA", partial(read_nmea, file, options))]


def _start_of(file: SourceFile) -> str:
    try:
        with open_text(file) as text:
            return text.read(_CHARACTERS_TO_TELL_FORMAT)
    except InputError:
        return ""  # a binary table, or a fault that the table reader names


def _open_tables(file: SourceFile, options: ImportOptions) -> list[AisSource]:
    return [
        AisSource(t.file, layout_of(t).name, partial(read_reports, t, options), t.title_lines)
        for t in open_ais_tables(file, options)
    ]
