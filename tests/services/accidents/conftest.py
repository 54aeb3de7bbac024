from pathlib import Path

import pytest

from services.accidents.counting import AccidentInputs, count_tanker_collisions
from services.accidents.record import read_accidents
from services.datasets.importing import import_dataset
from services.files.sources import ImportOptions, SourceFile
from services.local.context import LocalContext


def _gulf(lon, lat):
    return (lon >= 22.9) & (lon <= 30.4) & (lat >= 59.2) & (lat <= 60.8)


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        if isinstance(content, Path):
            return content
        (tmp_path / "accidents.csv").write_text(content, encoding="utf-8")
        return tmp_path / "accidents.csv"

    return saved


@pytest.fixture
def imported(tmp_path, saved):
    def imported(content, **options):
        path, folder = saved(content), tmp_path / "dataset"
        files = [SourceFile(path.name, path)]
        report = import_dataset("accidents", files, folder, ImportOptions(**options))
        rejected = sum(report.rejected.values())
        assert report.rows_read == report.accidents + report.repeated_rows + rejected
        return report, read_accidents(folder)

    return imported


@pytest.fixture
def counted(tmp_path, saved):
    def counted(content, years=None, in_area=_gulf, in_traffic=None, ais_years=(2016, 2016)):
        inputs = AccidentInputs(accidents=str(saved(content)), accident_years=years)
        with LocalContext(tmp_path, lambda *_: None) as context:
            return count_tanker_collisions(
                inputs,
                context,
                in_area=in_area,
                in_traffic=in_traffic or in_area,
                ais_years=ais_years,
                min_length_m=50,
            )

    return counted
