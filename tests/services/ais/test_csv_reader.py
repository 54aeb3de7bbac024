import struct
from datetime import UTC, datetime

import polars as pl
import pytest
import xlsxwriter

from models.errors import InputError
from services.ais.csv_reader import open_ais_tables, read_reports
from services.ais.layouts import layout_of
from services.ais.report_schema import REPORT_SCHEMA
from services.files.sources import ImportOptions, SourceFile
from services.tables import parquet
from services.tables.ledger import Ledger

MOMENT = datetime(2024, 2, 1, 10, 0, 5, tzinfo=UTC)
CLOCK = MOMENT.replace(tzinfo=None)
FIX = (230000001, MOMENT.timestamp(), 60.1, 25.5)
FIX_COLUMNS = ("mmsi", "time_s", "lat", "lon")
HEADER, ROW = "mmsi,time,lat,lon", "230000001,2024-02-01 10:00:05,60.1,25.5"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "upload"


@pytest.fixture
def read(path):
    def read(text=None, **given):
        if text:
            path.write_text(text, encoding="utf-8")
        options = ImportOptions(**given)
        tables = open_ais_tables(SourceFile("traffic", path), options)
        read.layout, read.ledger = layout_of(tables[0]).name, Ledger([t.file for t in tables])
        reports = pl.concat(
            rows
            for number, table in enumerate(tables)
            for rows, _ in read_reports(table, options, number, read.ledger)
        )
        assert reports.schema == REPORT_SCHEMA
        read.warnings = " ".join(read.ledger.all_warnings())
        return reports

    return read


def test_noaa_2025(read):
    rows = read(
        "mmsi,base_date_time,longitude,latitude,sog,cog,heading,vessel_name,imo,call_sign,"
        "vessel_type,status,length,width,draft,cargo,transceiver\n"
        "230000001,2024-02-01 10:00:05,25.5,60.1,12.5,300,301,ONE,IMO9000003,X,80,5,180,30,9.5,80,A"
    )
    assert read.layout == "NOAA"
    assert rows.select(*FIX_COLUMNS, "imo", "status", "kind", "draught_m", "static").rows() == [
        (*FIX, 9000003, 5, "tanker", 9.5, False)
    ]


def test_spire_has_static_rows_among_the_positions(read):
    rows = read(
        "created_at,timestamp,mmsi,msg_type,latitude,longitude,speed,course,imo,name,"
        "ship_and_cargo_type,draught,length,status,collection_type\n"
        "2024-02-03 00:00 UTC,2024-02-01 10:00:05.25 UTC,230000001,1,60.1,25.5,12.5,9,,,,,,0,x\n"
        "2024-02-03 00:00 UTC,2024-02-01 10:00:09 UTC,230000001,5,,,,,9000003,ONE,80,9.5,180,,x\n"
        "2024-02-03 00:00 UTC,2024-02-01 10:00:09 UTC,230000001,1,,,,,,ONE,,,,,x\n"
        "2024-02-03 00:00 UTC,2024-02-01 10:00:09 UTC,230000002,4,60,25,,,,,,,,,x\n"
    )
    assert read.layout == "Spire"
    assert rows.select(*FIX_COLUMNS, "speed_kn").row(0) == (*FIX, 12.5)
    assert rows["static"].to_list() == [False, True, False]
    assert read.ledger.rejected == {"not_a_ship": 1}


def test_a_file_of_static_reports(read):
    rows = read("mmsi,ship_type,to_bow,to_stern\n230000001,80,150,30")
    assert rows.select("static", "kind", "length_m").rows() == [(True, "tanker", 180)]
    assert "only describes ships" in read.warnings


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Under way using engine", 0),
        ("Under way sailing", 8),
        ("At anchor", 1),
        ("Moored", 5),
        ("0.0", 0),
        ("10", 10),
        ("99", None),
    ],
)
def test_status(read, text, code):
    assert read(f"{HEADER},Navigational status\n{ROW},{text}")["status"][0] == code


def test_headings_that_the_user_names(read):
    text = "Schiff;Tag;Zeit;Breite;Länge;Fahrt (km/h)\n230000001;1.2.2024;10:00:05;60,1;25,5;18,52"
    with pytest.raises(InputError, match="option columns"):
        read(text)
    columns = "mmsi=Schiff, date=Tag,time=Zeit,lat=breite,lon=Länge,sog=Fahrt (km/h)"
    assert read(text, columns=columns).select(*FIX_COLUMNS, "speed_kn").rows() == [(*FIX, 10)]
    with pytest.raises(InputError, match="'colour', which is none of"):
        read(text, columns="colour=Tag")


@pytest.mark.parametrize(
    ("heading", "cell", "options", "field", "value"),
    [
        ("SOG [m/s]", 1852, {"speed_unit": "kn"}, "speed_kn", None),
        ("SOG [m/s]", 4.63, {}, "speed_kn", 9),
        ("speed_kmh", 18.52, {}, "speed_kn", 10),
        ("sog", 125, {"speed_unit": "0.1kn"}, "speed_kn", 12.5),
        ("speed", 12.5, {"speed_unit": "kn"}, "speed_kn", 12.5),
        ("Speed (knots)", "12.5 kn", {"speed_unit": "m/s"}, "speed_kn", 12.5),
        ("Length (ft)", 1000, {}, "length_m", 304.8),
        ("beam", 100, {"length_unit": "ft"}, "breadth_m", 30.48),
        ("draft", 95, {"draught_unit": "0.1m"}, "draught_m", 9.5),
    ],
)
def test_units(read, heading, cell, options, field, value):
    assert read(f"{HEADER},{heading}\n{ROW},{cell}", **options)[field][0] == value


def test_a_row_of_units_under_the_headings(read):
    rows = read(f"{HEADER},sog,length\n,UTC,deg,deg,[km/h],ft\n{ROW},18.52,100")
    assert rows.select("speed_kn", "length_m").rows() == [(10, 30.48)]


def test_a_bare_speed_is_not_guessed(read):
    assert read(f"{HEADER},speed\n{ROW},95")["speed_kn"][0] is None
    assert "speed_unit" in read.warnings


@pytest.mark.parametrize(
    ("heading", "option", "values"),
    [
        ("sog", "speed_unit", (5, 110, 125, 140)),
        ("draught", "draught_unit", (20, 55, 95, 120)),
        ("length", "length_unit", (300, 600, 750, 900)),
    ],
)
def test_values_that_rule_out_the_usual_unit(read, heading, option, values):
    with pytest.raises(InputError, match=option):
        read(f"{HEADER},{heading}\n" + "".join(f"{ROW},{value}\n" for value in values))


def test_the_nights_that_the_clocks_change(read):
    text = f"{HEADER}\n1,2018-10-28 03:30:00,60,25\n1,2018-03-25 03:30:00,60,25"
    assert read(text, time_zone="Europe/Helsinki")["time_s"].to_list() == [None, None]
    assert "repeated_hour" in read.warnings
    assert "skips" in read.warnings
    for which, hour in (("first", 0), ("second", 1)):
        rows = read(text, time_zone="Europe/Helsinki", repeated_hour=which)
        assert rows["time_s"][0] == datetime(2018, 10, 28, hour, 30, tzinfo=UTC).timestamp()


def test_a_heading_that_says_utc_decides_before_the_option(read):
    rows = read("mmsi,TIMESTAMP_UTC,lat,lon\n1,2018-07-01 12:00:00,60,25", time_zone="Asia/Tokyo")
    assert rows["time_s"][0] == datetime(2018, 7, 1, 12, tzinfo=UTC).timestamp()
    assert "time_zone was not applied" in read.warnings


def test_local_times_need_their_zone(read):
    with pytest.raises(InputError, match="time_zone"):
        read(f"mmsi,Time (local),lat,lon\n{ROW}")


def test_degrees_and_minutes(read):
    rows = read(f"{HEADER}\n1,1706781605,60°06.0'N,25° 30' 00\" W\n1,1706781605,S60.1,25.5°")
    assert rows.select("lat", "lon").rows() == [(60.1, -25.5), (-60.1, 25.5)]


@pytest.mark.parametrize(
    ("time", "zone"),
    [
        (pl.Series([MOMENT]).dt.convert_time_zone("Asia/Tokyo"), "Europe/Helsinki"),
        (pl.Series([CLOCK]).dt.cast_time_unit("ns"), None),
        (pl.Series([CLOCK.replace(hour=12)]), "Europe/Helsinki"),
        (pl.Series([1706781605_999999999]), None),
        (pl.Series([1706781605.5]), None),
        (pl.Series([20240201100005]), None),
        (pl.Series(["1 Feb 2024 10:00:05"], dtype=pl.Categorical), None),
    ],
)
def test_parquet(read, path, time, zone):
    pl.DataFrame(
        {"MMSI": [230000001.0], "time": time, "lon": [25.5], "type": [80], "length": [float("nan")]}
    ).with_columns(lat=pl.lit(60.1, pl.Float32), dwt=123.456, tags=[1]).write_parquet(path)
    rows = read(time_zone=zone).select(*FIX_COLUMNS, "kind", "length_m", "deadweight_t")
    assert rows.rows() == [(*FIX, "tanker", None, 123.456)]


def test_geoparquet_in_slices(read, path, monkeypatch):
    monkeypatch.setattr(parquet, "ROWS_AT_ONCE", 2)
    points = [struct.pack("<BIdd", 1, 1, 25.5, lat) for lat in (1, 2, 3)]
    pl.DataFrame({"mmsi": 1, "time": MOMENT, "geometry": points}).write_parquet(path)
    assert read().select("line", "lat", "lon").rows() == [(n, n, 25.5) for n in (1, 2, 3)]


def test_a_workbook_with_notes_titles_and_date_cells(read, path):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        book.add_worksheet("Notes").write(0, 0, "Made up")
        book.add_worksheet("Empty")
        first, second = book.add_worksheet("One"), book.add_worksheet("Two")
        first.write(1, 1, "Traffic")
        first.write_row(3, 1, HEADER.split(","))
        first.write_row(4, 1, (230000001, CLOCK, 60.1, 25.5))
        first.write_row(6, 1, ("230000001", "1.2.2024 10:00:05", "60,1", 25.5))
        second.write_row(0, 0, ("MMSI", "Date", "Time", "Lat", "Lon"))
        second.write_row(1, 0, (230000001, CLOCK.date(), CLOCK.time(), 60.1, 25.5))
    rows = read()
    assert rows.select(FIX_COLUMNS).rows() == [FIX] * 3
    assert rows.select("file", "line").rows() == [(0, 5), (0, 7), (1, 2)]
    assert read.ledger.files[1].name == "traffic (sheet Two)"


def test_a_stray_far_cell_is_refused_before_it_fills_the_memory(read, path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "mmsi")
        sheet.write(50_000, 16_000, "x")
    with pytest.raises(InputError, match="stray cells"):
        read()


def test_parquet_cut_short(read, path):
    pl.DataFrame({"mmsi": [1]}).write_parquet(path)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="cut short"):
        read()


@pytest.mark.parametrize(
    "name", ["gibraltar-2016", "helcom-baltic-2018", "dma-2026", "noaa-new-york-2020"]
)
def test_shortcuts_change_nothing(read, path, public_data, monkeypatch, name):
    """A separator at the end of each row sends it the slow way."""
    header, *lines = (public_data / "ais" / f"{name}.csv").read_text().splitlines()[:3000]
    quick = read("\n".join([header, *lines]))
    for shortcut in ("_SHORTCUTS", "plain_times"):
        nothing = {} if shortcut.isupper() else lambda cells, **_: None
        monkeypatch.setattr(f"services.ais.csv_reader.{shortcut}", nothing)
    separator = max(",;", key=header.count)
    assert read("\n".join([header, *(line + separator for line in lines)])).equals(quick)


@pytest.mark.parametrize(
    ("name", "layout", "rows", "ships"),
    [
        ("kystverket-2020", "Norwegian Coastal Administration", 3_789, 74),
        ("helcom-baltic-2018", "HELCOM", 19_999, 387),
        ("noaa-new-york-2020", "NOAA", 8_689, 295),
    ],
)
def test_public_files_that_hold_only_ships(read, public_data, name, layout, rows, ships):
    reports = read((public_data / "ais" / f"{name}.csv").read_text())
    assert (read.layout, len(reports), reports["mmsi"].n_unique()) == (layout, rows, ships)
    assert reports.select(FIX_COLUMNS).null_count().row(0) == (0, 0, 0, 0)


def test_the_public_danish_file_as_xlsx_and_parquet(read, path, public_data):
    source = public_data / "ais/dma-2026.csv"
    table = pl.read_csv(source, n_rows=600, infer_schema_length=None).with_columns(
        pl.col("# Timestamp").str.to_datetime("%d/%m/%Y %T")
    )
    expected = read(table.write_csv()).drop("line")
    for write in (table.write_parquet, table.write_excel):
        with path.open("wb") as file:
            write(file)
        assert read().drop("line").equals(expected)


def test_a_row_counter_is_not_taken_for_the_message_type(read):
    rows = read(f"{HEADER},msg_id\n" + "".join(f"{ROW},{n}\n" for n in range(50)))
    assert rows["static"].to_list() == [False] * 50


def test_the_repeated_lines_of_the_public_danish_file(read, public_data):
    """Fewer than its 8,023 count as duplicates: some come from stations or have no position."""
    text = (public_data / "ais/dma-2026.csv").read_text()
    lines = text.splitlines()[1:]
    assert len(lines) - len(set(lines)) == 8_023
    rows = read(text)
    assert len(rows) + read.ledger.rejected["not_a_ship"] == 19_999
    stations = {n for n, line in enumerate(lines, 2) if not line.split(",")[1].startswith("Class")}
    assert stations.isdisjoint(rows["line"])
