"""Candidates counted from tracks, against closed forms, a simulation and a separate count."""

from datetime import timedelta

import numpy as np
import polars as pl
import pytest

from models.studies.oil_spill.candidates import stay_draws
from models.traffic.encounter_type import encounter_type
from models.traffic.simulation.formula_cases import FORMULA_CASES
from services.analyses.oil_spill_risk import GULF_STUDY, OIL_SPILL_RISK
from services.analyses.traffic_simulation import TRAFFIC_SIMULATION
from tests.simulated_seas import count, moored, saved, strait, tracks_of, under_way, voyage_start
from tests.traffic_models import model_of, route


@pytest.mark.parametrize("case", FORMULA_CASES, ids=lambda case: case.name)
def test_the_closed_forms(case, bench, tmp_path):
    model = case.model(lon=179.99, lat=60, course_deg=45, traffic_factor=500)
    tracks_of(model, tmp_path / "a.csv", days=3, interval_s=15)
    found = under_way(count(bench, tmp_path / "a.csv")) / 500**2
    assert found == pytest.approx(case.candidates_per_year, rel=0.05)


def test_the_bundled_gulf_gives_its_simulations_figure(bench):
    simulated = bench.result(TRAFFIC_SIMULATION, traffic="gulf-of-finland", years=4)
    found = count(bench, **GULF_STUDY)
    everything = under_way(found) + found.without_tanker.sum()
    assert everything == pytest.approx(simulated.candidates_per_year, rel=0.15)


def test_gibraltar_gives_a_separate_counts_figure(bench, public_data):
    as_counted = {"harbour_radius_nm": 0, "steady_gap_min": 0, "radius_m": 150}
    found = count(bench, public_data / "ais/gibraltar-2016.csv", candidates=as_counted)
    to_its_hours = (found.heard_hours / 7.9) ** 2
    sailing = found.candidates[~found.candidates.at_anchor]
    iwrap = np.array([1.1e-4, 0.5e-4, 1.3e-4])[encounter_type(sailing.angle_deg)]
    assert to_its_hours * sailing.per_year @ iwrap == pytest.approx(0.280, rel=0.1)
    everything = under_way(found) + found.without_tanker.sum()
    assert to_its_hours * everything == pytest.approx(15_700, rel=0.1)


@pytest.fixture(scope="module")
def sea(tmp_path_factory):
    path = tmp_path_factory.mktemp("sea") / "a.csv"
    return tracks_of(strait(2), path, days=4, interval_s=30), path


def test_twice_the_ships_give_four_times_the_collisions(sea, bench, tmp_path):
    rows, path = sea
    twins = rows.with_columns(pl.col("mmsi") + 500_000, pl.col("time_utc") + timedelta(seconds=7))
    twins = twins.with_columns(pl.col("lat") + 0.0003)
    twice = count(bench, saved(pl.concat([rows, twins]), tmp_path / "a.csv"))
    assert under_way(twice) / under_way(count(bench, path)) == pytest.approx(4, rel=0.05)


@pytest.fixture(scope="module")
def four_days(tmp_path_factory):
    return tracks_of(strait(), tmp_path_factory.mktemp("strait") / "a.csv", days=4)


@pytest.fixture
def counted(bench, tmp_path, monkeypatch):
    """With a tenth of the pairs, which adds about 1 % of noise and saves most of the time."""
    monkeypatch.setattr("models.studies.oil_spill.candidates._PAIRS_TRIED", 300_000)
    names = (tmp_path / f"{number}.csv" for number in range(9))
    return lambda *rows, **inputs: count(bench, saved(pl.concat(rows), next(names)), **inputs)


TIME, SHIP = pl.col("time_utc"), pl.col("mmsi")
MIDDLE_DAYS = TIME.dt.day().is_between(2, 3)


def every(minutes):
    return (pl.int_range(pl.len()).over("mmsi") + SHIP) % minutes == 0


def test_another_fix_rate_gives_the_same(four_days, counted):
    whole = under_way(counted(four_days))
    for minutes in (2, 6, 10, 15):
        found = counted(four_days.filter(every(minutes)))
        assert under_way(found) == pytest.approx(whole, rel=0.03)
        assert found.usual_gap_min == minutes


def test_fixes_too_far_apart_to_join_tell_their_interval(four_days, counted):
    found = counted(four_days.filter(every(15)).drop("cog"))
    assert (len(found.candidates), found.usual_gap_min) == (0, 15)


def test_the_ends_that_a_gap_cuts_off_are_made_up_once(four_days, counted):
    logged = four_days.filter(TIME.dt.hour() % 3 < 2)
    whole, fewer = counted(logged), counted(logged.filter(every(6)))
    assert under_way(fewer) == pytest.approx(under_way(whole), rel=0.05)


def test_a_moored_ship_does_not_change_a_sea_that_rests_at_night(four_days, counted, monkeypatch):
    by_day = four_days.filter(voyage_start(four_days).dt.hour().is_between(6, 17))
    with monkeypatch.context() as patch:  # the noise of few pairs is beyond the tolerance
        patch.setattr("models.studies.oil_spill.candidates._PAIRS_TRIED", 9_000_000)
        alone, watched = counted(by_day), counted(by_day, moored(by_day, -28.0, 45.0))
    assert alone.heard_hours == pytest.approx(96, abs=0.2)
    assert under_way(watched) == pytest.approx(under_way(alone), rel=0.005)
    assert counted(by_day.filter(TIME.dt.day() != 2)).heard_hours == pytest.approx(72, abs=0.2)


def test_a_logger_that_is_off_each_night_has_only_its_days(four_days, counted):
    found = counted(four_days.filter(TIME.dt.hour().is_between(6, 17)))
    assert found.heard_hours == pytest.approx(48, abs=0.5)


@pytest.mark.parametrize("one_in", [5, 20])
@pytest.mark.parametrize("whole_feed", [True, False])
def test_a_nearly_silent_receiver_counts_as_a_silent_one(one_in, whole_feed, four_days, counted):
    afar = four_days.filter(pl.col("ship_type") == "passenger", pl.lit(not whole_feed))
    afar = afar.with_columns(pl.col("lon") + 3, SHIP + 400_000)
    faint = counted(four_days.filter(~MIDDLE_DAYS | (SHIP % one_in == 0)), afar)
    silent = counted(four_days.filter(~MIDDLE_DAYS))
    assert under_way(faint) == pytest.approx(under_way(silent), rel=0.05)


def test_a_storm_that_keeps_ships_in_port_is_no_outage(four_days, counted):
    in_storm = voyage_start(four_days).dt.day().is_between(2, 3)
    found = counted(four_days.filter(~in_storm | (SHIP % 10 == 0)))
    assert found.heard_hours == pytest.approx(96, abs=0.2)
    assert not any("Reception was lost" in warning for warning in found.warnings)


def test_a_silent_receiver_does_not_lower_the_figure(bench, tmp_path):
    lanes = [
        route(f"{kind} {lon}", points, per_year=40_000, kind=kind, lateral_deviation_m=300)
        for lon in (-30, -29)
        for kind, points in {
            "tanker": [[lon - 0.1, 45], [lon + 0.1, 45]],
            "cargo": [[lon, 44.93], [lon, 45.07]],
        }.items()
    ]
    rows = tracks_of(model_of(*lanes), tmp_path / "all.csv", days=8, interval_s=120)
    silent = (pl.col("lon") > -29.5) & pl.col("time_utc").dt.day().is_between(3, 6)
    found = count(bench, saved(rows.filter(~silent), tmp_path / "a.csv"))
    assert under_way(found) == pytest.approx(under_way(count(bench, tmp_path / "all.csv")), rel=0.1)
    assert any("Reception was lost" in warning for warning in found.warnings)


def lying(rows, mmsi, lon, lat, swing_m=0):
    """A tanker that stays at one place for as long as the rows last."""
    times = pl.datetime_range(rows["time_utc"].min(), rows["time_utc"].max(), "3m", eager=True)
    turn = np.linspace(0, 20, len(times))
    ship = rows.filter(pl.col("length_m") == 244).head(1).drop("time_utc", "lon", "lat")
    return ship.join(
        pl.DataFrame(
            {
                "time_utc": times,
                "lon": lon + swing_m * np.sin(turn) / 111_195 / np.cos(np.radians(lat)),
                "lat": lat + swing_m * np.cos(turn) / 111_195,
            }
        ),
        how="cross",
    ).with_columns(mmsi=pl.lit(mmsi, pl.Int64), sog=0.0)[rows.columns]


def test_a_tanker_at_anchor_is_counted_apart_and_one_at_a_berth_not_at_all(bench, tmp_path):
    def candidates(lon, lat, swing_m):
        points = [[lon - 0.05, lat], [lon + 0.05, lat]]
        lane = route("cargo", points, per_year=200_000, lateral_deviation_m=400)
        far = [[lon - 0.05, lat + 0.2], [lon + 0.05, lat + 0.2]]
        tankers = route("far", far, per_year=9000, kind="tanker", size={"length_m": 244})
        name = f"{lon}-{swing_m}.csv"
        rows = tracks_of(model_of(lane, tankers), tmp_path / name, days=2)
        rows = pl.concat([rows, lying(rows, 211_000_001, lon, lat, swing_m)])
        found = count(bench, saved(rows, tmp_path / name), min_speed_kn=0).candidates
        return found.per_year[found.at_anchor].sum()

    # The ships whose lateral place lies within the two hulls' mean width of the lane's middle.
    width_m = 30 + 2 / np.pi * (244 + 30)
    expected = 200_000 * width_m / (400 * np.sqrt(2 * np.pi))
    assert candidates(-30, 45, swing_m=0) == pytest.approx(expected, rel=0.1)
    off_a_quay = (-5.44, 36.13)
    assert candidates(*off_a_quay, swing_m=60) == pytest.approx(expected, rel=0.1)
    assert candidates(*off_a_quay, swing_m=0) == 0


def test_slow_ships_count_at_sea_but_not_as_they_berth(bench, tmp_path):
    slow = {"speed_kn": 5}
    lanes = [
        route("in", [[-30.02, 45], [-29.98, 45]], per_year=50_000, kind="tanker", size=slow),
        route("across", [[-30, 44.985], [-30, 45.015]], per_year=50_000, size=slow),
    ]
    rows = tracks_of(model_of(*lanes), tmp_path / "sea.csv", days=1)
    at_sea = count(bench, tmp_path / "sea.csv")
    is_last = pl.col("time_utc").diff(-1).over("mmsi").dt.total_seconds().fill_null(-999) < -60
    stops = rows.filter(is_last).with_columns(pl.col("time_utc") + timedelta(minutes=3), sog=0.0)
    port = count(bench, saved(pl.concat([rows, stops]), tmp_path / "port.csv"))
    assert under_way(at_sea) > 0 == at_sea.in_harbour.sum()
    assert under_way(port) < 0.05 * under_way(at_sea)
    assert port.in_harbour.sum() == pytest.approx(under_way(at_sea), rel=0.1)


def test_a_ship_does_not_collide_with_itself(bench, tmp_path):
    lanes = [
        route(name, points, per_year=20_000, kind="tanker")
        for name, points in (("east", [[-30.1, 45], [-30, 45]]), ("west", [[-30, 45], [-30.1, 45]]))
    ]
    rows = tracks_of(model_of(*lanes), tmp_path / "all.csv", days=1).sort("time_utc")
    east = rows.filter(pl.col("cog") < 180)["mmsi"][0]
    there = rows.filter(pl.col("mmsi") == east).head(15)
    back = there.with_columns(there["lon"].reverse(), pl.col("time_utc") + timedelta(minutes=15))
    assert len(count(bench, saved(pl.concat([there, back]), tmp_path / "a.csv")).candidates) == 0


def test_the_data_interval_holds_the_long_run_figure_about_95_times_in_100(bench, tmp_path):
    """Eight hours at a time of one simulated sea, whose own simulation gives the truth."""
    model = strait()
    simulated = bench.result(
        TRAFFIC_SIMULATION, traffic=model.model_dump(mode="json"), years=2, causation="iwrap"
    )
    rows = tracks_of(model, tmp_path / "a.csv", days=27, interval_s=30)
    whole = count(bench, tmp_path / "a.csv")
    long_run = under_way(whole) / (under_way(whole) + whole.without_tanker.sum())
    long_run *= simulated.candidates_per_year
    start, held = rows["time_utc"].min(), []
    for number in range(80):
        window = [start + timedelta(hours=8 * n) for n in (number, number + 1)]
        found = count(bench, tmp_path / "a.csv", start=window[0], end=window[1]).candidates
        random = np.random.default_rng(number)
        draws = stay_draws(found.tanker_stay, found.other_stay, found.per_year[None], random)
        low, high = np.quantile(draws, [0.025, 0.975])
        held.append(low <= long_run <= high)
    assert 0.88 <= np.mean(held) < 1


def test_the_study_gives_the_same_candidates(sea, bench):
    result = bench.result(OIL_SPILL_RISK, ais=str(sea[1]), min_samples_per_state=64)
    assert result.candidates.with_tanker_per_year == pytest.approx(under_way(count(bench, sea[1])))
