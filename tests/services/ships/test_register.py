import numpy as np
import pytest

from models.errors import InputError
from services.contract.dataset import Dataset
from services.datasets.importing import import_dataset
from services.files.import_reports import read_report
from services.files.sources import ImportOptions, SourceFile
from services.ships.fleet import load_fleet
from services.ships.matching import particulars_of

AIS = """mmsi,time,lat,lon,sog,cog,ship_type,length,width
230000001,2024-01-01 00:00:00,60,25,10,90,Tanker,180,30
230000002,2024-01-01 00:00:00,60,25,10,90,LPG Tanker,100,16
230000003,2024-01-01 00:00:00,60,25,10,90,,0,0
"""


@pytest.fixture
def imported(tmp_path):
    def imported(kind, text):
        path = tmp_path / f"{kind}.csv"
        path.write_text(text)
        import_dataset(kind, [SourceFile(path.name, path)], tmp_path / kind, ImportOptions())
        return Dataset(kind, "", path.name, tmp_path / kind)

    return imported


def test_a_register_improves_on_ais_and_erases_nothing(imported):
    register = imported(
        "ships",
        "MMSI;Type;Length (m);DWT;Depth;Design draught;tanks_along;tanks_across\n"
        "230000001;Crude Oil Tanker;183,2 m;47.000 t;18,8;12,2;6;2\n"
        "230000002;80;-99\n"
        "230000003;84;;;;;;\n"
        "230000004;80;;;;;;\n"
        "none;80;;;;;;\n",
    )
    fleet = load_fleet(imported("ais", AIS), register)
    vessels = fleet.vessels
    assert vessels.kind.tolist() == ["crude_tanker", "gas_tanker", "tanker"]
    np.testing.assert_array_equal(vessels.length_m, [183.2, 100, np.nan])
    np.testing.assert_array_equal(vessels.breadth_m, [30, 16, np.nan])
    assert (vessels.deadweight_t[0], vessels.depth_m[0]) == (47_000, 18.8)
    assert (vessels.design_draught_m[0], vessels.tanks_along[0]) == (12.2, 6)
    assert fleet.report.tankers == 3
    assert not any("no known type" in warning for warning in fleet.report.warnings)
    assert read_report(register).rejected == {"invalid_mmsi": 1}


def test_what_is_not_used_is_told(imported):
    register = imported("ships", "mmsi,length,tonnage\n230000009,1800,5\n")
    warnings = " ".join(load_fleet(imported("ais", AIS), register).report.warnings)
    for told in ("not used: tonnage", "'1800' on line 2", "No ship of the AIS data"):
        assert told in warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "empty"), ("a,b\n1,2\n", "not a ship register"), ("mmsi,dwt\nx,2\n", "invalid_mmsi")],
)
def test_refusals(imported, text, cause):
    with pytest.raises(InputError, match=cause):
        imported("ships", text)


def test_the_norwegian_register_supplies_five_tankers(imported, public_data):
    ais = imported("ais", (public_data / "ais/kystverket-2020.csv").read_text())
    register = imported("ships", (public_data / "ships/kystverket-ships.csv").read_text())
    assert load_fleet(ais, register).report.tankers == 5


def test_a_register_joins_by_imo_number_or_mmsi(imported):
    ais = imported(
        "ais",
        "mmsi,imo,time,lat,lon,length\n"
        "230000001,IMO9000003,2024-01-01 00:00:00,60,25,91\n"
        "230000002,9000015,2024-01-01 00:00:00,60,25,92\n"
        "230000003,9000027,2024-01-01 00:00:00,60,25,93\n"
        "230000004,0,2024-01-01 00:00:00,60,25,94\n",
    )
    register = imported(
        "ships",
        "IMO number,MMSI,Length (ft)\n"
        "IMO 9000003,,100\n"
        "9000015,636000002,200\n"  # under its former flag
        "9000039,230000003,300\n"  # an earlier holder of the MMSI
        "9000041,230000004,400\n"
        "0,,500\n",
    )
    fleet = load_fleet(ais, register)
    assert fleet.vessels.length_m.tolist() == [30.48, 60.96, 93, 121.92]
    assert any("MMSI 230000003" in warning for warning in fleet.report.warnings)
    assert particulars_of(230000001, [ais, register])["length_m"].to_list() == [91, 30.48]
