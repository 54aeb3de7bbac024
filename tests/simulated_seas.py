"""Made-up seas as AIS files, and their candidates without the rest of a study."""

import polars as pl

from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.analyses.oil_spill_risk.tracks import candidates_in_tracks
from services.traffic.ais_export import AisExport, write_ais
from services.traffic.observed import observe_traffic
from tests.traffic_models import model_of, route


def strait(traffic_factor=1):
    """Tankers of two sizes and cargo ships along it, and ferries across."""
    east, across = [[-30.15, 45], [-29.85, 45]], [[-30, 44.92], [-30, 45.08]]

    def lane(name, points, per_year, kind, **size):
        size = {"speed_deviation_kn": 1.5} | size
        return route(
            name,
            points,
            per_year=traffic_factor * per_year,
            kind=kind,
            size=size,
            lateral_mean_m=300,
            lateral_deviation_m=300,
        )

    return model_of(
        lane("large", east, 6000, "tanker", length_m=244, breadth_m=42, draught_m=14.5),
        lane("small", east[::-1], 9000, "tanker", length_m=130, breadth_m=20),
        lane("cargo", east, 20_000, "cargo", speed_kn=15),
        lane("ferries", across, 15_000, "passenger", length_m=150, breadth_m=25, speed_kn=18),
    )


def tracks_of(model, path, *, seed=0, **export):
    write_ais(model, AisExport(**export), seed, path)
    return pl.read_csv(path, skip_rows=1, infer_schema_length=1000).with_columns(
        pl.col("time_utc").str.to_datetime("%Y-%m-%dT%H:%M:%SZ", time_zone="UTC")
    )


def moored(rows, lon, lat, mmsi=211_000_001):
    """A ferry that lies at one place for the whole days of the rows."""
    first, last = (
        rows["time_utc"].dt.truncate("1d").sort()[[0, -1]].dt.offset_by(pl.Series(["0d", "1d"]))
    )
    times = pl.datetime_range(first, last, "3m", eager=True).alias("time_utc").to_frame()
    ship = rows.filter(pl.col("length_m") == 150).head(1).drop("time_utc").join(times, how="cross")
    return ship.with_columns(mmsi=pl.lit(mmsi, pl.Int64), sog=0.0, lon=lon, lat=lat)[rows.columns]


def voyage_start(rows):
    """For each of the rows, which are in order of time, the time of its voyage's first fix."""
    time = pl.col("time_utc")
    begins = time.diff().dt.total_seconds().fill_null(999) > 120
    return rows.select(pl.when(begins).then(time).forward_fill().over("mmsi")).to_series()


def saved(rows, path):
    rows.write_csv(path, datetime_format="%Y-%m-%dT%H:%M:%SZ")
    return str(path)


def count(context, ais, **inputs):
    inputs = OilSpillInputs(ais=str(ais), **inputs)
    return candidates_in_tracks(inputs, observe_traffic(inputs, context, [0.01]), context)


def under_way(tracks):
    return tracks.candidates.per_year[~tracks.candidates.at_anchor].sum()
