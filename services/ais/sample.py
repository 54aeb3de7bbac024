"""A day of made-up traffic: a two-way lane in the open Atlantic, and ferries that cross it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from math import cos, radians, sin
from pathlib import Path
from random import Random

from models.units import SECONDS_PER_DAY
from services.files.sources import SourceFile

MADE_UP_TITLE = "# Made-up data"
FIRST_MADE_UP_MMSI = 100_000_001  # no country has a prefix below 201

_START_S = int(datetime(2025, 6, 1, tzinfo=UTC).timestamp())
_CENTRE_LON, _CENTRE_LAT = -30.0, 45.0
_LANE_BEARING_DEG = 80.0
_LANE_LENGTH_NM = 30.0
_LANE_SHIPS = 140
_FERRY_CROSSINGS = 24
_REPORT_EVERY_S = 180


@dataclass(frozen=True)
class _Design:
    type: str
    length_m: float
    breadth_m: float
    deadweight_t: float
    draught_m: float
    speed_kn: float


_LANE_FLEET = (
    _Design("Oil Products Tanker", 95, 15, 4_500, 6.0, 11),
    _Design("Oil/Chemical Tanker", 128, 20, 12_500, 8.4, 12.5),
    _Design("Oil/Chemical Tanker", 160, 26, 25_000, 10.0, 13),
    _Design("Oil Products Tanker", 183, 32, 48_000, 12.4, 13.5),
    _Design("Crude Oil Tanker", 245, 42, 108_000, 14.8, 13),
    _Design("Crude Oil Tanker", 274, 48, 157_000, 17.0, 13.5),
    _Design("LPG Tanker", 160, 25, 18_000, 9.5, 15),
    _Design("General Cargo", 90, 13, 3_800, 5.5, 10.5),
    _Design("General Cargo", 115, 17, 7_500, 7.0, 11.5),
    _Design("General Cargo", 140, 21, 12_500, 8.2, 13),
    _Design("Bulk Carrier", 180, 30, 36_000, 10.3, 12),
    _Design("Bulk Carrier", 225, 32, 76_000, 14.0, 12),
    _Design("Container Ship", 150, 23, 13_000, 8.5, 16.5),
    _Design("Container Ship", 210, 30, 35_000, 11.3, 18),
    _Design("Container Ship", 295, 32, 65_000, 13.3, 19),
    _Design("Ro-Ro Cargo", 190, 26, 12_000, 7.3, 18),
    _Design("Fishing", 28, 8, 150, 3.8, 8.5),
)
_FERRY = _Design("Ro-Ro/Passenger Ship", 186, 28, 5_500, 6.6, 20)


def write_sample(folder: Path) -> list[SourceFile]:
    path = folder / "made-up-sample.csv"
    lines = (
        f"{MADE_UP_TITLE}: these ships and voyages do not exist.",
        "mmsi,name,ship_type,length_m,breadth_m,deadweight_t,draught_m,time_utc,lon,lat,sog,cog",
        *_traffic(),
    )
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    return [SourceFile(path.name, path)]


def _traffic() -> Iterator[str]:
    # Python promises the same stream from random() in every version, and from nothing else.
    draw = Random(1).random
    for number in range(_LANE_SHIPS):
        design = _LANE_FLEET[number % len(_LANE_FLEET)]
        eastbound = draw() < 0.5
        laden = draw() < (0.3 if eastbound else 0.8)
        yield from _voyage(
            _ship(number, design, scale=0.95 + 0.1 * draw(), loading=0.97 if laden else 0.58),
            start_s=int((number + draw()) / _LANE_SHIPS * SECONDS_PER_DAY),
            course_deg=_LANE_BEARING_DEG + (0 if eastbound else 180) + 2 * draw() - 1,
            speed_kn=design.speed_kn * (0.88 + 0.24 * draw()),
            to_starboard_nm=0.15 + 1.1 * draw(),
        )
    for crossing in range(_FERRY_CROSSINGS):
        yield from _voyage(
            _ship(_LANE_SHIPS + crossing % 2, _FERRY, scale=1, loading=1),
            start_s=crossing * SECONDS_PER_DAY // _FERRY_CROSSINGS,
            course_deg=_LANE_BEARING_DEG + (90 if crossing % 4 < 2 else 270),
            speed_kn=_FERRY.speed_kn,
            to_starboard_nm=0.3,
        )


def _ship(number: int, design: _Design, *, scale: float, loading: float) -> str:
    return (
        f"{FIRST_MADE_UP_MMSI + number},MADE-UP {number + 1},{design.type},"
        f"{design.length_m * scale:.0f},{design.breadth_m * scale:.0f},"
        f"{design.deadweight_t * scale**3:.0f},{design.draught_m * scale * loading:.1f}"
    )


def _voyage(
    ship: str, *, start_s: int, course_deg: float, speed_kn: float, to_starboard_nm: float
) -> Iterator[str]:
    east, north = sin(radians(course_deg)), cos(radians(course_deg))
    for elapsed_s in range(0, int(_LANE_LENGTH_NM / speed_kn * 3600), _REPORT_EVERY_S):
        ahead_nm = speed_kn * elapsed_s / 3600 - _LANE_LENGTH_NM / 2
        lat = _CENTRE_LAT + (ahead_nm * north - to_starboard_nm * east) / 60
        lon = _CENTRE_LON + (ahead_nm * east + to_starboard_nm * north) / 60 / cos(radians(lat))
        time = datetime.fromtimestamp(_START_S + start_s + elapsed_s, UTC)
        motion = f"{lon:.5f},{lat:.5f},{speed_kn:.1f},{course_deg:.1f}"
        yield f"{ship},{time:%Y-%m-%dT%H:%M:%SZ},{motion}"
