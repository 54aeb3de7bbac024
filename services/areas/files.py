"""Areas as GeoJSON files and as datasets."""

from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from models.errors import InputError
from services.areas.geojson import FeatureCollection
from services.areas.sectors import bounds_of, overlap_warnings, sectors_of
from services.contract.dataset import Dataset
from services.files.import_reports import AreaReport
from services.files.sources import SourceFile
from services.tables.text import open_text

AREA_FILE = "area.geojson"


def import_area(files: Sequence[SourceFile], folder: Path) -> AreaReport:
    if len(files) > 1:
        raise InputError("An area is one GeoJSON file, with a feature for each sector.")
    area = _parse(files[0])
    sectors = sectors_of(area)
    (folder / AREA_FILE).write_text(area.model_dump_json(), encoding="utf-8")
    return AreaReport(
        warnings=overlap_warnings(sectors),
        sectors=[sector.name for sector in sectors],
        bounds=bounds_of(sectors),
    )


def read_area(dataset: Dataset) -> FeatureCollection:
    return FeatureCollection.model_validate_json((dataset.folder / AREA_FILE).read_bytes())


def _parse(file: SourceFile) -> FeatureCollection:
    with open_text(file) as text:
        try:
            return FeatureCollection.model_validate_json(text.read())
        except ValidationError as error:
            fault = error.errors()[0]
            place = ".".join(map(str, fault["loc"]))
            raise InputError(
                f"{file.name} is not a GeoJSON area of polygons. "
                f"{place + ': ' if place else ''}{fault['msg']}."
            ) from error
