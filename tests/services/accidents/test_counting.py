from pathlib import Path
from random import Random

import pytest
import shapely

from models.errors import InputError

HEADER = "date,lat,lon,type,location,ice,ship1 type,ship2 type,ship2 length,description\n"


def yearly(counts):
    rows = (f"{year},60,25,Collision\n" * count for year, count in counts.items())
    return "year,lat,lon,type\n" + "".join(rows)


def says(result, text):
    return any(text in warning for warning in result.warnings)


def test_each_accident_is_counted_or_left_out_once(counted):
    rows = {
        "outside the area": "55,15,Collision,Port,,Tanker,Cargo,,",
        "type of accident not known": "60,25,Havari,Sea,,Tanker,Cargo,,",
        "not a collision": "60,25,Grounding,Sea,,Tanker,,,",
        "in port": "60.5,25,Collision,Port,Yes,Tanker,Tug,,",
        "place not stated, among accidents in port": "60.51,25,Collision,,,Tanker,Cargo,,",
        "a ship moored or at anchor": "60,25,Collision,Sea,,Tanker,Cargo,,Hit while at anchor",
        "a tug or other service craft": "60,25,Collision,Sea,Yes,Tanker,Icebreaker,,",
        "small craft": "60,25,Collision,Sea,,Tanker,Cargo,49,",
        "no oil tanker": "60,25,Collision,Sea,,LPG tanker,Cargo,,",
        "in ice": "60,25,Collision,Sea,Yes,Tanker,Cargo,,",
        "beyond the waters of the AIS data": "60,29,Collision,Sea,,Tanker,Cargo,,",
    }
    counting = ["60,25,Collision,Sea,No,Tanker,Trawler,70,", "60,25,Collision,Sea,,Cargo,,,"]
    lines = [
        f"2010-{1 + n % 12}-{1 + n},{row}\n" for n, row in enumerate([*rows.values(), *counting])
    ]
    text = HEADER + "".join(lines) + f"2009-06-01,{counting[0]}\n"
    result = counted(text, (2010, 2010), in_traffic=lambda lon, _: lon < 28)
    assert result.left_out == dict.fromkeys([*rows, "in other years"], 1)
    assert (result.with_tanker, result.tanker_unknown, result.one_ship_unknown) == (1, 1, 1)
    assert says(result, "beyond the AIS data")
    assert says(result, "navigation in ice")
    features = result.map.features
    assert [f.properties.reason for f in features] == [*list(rows)[1:], None, None]
    assert shapely.geometry.shape(features[0].geometry) == shapely.Point(25, 60)


@pytest.mark.parametrize("seed", range(3))
def test_the_count_is_that_of_brute_force_in_any_order(counted, seed):
    random = Random(seed)
    rows = [
        (
            random.randint(2000, 2019),
            random.uniform(58, 62),
            random.uniform(20, 32),
            random.choice(["Collision", "Fire"]),
            random.choice(["Tanker", "Ferry"]),
        )
        for _ in range(400)
    ]
    expected = sum(
        2005 <= year <= 2014 and 59.2 <= lat <= 60.8 and 22.9 <= lon <= 30.4
        for year, lat, lon, *words in rows
        if words == ["Collision", "Tanker"]
    )
    lines = "".join(",".join(map(str, row)) + "; Ferry\n" for row in rows)
    result = counted("year,lat,lon,type,ship types\n" + lines, (2005, 2014))
    assert (result.with_tanker, result.tanker_unknown, result.years) == (expected, 0, 10)
    assert result.with_tanker + sum(result.left_out.values()) == 400


def test_a_table_of_only_years_and_positions_lists_collisions(counted):
    result = counted("year,lat,lon\n2010,60,25\n2014,60,26\n")
    assert (result.tanker_unknown, result.years) == (2, 5)
    assert says(result, "every row is taken for a collision")
    assert says(result, "taken to cover 2010 to 2014")


def test_years_beyond_the_record_are_not_free_of_accidents(counted):
    text = yearly({2010: 1, 2014: 1})
    result = counted(text, (2000, 2020))
    assert (result.first_year, result.last_year, result.years) == (2010, 2014, 5)
    assert says(result, "not counted as free of accidents")
    assert counted("Years 2000-2020\n" + text, (2000, 2020)).years == 21
    with pytest.raises(InputError, match="does not cover 2015 to 2020"):
        counted(text, (2015, 2020))


def test_a_mistyped_year_adds_no_century_of_safety(counted):
    assert counted(yearly({1911: 1} | dict.fromkeys(range(2010, 2020), 1))).years == 11


def test_a_record_that_ends_in_march_has_a_quarter_of_that_year(counted):
    months = [(year, month) for year in (2015, 2016) for month in range(1, 13)][:15]
    rows = "".join(f"{y}-{m}-{day},60,25\n" for y, m in months for day in (2, 15, 28))
    assert counted("date,lat,lon\n" + rows).years == pytest.approx(1.25, abs=0.02)


def test_a_step_in_the_counts_is_named_and_steady_counts_are_not(counted):
    counts = dict.fromkeys(range(2012, 2019), 20) | dict.fromkeys(range(2019, 2023), 45)
    assert says(counted(yearly(counts)), "20.0 a year before 2019 to 45.0")
    assert not says(counted(yearly(counts), (2012, 2018)), "step")


def test_years_far_from_the_ais_data(counted):
    text = yearly({2010: 1, 2014: 1})
    assert says(counted(text, ais_years=(2025, 2025)), "taken to have been the same")
    assert not says(counted(text, ais_years=(2014, 2014)), "taken to have been the same")


def test_a_record_of_another_sea_is_no_zero_but_one_around_the_area_is(counted):
    with pytest.raises(InputError, match="another sea"):
        counted("year,lat,lon\n2010,25,60\n2012,26,60.5\n2014,24,59\n")
    around = counted("year,lat,lon\n2010,56,18\n2012,65,25\n2014,56,35\n")
    assert (around.with_tanker, around.tanker_unknown, around.years) == (0, 0, 5)
    assert says(around, "around the area but none in it")
    assert says(counted("year,lat,lon\n2010,59,22\n"), "leave the record out")


def test_the_example_says_that_it_is_made_up(counted):
    example = Path(__file__).parents[3] / "examples/accidents.csv"
    result = counted(
        example, in_area=lambda lon, lat: (abs(lon + 30) < 0.4) & (abs(lat - 45) < 0.2)
    )
    assert (result.with_tanker, result.tanker_unknown, result.years) == (2, 1, 20)
    assert result.made_up
    assert "made up" in result.warnings[0]
