from services.analyses.encounters import ENCOUNTERS
from services.analyses.encounters.result import Encounter
from services.reports.parts import as_csv
from services.tables.writing import csv_text


def test_text_cannot_run_and_numbers_stay_numbers():
    rows = [{"=a": "@x;+y\n", "n": -1.5, "in": {"low": 1}}, {"n": None, "list": [1, 2]}]
    assert csv_text(rows) == "'=a,n,in.low,list\n'@x;'+y,-1.5,1,\n,,,\"[1, 2]\"\n"


def test_an_interval_is_two_numbers():
    assert csv_text([{"interval": [0.0, 0.5]}]) == "interval.low,interval.high\n0.0,0.5\n"


def test_an_empty_table_keeps_its_heading_and_other_lists_are_no_tables():
    assert as_csv(ENCOUNTERS.result, "encounters", []) == ",".join(Encounter.model_fields) + "\n"
    assert as_csv(ENCOUNTERS.result, "warnings", []) is None
    assert as_csv(ENCOUNTERS.result, "by_encounter_type", {"=a": 2}) == "key,value\n'=a,2\n"
    assert as_csv(ENCOUNTERS.result, "monte_carlo_error", {}) is None


def test_a_polygon_becomes_wkt():
    geometry = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    cells = {"type": "FeatureCollection", "features": [{"geometry": geometry, "properties": None}]}
    assert as_csv(ENCOUNTERS.result, "grid", cells) == 'wkt\n"POLYGON ((0 0, 1 0, 1 1, 0 0))"\n'
