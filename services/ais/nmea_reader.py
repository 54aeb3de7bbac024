"""Raw NMEA logs, as batches of reports."""

from collections.abc import Iterator

import polars as pl
from pyais.bit_vector import bit_vector
from pyais.exceptions import AISBaseException
from pyais.messages import MSG_CLASS

from models.errors import InputError
from services.ais.nmea_lines import CLOCKS, Message, messages_in
from services.ais.records import (
    STATIC_MESSAGES,
    STATION_MESSAGES,
    Record,
    record_batches,
    reports_of,
)
from services.ais.report_schema import LONG_RANGE_NO_SPEED_KN
from services.files.limits import MAX_LINE_CHARACTERS
from services.files.sources import ImportOptions, SourceFile
from services.tables.ledger import Ledger
from services.tables.text import bytes_read, open_text
from services.tables.times import (
    day_comes_first,
    open_to_two_readings,
    parse_times,
    unknown_date_order,
)

CLOCK_TOLERANCE_S = 60

# By message number, the bits up to the last field that is used (ITU-R M.1371-5, Annex 8).
_BITS_NEEDED = {1: 128, 2: 128, 3: 128, 5: 302, 18: 124, 19: 301, 24: 160, 27: 94}
_LONG_RANGE = 27
_POSITION_FIELDS = {"lon": "lon", "lat": "lat", "speed_kn": "speed", "course_deg": "course"}
_SHIP_FIELDS = {
    "name": "shipname",
    "type": "ship_type",
    "imo": "imo",
    "draught_m": "draught",
    **{f"{side}_m": f"to_{side}" for side in ("bow", "stern", "port", "starboard")},
}


def read_nmea(
    file: SourceFile, options: ImportOptions, file_number: int, ledger: Ledger
) -> Iterator[tuple[pl.DataFrame, int]]:
    clocks = _Clocks(file, options, ledger)
    positions = timed = 0
    for rows, done in _batches(file):
        rows = rows.with_columns(time_s=clocks.times_of(rows))
        positions += rows["lat"].count()
        timed += rows["time_s"].count()
        yield reports_of(rows, file_number, ledger), done
    if positions and not timed:
        raise InputError(
            f"{file.name} is NMEA without times, and an AIS message holds no date of its own. "
            "Log it with tag blocks (c:), $PGHP lines, or a date and time on each line."
        )


def _batches(file: SourceFile) -> Iterator[tuple[pl.DataFrame, int]]:
    with open_text(file) as text:

        def lines() -> Iterator[str]:
            while line := text.readline(MAX_LINE_CHARACTERS):
                if len(line) == MAX_LINE_CHARACTERS:
                    raise InputError(
                        f"{file.name} has a line over the limit of "
                        f"{MAX_LINE_CHARACTERS:,} characters."
                    )
                yield line

        for rows in record_batches(map(_decode, messages_in(lines())), CLOCKS):
            yield rows, bytes_read(text)


def _decode(message: Message) -> Record:
    record: Record = {"line": message.line, **message.stamps}
    if message.fault or len(message.payload) < 2:
        return record | {"fault": message.fault or "incomplete_message"}
    bits = bit_vector(message.payload.encode(), message.fill_bits)
    number = bits.get(0, 6)
    if number not in _BITS_NEEDED:
        return record | {"fault": "not_a_ship" if number in STATION_MESSAGES else "other_message"}
    is_part_b = number == 24 and bits.get(38, 2) == 1
    if len(bits) < _BITS_NEEDED[number] + 2 * is_part_b:
        return record | {"fault": "incomplete_message"}
    try:
        decoded = MSG_CLASS[number].from_vector(bits)
    except (AISBaseException, ValueError):
        return record | {"fault": "malformed_row"}

    record["mmsi"] = decoded.mmsi
    record["static"] = number in STATIC_MESSAGES
    if not record["static"]:
        for ours, theirs in _POSITION_FIELDS.items():
            record[ours] = getattr(decoded, theirs)
        status = getattr(decoded, "status", None)
        record["status"] = None if status is None else int(status)
    if record["static"] or number == 19:
        for ours, theirs in _SHIP_FIELDS.items():
            value = getattr(decoded, theirs, None)
            record[ours] = value if value is None or ours == "name" else float(value)
    if number == _LONG_RANGE and record["speed_kn"] == LONG_RANGE_NO_SPEED_KN:
        record["speed_kn"] = None
    return record


class _Clocks:
    """Chooses among the times of a message."""

    def __init__(self, file: SourceFile, options: ImportOptions, ledger: Ledger) -> None:
        self._file = file
        self._ledger = ledger
        self._options = options
        self._day_first = options.day_first
        self._distrusted: set[str] = set()

    def times_of(self, rows: pl.DataFrame) -> pl.Series:
        best = pl.Series([None] * len(rows), dtype=pl.Int64)
        better = ""
        for clock in CLOCKS:
            stamps = rows[clock]
            if clock in self._distrusted or not stamps.count():
                continue
            needed = stamps.filter(best.is_null() & rows["fault"].is_null())
            if self._day_first is None and not open_to_two_readings(stamps).is_empty():
                if needed.is_empty():
                    continue
                self._day_first = self._settle_date_order(clock)
            times = parse_times(
                stamps,
                day_first=bool(self._day_first),
                time_zone=self._options.time_zone,
                repeated_hour=self._options.repeated_hour,
            )
            gaps_s = (times - best).abs().drop_nulls().sort()
            if len(gaps_s) and (usual_s := gaps_s[len(gaps_s) // 2]) > CLOCK_TOLERANCE_S:
                # Mixing the two would put a ship in two places.
                self._distrusted.add(clock)
                self._ledger.warnings.append(
                    f"In {self._file.name} the {clock}s are {usual_s / 60:,.0f} minutes off the "
                    f"{better}s. The time is taken from the {better}s."
                )
            else:
                best = best.fill_null(times)
                better = better or clock
        return best

    def _settle_date_order(self, clock: str) -> bool:
        example = None
        for rows, _ in _batches(self._file):
            dates = open_to_two_readings(rows[clock])
            example = example or dates.first()
            if (shown := day_comes_first(dates)) is not None:
                return shown
        raise unknown_date_order(self._file.name, example)
