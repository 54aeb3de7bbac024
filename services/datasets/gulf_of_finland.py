"""The illustrative Gulf of Finland as files: its routes, its sectors, and AIS simulated on them."""

import json
from pathlib import Path

from models.traffic.gulf_of_finland import NAME, SECTORS, gulf_traffic
from services.files.sources import SourceFile
from services.traffic.ais_export import AisExport, write_ais

GULF_REFERENCE = "gulf-of-finland"


def write_routes(folder: Path) -> list[SourceFile]:
    return _write(folder / "illustrative-routes.geojson", gulf_traffic().model_dump_json())


def write_sectors(folder: Path) -> list[SourceFile]:
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "inbound_bearing_deg": 90},
            "geometry": {"type": "Polygon", "coordinates": [[*outline, outline[0]]]},
        }
        for name, outline in SECTORS.items()
    ]
    area = {"type": "FeatureCollection", "name": NAME, "features": features}
    return _write(folder / "illustrative-sectors.geojson", json.dumps(area))


def write_tracks(folder: Path) -> list[SourceFile]:
    export = AisExport(first_day=182, days=31, interval_s=600)  # July
    path = folder / "illustrative-ais.csv"
    write_ais(gulf_traffic(), export, seed=0, path=path)
    return [SourceFile(path.name, path)]


def _write(path: Path, text: str) -> list[SourceFile]:
    path.write_text(text, encoding="utf-8")
    return [SourceFile(path.name, path)]
