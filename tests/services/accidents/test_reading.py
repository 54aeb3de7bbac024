from datetime import date

import polars as pl
import pytest

from models.errors import InputError
from services.accidents.days import day_of, minute_of
from services.accidents.terms import cause_of, is_port
from services.local.request import study_request


@pytest.mark.parametrize(
    ("written", "hit", "cause"),
    [
        ("Collision", None, "collision"),
        ("Collision", "with object", "contact"),
        ("Collision", "pier, quay", "contact"),
        ("Contact", "With vessel", "collision"),
        ("Collision with buoy", None, "contact"),
        ("Collision - With other ship", None, "collision"),
        ("Collision in ice", None, "collision"),
        ("Collision near bridge", None, "collision"),
        ("Allision", None, "contact"),
        ("Near miss (collision)", None, "other"),
        ("Stranding.grounding", "Power", "grounding"),
        ("Yhteentörmäys", None, "collision"),
        ("Machinery dammage", None, "other"),
        ("v.serious accident", None, "unknown"),
    ],
)
def test_causes(written, hit, cause):
    assert cause_of(written, hit) == cause


def test_a_place_named_after_a_port_is_not_in_it():
    places = ["Internal waters - Port area", "Port approach", "5 nm N of Port Said", "n.i."]
    assert [is_port(place) for place in places] == [True, False, False, None]


@pytest.mark.parametrize(
    "text",
    [
        *("1988-03-14", "14.3.1988", "14/03/88", "14 March 1988", "Mar 14th, 1988", "19880314"),
        *("1988-03-14T23:30:00-05:00", "32216", "Monday, 14-Mar-1988 10:00"),
    ],
)
def test_days(text):
    assert day_of(text, True) == date(1988, 3, 14)


def test_times_of_day():
    texts = ["7:47:00 PM", "6.56.00", "2004-01-02 10:30", "14.03.2004", "12:00:00 AM"]
    assert [minute_of(text) for text in texts] == [1187, 416, 630, None, None]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("lat;lon", "50,5;-0,25"),
        ("lat;lon", "50°30'N;000°15.0'W"),
        ("lat;lon", "50 30.0 N;0 15 00 W"),
        ("lat;lon", "N 50-30;W 0-15"),
        ("lat;lon", "50.5;359.75"),
        ("position", "50°30.0N 000°15.0W"),
        ("position", "50.5, -0.25"),
        ("Lat deg;Lat min;N/S;Lon deg;Lon min;E/W", "50;30;N;0;15;W"),
        ("Lat deg;Lat min;Long deg;Long min", "50;30;-0;15"),
    ],
)
def test_positions(imported, headings, cells):
    _, [accident] = imported(f"year;{headings}\n2010;{cells}\n")
    assert (accident.lat, accident.lon) == pytest.approx((50.5, -0.25))


@pytest.mark.parametrize(
    ("one", "other", "has_tanker"),
    [
        ("Crude oil tanker", "", True),
        ("Cargo ship - Liquid Cargo - Oil tanker", "Ferry", True),
        ("Bunker vessel", "Ferry", True),
        ("80", "70", True),
        ("LNG carrier", "Chemical tanker", False),
        ("Cargo ship - Liquid Cargo - Liquefied gas", "Ferry", False),
        ("Bulk carrier", "n.i.", None),
        ("Cargo ship", "Ferry", None),
    ],
)
def test_oil_tankers(imported, one, other, has_tanker):
    _, [accident] = imported(f"year,lat,lon,ship type 1,ship type 2\n2010,60,25,{one},{other}\n")
    assert accident.has_oil_tanker(2) is has_tanker


@pytest.mark.parametrize(
    "headings",
    [
        "Occurrence_Id,Local_Date,Latitude,Longitude,Main_Event_L2,Name,Ship_Craft_Type",
        "Activity ID,Start DT,Latitude,Longitude,Initial Event Type,Vessel Name,Vessel Class",
        "Occurrence No.,Date of occurrence,Lat,Long,Casualty event,Ship name,Ship / craft type",
    ],
)
def test_a_row_for_each_ship_is_one_accident(imported, headings):
    ships = [(7, "A", "Tank ship"), (7, "B", "Bulk carrier"), (8, "C", "Ferry")]
    rows = "".join(f"{n},2010-05-01,60,25,Collision,{name},{kind}\n" for n, name, kind in ships)
    report, accidents = imported(f"{headings}\n{rows}")
    assert [[ship.name for ship in a.ships] for a in accidents] == [["A", "B"], ["C"]]
    assert (report.repeated_rows, accidents[0].has_oil_tanker(2)) == (1, True)


def test_two_reports_are_joined_but_two_accidents_of_one_ship_are_not(imported):
    _, accidents = imported(
        "date,lat,lon,type,ship1,ship1 gt,ship2,ship2 gt\n"
        "2005-01-31,55.31,12.68,Collision,Alder,12087,Birch,4248\n"
        "2005-01-31,55.30,12.66,collision,SMXX,4248,C6XX,12087\n"
        "2005-01-31,55.30,12.66,Collision,Alder,12087,Cedar,900\n"
    )
    assert [[ship.name for ship in a.ships] for a in accidents] == [
        ["Alder", "Birch"],
        ["Alder", "Cedar"],
    ]


def test_a_year_and_a_place_do_not_join_rows(imported):
    assert imported("year,lat,lon\n" + "2010,60,25\n" * 3)[0].accidents == 3


def test_the_report_names_what_was_not_read(imported):
    report, _ = imported(
        "date,lat,lon,type\n2010-01-01,60,25,Grounding\n2012-01-01,60,25,Havari\n"
        "soon,60,25,Fire\n2011-01-01,0,0,Fire\n2011-01-01,95,25,Fire\n"
    )
    assert report.rejected == {"invalid_date": 1, "no_position": 1, "invalid_position": 1}
    assert (report.years, report.unknown_types) == ((2010, 2012), {"Havari": 1})
    assert report.by_cause == {"grounding": 1, "unknown": 1}


def test_options_settle_headings_and_the_order_of_dates(imported):
    text, columns = "Tag,Breite,Länge\n01/04/2018,60,25\n", "date=Tag,lat=Breite,lon=Länge"
    with pytest.raises(InputError, match="not an accident record"):
        imported(text)
    with pytest.raises(InputError, match="day_first"):
        imported(text, columns=columns)
    assert imported(text, columns=columns, day_first=True)[1][0].day == date(2018, 4, 1)


def test_a_type_column_of_something_else_is_refused(imported):
    with pytest.raises(InputError, match="names no type of accident"):
        imported("year,lat,lon,type\n2010,60,25,Serious\n")


def test_parquet_with_typed_columns(imported, tmp_path):
    table = pl.DataFrame({"date": [date(1985, 2, 3)], "lat": 60.5, "lon": 25, "tanker": True})
    table.write_parquet(tmp_path / "a.parquet")
    _, [accident] = imported(tmp_path / "a.parquet")
    assert (accident.day, accident.lat, accident.has_oil_tanker(2)) == (
        date(1985, 2, 3),
        60.5,
        True,
    )


def test_a_study_keeps_the_headings_of_its_record_and_of_its_ais_apart(saved):
    path = saved("")
    keywords = {"columns": "time=Zeit", "accident_columns": {"date": "Tag"}, "day_first": True}
    request = study_request([path], None, keywords | {"accidents": path})
    options = {files.kind: files.options for files in request.check()}
    assert (options["ais"].columns, options["accidents"].columns) == ("time=Zeit", "date=Tag")
    assert options["accidents"].day_first
