"""Made-up AIS in the raw formats, and a way to read it back."""

from functools import reduce
from operator import xor

import polars as pl
from pyais import encode_dict

from services.ais.sources import open_sources
from services.files.sources import ImportOptions, SourceFile
from services.tables.ledger import Ledger

NOON_S = 1_710_504_000  # 15 March 2024
MMSI = 230_000_001


def signed(body):
    return f"{body}*{reduce(xor, body.encode(), 0):02X}"


def tag(body):
    return f"\\{signed(body)}\\"


def sentence(payload, count=1, number=1, sequence="", channel="A", fill=0):
    return "!" + signed(f"AIVDM,{count},{number},{sequence},{channel},{payload},{fill}")


def payload_of(**fields):
    return "".join(line.split(",")[5] for line in encode_dict({"mmsi": MMSI} | fields))


def position(**fields):
    usual = {"type": 1, "lon": 24.5, "lat": 59.75, "speed": 12.3, "course": 81.5, "status": 0}
    return payload_of(**usual | fields)


def particulars(**fields):
    usual = {"type": 5, "shipname": "MADE UP", "ship_type": 80, "imo": 9074729, "draught": 11.2}
    size = {"to_bow": 150, "to_stern": 33, "to_port": 12, "to_starboard": 20}
    return payload_of(**usual | size | fields)


def digitraffic_location(mmsi=MMSI, time_s=NOON_S, **more):
    properties = {"mmsi": mmsi, "sog": 12.3, "cog": 81.5, "navStat": 0, "timestamp": 7}
    return {
        "mmsi": mmsi,
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [24.5, 59.75]},
        "properties": properties | {"timestampExternal": time_s * 1000 + 900} | more,
    }


def digitraffic_vessel():
    ship = {"mmsi": MMSI, "name": "MADE UP", "shipType": 80, "imo": 9074729, "draught": 112}
    offsets = {f"referencePoint{x}": m for x, m in zip("ABCD", (150, 33, 12, 20), strict=True)}
    return ship | offsets | {"timestamp": NOON_S * 1000}


def aisstream(kind="PositionReport", **fields):
    usual = {"Longitude": 24.5, "Latitude": 59.75, "Sog": 12.3, "Cog": 81.5}
    about = {"MMSI": MMSI, "latitude": 1, "longitude": 2}
    return {
        "Message": {kind: {"UserID": MMSI, "Valid": True} | (fields or usual)},
        "MessageType": kind,
        "MetaData": about | {"time_utc": "2024-03-15 12:00:00.883770365 +0000 UTC"},
    }


def read_file(path, scratch, **options):
    """All the reports in a file, and the account of the rest."""
    sources = open_sources([SourceFile(path.name, path)], scratch, ImportOptions(**options))
    ledger = Ledger([source.file for source in sources])
    batches = [rows for n, source in enumerate(sources) for rows, _ in source.reports(n, ledger)]
    reports = pl.concat(batches)
    assert ledger.rows_read == len(reports) + ledger.rejected.total()
    return reports, ledger


def read_text(text, folder, **options):
    (folder / "log").write_text(text, encoding="utf-8")
    return read_file(folder / "log", folder, **options)


def lines_by_reason(ledger):
    return {why: [at.line for at in lines] for why, lines in ledger.rejected_lines().items()}
