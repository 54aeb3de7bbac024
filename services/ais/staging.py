"""Reports in any order, set aside by day until all are in."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from math import inf
from pathlib import Path

import polars as pl

from models.stopping import check_point
from models.units import SECONDS_PER_DAY
from services.ais.positions import POSITION_COLUMNS, day_file, ship_groups, stored_days
from services.ships.particulars import SIZES
from services.tables.ledger import Ledger

_PARTICULARS = ("name", "kind", "imo", *SIZES)
_STALE_AFTER_DAYS = 365
_STALE_SHARE = 0.01
_DRAUGHT_AHEAD_S = 3600  # a ship is heard for a while before its first static report is

# What a later append needs besides the positions.
_CLAIMS_FILE = "claims.parquet"
_DRAUGHTS_FILE = "draughts.parquet"
_STALE_FILE = "stale.parquet"


class Staging:
    def __init__(self, scratch: Path, ledger: Ledger) -> None:
        self.scratch = scratch
        self.ledger = ledger
        self.parts: dict[int, list[pl.LazyFrame]] = defaultdict(list)
        self._rows_by_day: Counter[int] = Counter()
        self._claims: list[pl.DataFrame] = []
        self._draughts: list[pl.DataFrame] = []
        self._stale: list[pl.DataFrame] = []
        self._days_added_to: set[int] = set()

    def resume(self, earlier: Path) -> None:
        """Start from an imported dataset. Its ledger must be resumed too."""
        self._claims.append(pl.read_parquet(earlier / _CLAIMS_FILE, glob=False))
        self._draughts.append(pl.read_parquet(earlier / _DRAUGHTS_FILE, glob=False))
        for day in stored_days(earlier):
            check_point()
            rows = pl.scan_parquet(day_file(earlier, day), glob=False).with_columns(
                draught_m=pl.when("own_draught").then("draught_m"),
                file=pl.lit(0, pl.Int32),
                line=pl.lit(0, pl.Int64),  # before every new row, so a repeat is the new one
            )
            self.parts[day].append(rows.select("file", "line", *POSITION_COLUMNS))
            self._rows_by_day[day] += rows.select(pl.len()).collect().item()
        if (earlier / _STALE_FILE).exists():
            self.ledger.forget("stale")  # to be judged again, among all the rows
            self._set_aside(pl.read_parquet(earlier / _STALE_FILE, glob=False))

    @property
    def usable_rows(self) -> int:
        return self._rows_by_day.total() + self.ledger.rejected["static_report"]

    def save(self, folder: Path) -> None:
        self._all_claims.write_parquet(folder / _CLAIMS_FILE)
        self._static_draughts.write_parquet(folder / _DRAUGHTS_FILE)
        if self._stale:
            pl.concat(self._stale).write_parquet(folder / _STALE_FILE)

    def add(self, reports: pl.DataFrame) -> None:
        # A row without a position may still say what the ship is.
        given = [field for field in _PARTICULARS if reports[field].count()]
        claims = reports.group_by("mmsi", *given).len()
        all_fields = reports.select("mmsi", *_PARTICULARS).clear()
        self._claims.append(pl.concat([all_fields, claims], how="diagonal"))
        draughts = reports.select("mmsi", "time_s", "static", static_draught_m="draught_m")
        draughts = draughts.filter("static").drop("static").drop_nulls("static_draught_m")
        self._draughts.append(draughts.unique())
        lon, lat = pl.col("lon"), pl.col("lat")
        positions = self.ledger.keep(
            reports.select("file", "line", "static", *POSITION_COLUMNS),
            static_report=pl.col("static"),
            invalid_time=pl.col("time_s").is_null(),
            no_position=(lat == 91) | (lon == 181) | ((lat == 0) & (lon == 0)),
            invalid_position=~((lat.abs() <= 90) & (lon.abs() <= 180)).fill_null(False),
        )
        self._set_aside(positions.drop("static").cast({"file": pl.Int32, "line": pl.Int64}))

    def _set_aside(self, positions: pl.DataFrame) -> None:
        positions = positions.with_columns(day=pl.col("time_s") // SECONDS_PER_DAY)
        for (day,), part in positions.partition_by("day", as_dict=True, include_key=False).items():
            path = self.scratch / f"{day}-{len(self.parts[day])}.arrow"
            part.write_ipc(path, compression="uncompressed")
            self.parts[day].append(pl.scan_ipc(path, glob=False))
            self._rows_by_day[day] += len(part)
            self._days_added_to.add(day)

    def changes(self, day: int) -> bool:
        """Whether a day of the resumed dataset may differ, now that all reports are in."""
        last_second = (day + 1) * SECONDS_PER_DAY - 1
        return day in self._days_added_to or last_second >= self._new_draughts_from_s

    @cached_property
    def _new_draughts_from_s(self) -> float:
        resumed = self._draughts[0]
        new = self._static_draughts.join(resumed, on=resumed.columns, how="anti")
        return inf if new.is_empty() else new.select(pl.min("time_s")).item() - _DRAUGHT_AHEAD_S

    def drop_stale_days(self) -> None:
        """A few fixes, over a year before all the others, come from a wrong clock or a cache."""
        days, older, stale = sorted(self.parts), 0, 0
        most = _STALE_SHARE * self._rows_by_day.total()
        for count, (day, following) in enumerate(pairwise(days), start=1):
            older += self._rows_by_day[day]
            if following - day > _STALE_AFTER_DAYS and older <= most:
                stale = count
        for day in days[:stale]:
            self._stale.append(pl.concat(self.parts.pop(day)).collect())
            self.ledger.keep(self._stale[-1], stale=pl.col("time_s").is_not_null())

    def positions_of(self, day: int) -> Iterator[pl.DataFrame]:
        """One fix to a ship and second, in groups of whole ships, sorted by ship and time."""
        for rows in ship_groups(pl.concat(self.parts[day]), self._rows_by_day[day]):
            yield self._with_draughts(self._without_repeats(rows))

    def _without_repeats(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Choosing among repeats by value makes the choice free of row order."""
        key = pl.col("mmsi").cast(pl.Int64) * SECONDS_PER_DAY + pl.col("time_s") % SECONDS_PER_DAY
        rows = rows.rechunk()[rows.select(key.arg_sort()).to_series()]
        repeats = key.diff() == 0
        is_tied = rows.select((repeats | repeats.shift(-1)).fill_null(False)).to_series()
        if not is_tied.any():
            return rows
        tied = rows.with_row_index("row").filter(is_tied)
        tied = tied.sort(*POSITION_COLUMNS, "file", "line", nulls_last=True)
        chosen = self.ledger.keep(tied, duplicate=repeats)["row"]
        return rows.filter((~is_tied).scatter(chosen, True))

    def _with_draughts(self, rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.select(*POSITION_COLUMNS, own_draught=pl.col("draught_m").is_not_null())
        if self._static_draughts.is_empty():
            return rows
        for strategy, tolerance in (("backward", None), ("forward", _DRAUGHT_AHEAD_S)):
            joined = rows.join_asof(
                self._static_draughts,
                on="time_s",
                by="mmsi",
                strategy=strategy,  # type: ignore[arg-type]
                tolerance=tolerance,
                check_sortedness=False,
            )
            rows = rows.with_columns(pl.col("draught_m").fill_null(joined["static_draught_m"]))
        return rows

    @cached_property
    def _static_draughts(self) -> pl.DataFrame:
        """Each holds until the ship's next. One without a time holds from the start."""
        draughts = pl.concat(self._draughts).with_columns(pl.col("time_s").fill_null(0))
        return draughts.unique().sort("mmsi", "time_s", "static_draught_m")

    @cached_property
    def _all_claims(self) -> pl.DataFrame:
        return pl.concat(self._claims).group_by("mmsi", *_PARTICULARS).agg(pl.sum("len"))

    def particulars_of(self, ships: pl.DataFrame) -> pl.DataFrame:
        """What each ship reported most often."""
        for field in _PARTICULARS:
            counts = self._all_claims.drop_nulls(field).group_by("mmsi", field).agg(pl.sum("len"))
            commonest = counts.sort("len", field).unique("mmsi", keep="last").drop("len")
            ships = ships.join(commonest, on="mmsi", how="left")
        return ships.sort("mmsi")
