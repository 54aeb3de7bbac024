"""Whatever is done to a good file, reading it ends in a result or an InputError."""

import gzip
import io
import json
import random
import re
import tarfile
from contextlib import suppress
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import polars as pl
import pytest
from services.datasets.archives import zstd

from models.errors import InputError
from services.datasets.importing import import_dataset
from services.files.sources import ImportOptions, SourceFile
from services.local.inputs_file import read_inputs
from tests import ais_logs as logs

ROUNDS = 25
ODD_VALUES = (
    *(b"", b"-1", b"0", b"1e999", b"NaN", b"9" * 30, b"9" * 5000, b"null", b"true", b"[]", b"{}"),
    *(b'"', b'"\\ud800"', b"\0", b"\xff\xfe", b"\r", b"\n", b",", b"*a", b"\\", "٣".encode()),
    *(b"[" * 3000, b'{"a":' * 3000, b"2024-02-30 25:61", b"2024-13-01"),
)
CSV = "mmsi,imo,time,lat,lon,sog,cog,type,name,length,draught,status\n" + "".join(
    f'23000000{n % 2},9074729,2024-03-15 12:0{n}:00,59.7{n},24.5,12,0,Tanker,"A, B",183,9.5,0\n'
    for n in range(4)
)
NMEA = "\n".join(
    [
        logs.tag(f"g:1-2-7,c:{logs.NOON_S}") + logs.sentence(logs.particulars()[:50], 2, 1, 1),
        logs.tag("g:2-2-7") + logs.sentence(logs.particulars()[50:], 2, 2, 1, fill=2),
        "$PGHP,1,2024,3,15,12,0,0,11,219,,2190067,1,62",
        logs.sentence(logs.position())[:-3],  # no checksum, so that damage gets through
        f"15/03/2024 12:01:00 {logs.sentence(logs.position(type=18))[:-3]},r1,{logs.NOON_S + 60}",
    ]
)
RING = [[1, 1], [2, 1], [2, 2], [1, 1]]
SECTOR = {"properties": {"name": "A"}, "geometry": {"type": "Polygon", "coordinates": [RING]}}


def zipped(text):
    packed = io.BytesIO()
    with ZipFile(packed, "w") as archive:
        archive.writestr(ZipInfo("a.csv"), text, ZIP_DEFLATED)
    return packed.getvalue()


def tarred(text):
    member = tarfile.TarInfo("a.csv")
    member.size = len(text)
    return member.tobuf() + text.encode().ljust(1024, b"\0")


def parquet(text):
    packed = io.BytesIO()
    pl.read_csv(text.encode(), try_parse_dates=True).write_parquet(packed)
    return packed.getvalue()


DATASETS = {
    "ais csv": CSV,
    "ais nmea": NMEA,
    "ais digitraffic": json.dumps([logs.digitraffic_location(), logs.digitraffic_vessel()]),
    "ais aisstream": "\n".join([json.dumps(logs.aisstream())] * 2),
    "ais gzip": gzip.compress(CSV.encode(), mtime=0),
    "ais zip": zipped(CSV),
    "ais zstandard": zstd.compress(CSV.encode()),
    "ais tar": tarred(CSV),
    "ais parquet": parquet(CSV),
    "ships csv": "mmsi;imo;type;dwt;length\n230000001;9074729;Tanker;47.000;183,5\n",
    "area json": json.dumps(
        {"type": "FeatureCollection", "features": [{"type": "Feature"} | SECTOR]}
    ),
}
INPUTS = {
    "json": '{"ais": "sample", "radius_nm": 0.5, "classes": [1, 2], "more": {"a": true}}',
    "yaml": "ais: sample\nradius_nm: 0.5\nclasses: [1, 2]\nmore: &m\n  a: 2024-03-15\nb: *m\n",
    "toml": 'ais = "sample"\nradius_nm = 0.5\nclasses = [1, 2]\n[more]\na = 2024-03-15\n',
}


def damaged(original, rng):
    data = original.encode() if isinstance(original, str) else original
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        words = list(re.finditer(rb'"[^"]*"|[\w.]+', data))
        match rng.randrange(8):
            case 0:
                data = data[:at]
            case 1:
                data = data[:at] + data[rng.randrange(len(data) + 1) :]
            case 2 | 3:
                data = data[:at] + rng.randbytes(1) + data[at + 1 :]
            case _ if words:
                word = rng.choice(words)
                data = data[: word.start()] + rng.choice(ODD_VALUES) + data[word.end() :]
    return data


@pytest.mark.parametrize("case", DATASETS)
def test_datasets(tmp_path, case):
    rng, file, kind = random.Random(case), SourceFile("in", tmp_path / "in"), case.split()[0]
    good = DATASETS[case]
    file.path.write_bytes(good.encode() if isinstance(good, str) else good)
    import_dataset(kind, [file], tmp_path / "good", ImportOptions())
    for n in range(ROUNDS):
        file.path.write_bytes(damaged(good, rng))
        with suppress(InputError):
            report = import_dataset(kind, [file], tmp_path / str(n), ImportOptions())
            if kind == "ais":
                assert report.rows_read == report.positions_kept + sum(report.rejected.values())


def test_any_payload_with_a_good_checksum(tmp_path):
    rng = random.Random(1)
    armour = [chr(code) for code in (*range(48, 88), *range(96, 120))]
    payloads = (
        rng.choice(armour[:29])
        + "".join(rng.choices(armour, k=rng.choice((27, rng.randrange(80)))))
        for _ in range(5000)
    )
    lines = (f"{logs.NOON_S} {logs.sentence(p, fill=rng.choice((0, 0, 2, 5)))}" for p in payloads)
    reports, ledger = logs.read_text("\n".join(lines), tmp_path)
    assert ledger.rows_read == 5000
    assert reports["speed_kn"].max() < 102.2


@pytest.mark.parametrize("language", INPUTS)
def test_inputs_files(tmp_path, language):
    rng, path = random.Random(language), tmp_path / f"inputs.{language}"
    for _ in range(4 * ROUNDS):
        path.write_bytes(damaged(INPUTS[language], rng))
        with suppress(InputError):
            assert isinstance(read_inputs(path), dict)
