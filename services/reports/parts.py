"""The parts of a result that are maps or tables, read from the result's JSON."""

from collections.abc import Mapping
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from shapely.geometry import shape

from services.contract.analysis import Result
from services.tables.writing import csv_text


def is_map(part: object) -> bool:
    return isinstance(part, Mapping) and part.get("type") == "FeatureCollection"


def as_csv(result_type: type[Result], name: str, part: Any) -> str | None:
    """The field `name` as CSV, if it is a GeoJSON feature collection, a list of records or a
    breakdown by key, such as by season.
    """
    if is_map(part):
        return csv_text(_place(f["geometry"]) | (f["properties"] or {}) for f in part["features"])
    field = result_type.model_fields.get(name)
    record_type = field and _record_type(field.annotation)
    if record_type and isinstance(part, list):
        return csv_text(part, list(record_type.model_fields))
    if field and get_origin(field.annotation) is dict and name not in Result.model_fields:
        rows = (
            {"key": key} | (value if isinstance(value, dict) else {"value": value})
            for key, value in part.items()
        )
        return csv_text(rows, ["key"])
    return None


def _record_type(annotation: Any) -> type[BaseModel] | None:
    """The declared type tells an empty table from any other empty list."""
    for inner in get_args(annotation):
        is_record = isinstance(inner, type) and issubclass(inner, BaseModel)
        if is_record and get_origin(annotation) in (list, tuple):
            record_type: type[BaseModel] = inner
            return record_type
        if found := _record_type(inner):
            return found
    return None


def _place(geometry: dict[str, Any]) -> dict[str, Any]:
    if geometry["type"] == "Point":
        return dict(zip(("lon", "lat"), geometry["coordinates"], strict=False))
    return {"wkt": shape(geometry).wkt}
