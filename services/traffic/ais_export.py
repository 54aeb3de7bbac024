"""Simulated traffic as an AIS file that says it is made up."""

from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from pydantic import Field

from models.arrays import Ints
from models.errors import InputError
from models.parameters import Strict
from models.stopping import check_point
from models.traffic.recurring_ships import assign_ships
from models.traffic.simulation.traffic_model import TrafficModel
from models.traffic.simulation.voyages import Voyages, positions_at, sample_voyages
from models.units import SECONDS_PER_DAY, SECONDS_PER_YEAR
from services.ais.sample import FIRST_MADE_UP_MMSI, MADE_UP_TITLE
from services.contract.analysis import Context

MAX_VOYAGES = 2_000_000
MAX_ROWS = 200_000_000

_YEAR_START_S = int(datetime(2007, 1, 1, tzinfo=UTC).timestamp())  # a Monday, as simulated
_ROWS_AT_ONCE = 500_000


class AisExport(Strict):
    """A spell of the model's traffic as made-up AIS."""

    days: int = Field(7, ge=1, le=3_660)
    first_day: int = Field(1, ge=1, le=365, description="Of the year, which is dated 2007.")
    interval_s: int = Field(60, ge=2, le=600, description="Between a ship's reports.")


def store_ais(model: TrafficModel, export: AisExport, seed: int, context: Context) -> str:
    """The reference of the new dataset."""
    name = f"Made-up AIS of {model.name}"
    return context.store_ais(name, partial(write_ais, model, export, seed))


def write_ais(model: TrafficModel, export: AisExport, seed: int, path: Path) -> None:
    """Holds the voyages in memory, but at most a day of their reports."""
    start_s = (export.first_day - 1) * SECONDS_PER_DAY
    end_s = start_s + export.days * SECONDS_PER_DAY
    yearly = sum(s.departures_per_year for r in model.features for s in r.properties.streams)
    _require_at_most(yearly * (end_s - start_s) / SECONDS_PER_YEAR, MAX_VOYAGES, "voyages")
    voyages = sample_voyages(model, start_s, end_s, np.random.default_rng(seed))
    sailed_s = np.minimum(voyages.arrival_s, end_s) - np.maximum(voyages.departure_s, start_s)
    rows = sailed_s.sum() / export.interval_s
    _require_at_most(rows, MAX_ROWS, "rows")
    if not len(voyages):
        raise InputError("No ship sails in the days of the AIS export. Ask for more days.")

    ships = _ships(model, voyages)
    step_s = int(min(SECONDS_PER_DAY, (end_s - start_s) * _ROWS_AT_ONCE / max(rows, 1)))
    with path.open("wb") as file:
        file.write(f"{MADE_UP_TITLE}: simulated ships and voyages, not measured.\n".encode())
        reports = _report_times(voyages, export.interval_s, range(start_s, end_s, step_s))
        for number, (voyage, time_s) in enumerate(reports):
            lon, lat, course_deg = positions_at(model, voyages, voyage, time_s.astype(float))
            ships[voyage].with_columns(
                time_utc=pl.Series((time_s + _YEAR_START_S) * 1000).cast(pl.Datetime("ms")),
                lon=pl.Series(lon.round(6)),
                lat=pl.Series(lat.round(6)),
                cog=pl.Series(course_deg.round(1) % 360),
            ).write_csv(file, include_header=number == 0, datetime_format="%Y-%m-%dT%H:%M:%SZ")


def _require_at_most(count: float, most: int, things: str) -> None:
    if count > most:
        raise InputError(
            f"The AIS export would hold about {count:,.0f} {things}, and the limit is {most:,}. "
            "Ask for fewer days."
        )


def _report_times(voyages: Voyages, interval_s: int, steps: range) -> Iterator[tuple[Ints, Ints]]:
    """The voyage and time of each report, in order of time, for each step that has any."""
    first_s = np.ceil(voyages.departure_s).astype(np.int64)
    after_s = np.floor(voyages.arrival_s).astype(np.int64) + 1
    for start_s in steps:
        check_point()
        end_s = min(start_s + steps.step, steps.stop)
        first = -((first_s - np.maximum(first_s, start_s)) // interval_s)
        counts = np.maximum(-((first_s - np.minimum(after_s, end_s)) // interval_s) - first, 0)
        voyage = np.repeat(np.arange(len(voyages)), counts)
        report = np.arange(len(voyage)) + (first - np.cumsum(counts) + counts)[voyage]
        time_s = first_s[voyage] + report * interval_s
        order = np.argsort(time_s, kind="stable")
        if len(order):
            yield voyage[order], time_s[order]


def _ships(model: TrafficModel, voyages: Voyages) -> pl.DataFrame:
    """The columns that stay the same through a voyage."""
    particulars = ("length_m", "breadth_m", "deadweight_t", "draught_m")
    sizes = pl.DataFrame(
        [
            (r, s, z, stream.ship_type.replace("_", " "), *(getattr(size, p) for p in particulars))
            for r, route in enumerate(model.features)
            for s, stream in enumerate(route.properties.streams)
            for z, size in enumerate(stream.sizes)
        ],
        schema=dict.fromkeys(("route", "stream", "size"), pl.Int64)
        | {"ship_type": pl.String}
        | dict.fromkeys(particulars, pl.Float64),
        orient="row",
    ).with_columns(design=pl.struct("ship_type", *particulars[:3]).rank("dense"))
    keys = pl.DataFrame({"route": voyages.route, "stream": voyages.stream, "size": voyages.size})
    sailing = keys.join(sizes, on=keys.columns, maintain_order="left")
    ship = assign_ships(sailing["design"].to_numpy(), voyages.departure_s, voyages.arrival_s)
    return sailing.select(
        pl.Series("mmsi", FIRST_MADE_UP_MMSI + ship),
        ("MADE-UP " + pl.Series(ship + 1).cast(pl.String)).alias("name"),
        "ship_type",
        *particulars,
        pl.Series("sog", voyages.speed_kn.round(1)),
    )
