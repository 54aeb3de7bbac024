"""AIS in the JSON of Digitraffic and aisstream.io, as batches of reports."""

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import polars as pl

from models.errors import InputError
from services.ais.json_objects import JsonObjects
from services.ais.records import STATION_MESSAGES, Record, record_batches, reports_of
from services.ais.report_schema import LONG_RANGE_NO_SPEED_KN
from services.files.sources import ImportOptions, SourceFile
from services.tables.ledger import Ledger
from services.tables.text import bytes_read, open_text
from services.tables.times import parse_times

RECORDS_TO_TELL_LAYOUT = 100

_OFFSETS = {"bow_m": "A", "stern_m": "B", "port_m": "C", "starboard_m": "D"}


def json_layout(file: SourceFile) -> str:
    with open_text(file) as text:
        for _, value in islice(JsonObjects(text, file.name), RECORDS_TO_TELL_LAYOUT):
            for layout, read in _LAYOUTS.items():
                if read(value or {}):
                    return layout
    raise InputError(
        f"{file.name} is JSON, but has no record of Digitraffic (locations or vessels) "
        "or of aisstream.io."
    )


def read_json(
    file: SourceFile, options: ImportOptions, file_number: int, ledger: Ledger
) -> Iterator[tuple[pl.DataFrame, int]]:
    with open_text(file) as text:
        objects = JsonObjects(text, file.name)
        records = ({"line": line, **_record(value or {})} for line, value in objects)
        for rows in record_batches(records, ["time"]):
            # Both services write the year first.
            times = parse_times(
                rows["time"],
                day_first=True,
                time_zone=options.time_zone,
                repeated_hour=options.repeated_hour,
            )
            reports = reports_of(rows.with_columns(time_s=times), file_number, ledger)
            yield reports, bytes_read(text)
    if objects.open_lists:
        ledger.warnings.append(f"{file.name} ends in the middle of a list: it may be cut short.")


def _record(value: dict[str, Any]) -> Record:
    return _aisstream(value) or _digitraffic(value) or {"fault": "malformed_row"}


def _digitraffic(value: dict[str, Any]) -> Record | None:
    properties = _part(value, "properties")
    if "timestampExternal" in properties:
        place = _part(value, "geometry").get("coordinates")
        lon, lat = place[:2] if isinstance(place, list) and len(place) > 1 else (None, None)
        return {
            # `timestamp` is only the second of the minute.
            "time": _time(properties["timestampExternal"]),
            "lon": _number(lon),
            "lat": _number(lat),
            **_numbers(value | properties, mmsi="mmsi"),
            **_numbers(properties, speed_kn="sog", course_deg="cog", status="navStat"),
        }
    if "referencePointA" in value:
        draught_dm = _number(value.get("draught"))
        return {
            "static": True,
            "time": _time(value.get("timestamp")),
            "name": _text(value.get("name")),
            "draught_m": draught_dm and draught_dm / 10,
            **_numbers(value, mmsi="mmsi", imo="imo", type="shipType"),
            **_numbers(value, **{ours: f"referencePoint{x}" for ours, x in _OFFSETS.items()}),
        }
    return None


def _aisstream(value: dict[str, Any]) -> Record | None:
    by_kind = _part(value, "Message")
    if len(by_kind) != 1 or "MessageType" not in value:
        return None
    (kind,) = by_kind
    message = _part(by_kind, kind)
    # Its position is the last one heard, not this message's.
    about = _part(value, "MetaData") or _part(value, "Metadata")
    if message.get("MessageID") in STATION_MESSAGES:
        return {"fault": "not_a_ship"}
    is_static = kind in ("ShipStaticData", "StaticDataReport")
    if not (is_static or kind.endswith("PositionReport") or kind.startswith("LongRange")):
        return {"fault": "other_message"}
    if message.get("Valid") is False:
        return {"fault": "malformed_row"}
    for part in (_part(message, "ReportA"), _part(message, "ReportB")):
        if part.get("Valid"):
            message = message | part
    record: Record = {
        "static": is_static,
        "time": _time(about.get("time_utc")),
        "name": _text(message.get("Name") or about.get("ShipName")),
        "mmsi": _number(message.get("UserID", about.get("MMSI"))),
        "type": _number(message.get("Type", message.get("ShipType"))),
        **_numbers(message, lon="Longitude", lat="Latitude", speed_kn="Sog", course_deg="Cog"),
        **_numbers(message, status="NavigationalStatus", imo="ImoNumber"),
        **_numbers(message, draught_m="MaximumStaticDraught"),
        **_numbers(_part(message, "Dimension"), **_OFFSETS),
    }
    if kind.startswith("LongRange") and record["speed_kn"] == LONG_RANGE_NO_SPEED_KN:
        record["speed_kn"] = None
    return record


def _part(value: dict[str, Any], key: str) -> dict[str, Any]:
    part = value.get(key)
    return part if isinstance(part, dict) else {}


def _numbers(value: dict[str, Any], **keys: str) -> Record:
    return {ours: _number(value.get(theirs)) for ours, theirs in keys.items()}


def _number(value: object) -> float | None:
    if not isinstance(value, float | str):
        return None
    try:
        number = float(value)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _text(value: object) -> str | None:
    # JSON can spell half a surrogate pair, which is no character.
    return value.encode(errors="replace").decode() if isinstance(value, str) else None


def _time(value: object) -> str | None:
    return f"{value:.0f}" if isinstance(value, float) else _text(value)


_LAYOUTS: dict[str, Callable[[dict[str, Any]], Record | None]] = {
    "aisstream": _aisstream,
    "Digitraffic": _digitraffic,
}
