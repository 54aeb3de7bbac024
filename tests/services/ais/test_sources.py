"""The same traffic in every format, and real logs against counts made by other means."""

import gzip
import json
import random
from dataclasses import asdict
from datetime import UTC

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from pyais import encode_dict

from services.datasets.importing import import_dataset
from services.files.sources import ImportOptions, SourceFile
from services.local.context import LocalContext
from services.ships.type_names import is_station
from services.traffic.observed import TrafficInputs, observe_traffic
from tests import ais_logs as logs


def imported(paths, folder):
    files = [SourceFile(path.name, path) for path in paths]
    report = import_dataset("ais", files, folder, ImportOptions())
    assert report.rows_read == report.positions_kept + sum(report.rejected.values())
    return report


@pytest.mark.parametrize(
    ("name", "layout", "positions", "from_stations", "ships", "tankers"),
    [
        ("dma-2013.nmea.gz", "NMEA", 24_688, 29, 1438 - 1, 4),
        ("uscg-2006.nmea", "NMEA", 673, 1, 648 - 1, 7),
        ("tag-blocks-2019.nmea", "NMEA", 952, 0, 859, 0),
        ("digitraffic-locations.json", "Digitraffic", 1143, 4, 1143 - 4, 0),
        ("aisstream.jsonl", "aisstream", 63 + 28, 0, 85, 0),
    ],
)
def test_public_logs(public_data, tmp_path, name, layout, positions, from_stations, ships, tankers):
    """Plain pyais and json give the counts. Some positions bear the MMSI of a station."""
    path = public_data / "ais" / name
    reports, _ = logs.read_file(path, tmp_path)
    fixes = reports.filter(~pl.col("static"))
    assert (fixes["time_s"].count(), fixes["mmsi"].n_unique()) == (positions - from_stations, ships)
    report = imported([path], tmp_path / "dataset")
    assert (report.layouts, report.tankers) == ([layout], tankers)


def test_formats_mix_in_one_dataset(tmp_path):
    texts = {
        "a": f"mmsi,time,lat,lon\n{logs.MMSI},2024-03-15 12:02:00,59.75,24.5\n",
        "b": f"{logs.NOON_S + 60} {logs.sentence(logs.position(speed=0))}",
        "c": json.dumps([logs.digitraffic_location(sog=0)]),
        "d": json.dumps([logs.digitraffic_vessel()]),
    }
    for name, text in texts.items():
        (tmp_path / name).write_bytes(gzip.compress(text.encode()))
    report = imported([tmp_path / name for name in texts], tmp_path / "dataset")
    assert report.layouts == ["other", "NMEA", "Digitraffic"]
    assert (report.positions_kept, report.vessels, report.tankers) == (3, 1, 1)


def test_a_static_messages_draught_reaches_the_positions(tmp_path):
    payloads = logs.particulars(), logs.position(), logs.position(lon=24.505)
    lines = (f"{logs.NOON_S + 30 * n} {logs.sentence(p)}" for n, p in enumerate(payloads))
    (tmp_path / "log").write_text("\n".join(lines))
    imported([tmp_path / "log"], tmp_path / "dataset")
    positions = pl.read_parquet(tmp_path / "dataset/positions/*.parquet")
    assert positions["draught_m"].to_list() == pytest.approx([11.2, 11.2])


def as_nmea(rows):
    """AIS has codes for tankers, but none for the buoys and beacons, which send message 21."""
    described = set()
    for row in rows.iter_rows(named=True):
        kind, mmsi = row["VESSEL_TYPE"] or "", row["MMSI"]
        messages = [
            {
                "type": 21 if is_station(kind) else 1,
                "lon": row["LON"],
                "lat": row["LAT"],
                "course": row["COURSE"] or 0,
                "speed": row["SPEED_KNOTSx10"] / 10,
                "status": min(row["STATUS"], 15),
            }
        ]
        if mmsi not in described:
            described.add(mmsi)
            messages.append({"type": 5, "ship_type": 80 if "tanker" in kind.lower() else 70})
        stamp = logs.tag(f"c:{row['TIMESTAMP_UTC'].replace(tzinfo=UTC).timestamp():.0f}")
        for message in messages:
            yield from (stamp + line for line in encode_dict(message | {"mmsi": mmsi}))


def by_pair(encounters):
    """Which of two tankers is named first rests on their cargo, which NMEA does not tell."""
    ships = "tanker_mmsi", "other_mmsi"
    pair = {"low": pl.min_horizontal(ships), "high": pl.max_horizontal(ships)}
    return encounters.select("time_s", "distance_nm", "encounter_type", **pair).sort(*pair)


def test_gibraltar_gives_the_same_encounters_in_every_form(public_data, tmp_path):
    original = public_data / "ais/gibraltar-2016.csv"
    header, *lines = original.read_text().splitlines()
    random.Random(1).shuffle(lines)
    parts = [tmp_path / f"{n}.csv" for n in range(3)]
    for n, part in enumerate(parts):
        part.write_text("\n".join([header, *lines[n::3]]))
    rows = pl.read_csv(original, separator=";", null_values="NULL", try_parse_dates=True)
    rows.write_parquet(tmp_path / "all.parquet")
    (tmp_path / "all.nmea").write_text("\n".join(as_nmea(rows)))

    def encounters(*paths):
        with LocalContext(tmp_path, lambda stage, done: None) as context:
            inputs = TrafficInputs(ais=context.add_files("ais", paths))
            (records,) = observe_traffic(inputs, context, [1]).encounters
        return pl.DataFrame(asdict(records)).sort("tanker_mmsi", "other_mmsi", "time_s")

    expected = encounters(original)
    assert len(expected) > 100
    assert_frame_equal(encounters(*parts), expected)
    assert_frame_equal(encounters(tmp_path / "all.parquet"), expected)
    # NMEA rounds a position to 0.2 m.
    from_nmea = encounters(tmp_path / "all.nmea")
    assert_frame_equal(by_pair(from_nmea), by_pair(expected), abs_tol=0.5 / 1852)
