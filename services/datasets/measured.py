"""The extent and completeness of AIS data, kept for each version that a dataset has had."""

from datetime import datetime
from functools import lru_cache
from pathlib import Path

import polars as pl
from pydantic import Field, TypeAdapter

from models.parameters import Strict
from models.traffic.sea_areas import lies_in_gulf_of_finland
from services.ais.positions import day_file, stored_days
from services.contract.dataset import Dataset
from services.files.import_reports import AisReport, read_report
from services.ships.particulars import VESSELS_FILE

_SAMPLED_POSITIONS = 10_000
_EARLIER_FILE = "earlier-versions.json"


class MeasuredImport(Strict):
    name: str
    made_up: bool
    first_time: datetime
    last_time: datetime
    span_hours: float
    covered_hours: float
    rows_read: int
    rejected_share: float
    position_completeness: dict[str, float] = Field(description="Kept positions with each field.")
    ship_completeness: dict[str, float] = Field(description="Ships with each, before any register.")
    bounds: tuple[float, float, float, float] = Field(description="West, south, east, north.")
    in_gulf_of_finland: bool


_BY_CHECKSUM = TypeAdapter(dict[str, MeasuredImport])


def measured_version(dataset: Dataset, checksum: str) -> MeasuredImport | None:
    """None if the dataset never had that checksum."""
    return _measure(dataset) if checksum == dataset.checksum else _earlier(dataset).get(checksum)


def hand_on_measures(replaced: Dataset, successor: Path) -> None:
    """The positions of a replaced version go, but results that rest on it are still assessed."""
    versions = _earlier(replaced) | {replaced.checksum: _measure(replaced)}
    (successor / _EARLIER_FILE).write_bytes(_BY_CHECKSUM.dump_json(versions))


def _earlier(dataset: Dataset) -> dict[str, MeasuredImport]:
    path = dataset.folder / _EARLIER_FILE
    return _BY_CHECKSUM.validate_json(path.read_bytes()) if path.exists() else {}


@lru_cache(maxsize=64)
def _measure(dataset: Dataset) -> MeasuredImport:
    def shares(rows: pl.LazyFrame, *numbers: str) -> dict[str, float]:
        known = rows.select(pl.col(numbers).cast(pl.Float64).fill_nan(None).is_not_null().mean())
        return known.collect(engine="streaming").row(0, named=True)

    report, folder = read_report(dataset), dataset.folder
    assert isinstance(report, AisReport)
    positions = pl.scan_parquet([day_file(folder, day) for day in stored_days(folder)], glob=False)
    step = max(1, report.positions_kept // _SAMPLED_POSITIONS)
    places = positions.select("lon", "lat").gather_every(step).collect(engine="streaming")
    ships = pl.scan_parquet(folder / VESSELS_FILE, glob=False)
    return MeasuredImport(
        **report.model_dump(include=set(MeasuredImport.model_fields)),
        name=dataset.name,
        span_hours=(report.last_time - report.first_time).total_seconds() / 3600,
        rejected_share=sum(report.rejected.values()) / report.rows_read,
        position_completeness=shares(positions, "speed_kn", "course_deg", "draught_m"),
        ship_completeness={
            "kind": 1 - report.vessels_by_kind.get("unknown", 0) / report.vessels,
            **shares(ships, "length_m", "breadth_m"),
        },
        in_gulf_of_finland=lies_in_gulf_of_finland(*(places[c].to_numpy() for c in ("lon", "lat"))),
    )
