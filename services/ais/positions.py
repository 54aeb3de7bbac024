"""Imported positions: one Parquet file to a UTC day, sorted by ship and time."""

from collections.abc import Iterator
from datetime import date, timedelta
from math import ceil
from pathlib import Path

import numpy as np
import polars as pl

from models.stopping import check_point
from models.traffic.tracks import Tracks, at_whole_minutes
from models.units import SECONDS_PER_DAY

POSITION_COLUMNS = ("mmsi", "time_s", "lon", "lat", "speed_kn", "course_deg", "draught_m")
ROWS_AT_ONCE = 3_000_000

_POSITIONS = "positions"
_EPOCH = date(1970, 1, 1)


def day_file(folder: Path, day: int) -> Path:
    """`day` counts from 1970."""
    return folder / _POSITIONS / f"{_EPOCH + timedelta(days=day)}.parquet"


def stored_days(folder: Path) -> list[int]:
    files = (folder / _POSITIONS).glob("*.parquet")
    return sorted((date.fromisoformat(file.stem) - _EPOCH).days for file in files)


def ship_groups(fixes: pl.LazyFrame, rows: int) -> Iterator[pl.DataFrame]:
    """Whole ships in order of MMSI, so few at a time that memory stays bounded."""
    if rows <= ROWS_AT_ONCE:
        yield fixes.collect()
        return
    ships = fixes.group_by("mmsi").len().sort("mmsi").collect(engine="streaming")
    groups = ships.group_by(pl.col("len").cum_sum() // ROWS_AT_ONCE, maintain_order=True)
    for _, first, last in groups.agg(first=pl.min("mmsi"), last=pl.max("mmsi")).iter_rows():
        check_point()
        yield fixes.filter(pl.col("mmsi").is_between(first, last)).collect(engine="streaming")


def scan_fixes(folder: Path, first_s: int, last_s: int) -> pl.LazyFrame:
    """Day by day, with both ends of the time."""
    days = range(first_s // SECONDS_PER_DAY, last_s // SECONDS_PER_DAY + 1)
    files = [file for day in days if (file := day_file(folder, day)).exists()]
    scan = pl.scan_parquet(files, glob=False).select(POSITION_COLUMNS)
    return scan.filter(pl.col("time_s").is_between(first_s, last_s))


def read_fixes(folder: Path, first_s: int, last_s: int) -> Iterator[Tracks]:
    """Whole ships at a time."""
    scan = scan_fixes(folder, first_s, last_s)
    for rows in ship_groups(scan, scan.select(pl.len()).collect(engine="streaming").item()):
        ordered = rows.sort("mmsi", maintain_order=True)  # the days come in order
        yield Tracks(**{column: ordered[column].to_numpy() for column in POSITION_COLUMNS})


def read_minutes(
    folder: Path, start_s: int, end_s: int, max_gap_s: float, min_speed_kn: float | None = None
) -> Tracks:
    """Positions at the whole minutes from `start_s` up to but without `end_s`."""
    groups = []
    # Two legs either side, as whether a fix is a stray depends on its neighbours.
    for fixes in read_fixes(folder, start_s - 2 * ceil(max_gap_s), end_s + 2 * ceil(max_gap_s)):
        minutes = at_whole_minutes(fixes, start_s, end_s, max_gap_s)
        groups.append(
            minutes if min_speed_kn is None else minutes[minutes.speed_kn >= min_speed_kn]
        )
    return Tracks(
        *(np.concatenate([getattr(g, name) for g in groups]) for name in POSITION_COLUMNS)
    )
