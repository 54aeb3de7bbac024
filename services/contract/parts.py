"""The maps and tables in a result, told by their shape, so that no analysis has to list them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from shapely.geometry import shape

from models.parameters import Strict


class GeoObject(Strict):
    """A model that is GeoJSON, and that libraries such as shapely take as it is."""

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


class Map(dict[str, Any]):
    """A GeoJSON feature collection in WGS 84."""

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return dict(self)

    def __repr__(self) -> str:
        return f"<Map of {len(self['features']):,} features>"


@dataclass(frozen=True)
class Records:
    rows: list[dict[str, Any]]
    columns_if_empty: list[str]


def is_map(part: object) -> bool:
    members = vars(part) if isinstance(part, BaseModel) else part
    return isinstance(members, Mapping) and members.get("type") == "FeatureCollection"


def records_of(annotation: Any, part: Any) -> Records | None:
    """Of a dumped field that is a map, a list of records or a breakdown, such as by season."""
    if is_map(part):
        rows = [_place(f["geometry"]) | (f["properties"] or {}) for f in part["features"]]
        return Records(rows, [])
    if (record_type := _record_type(annotation)) and isinstance(part, list | tuple):
        return Records(list(part), list(record_type.model_fields))
    if get_origin(annotation) is dict:
        rows = [
            {"key": key} | (value if isinstance(value, dict) else {"value": value})
            for key, value in part.items()
        ]
        return Records(rows, ["key"])
    return None


def tabular_fields(model: BaseModel, prefix: str = "") -> Iterator[tuple[str, BaseModel, str]]:
    """The dotted name, owner and field of all that `records_of` takes, in inner models too."""
    for name, field in type(model).model_fields.items():
        value = getattr(model, name)
        is_list = isinstance(value, list | tuple) and _record_type(field.annotation)
        if is_list or is_map(value) or get_origin(field.annotation) is dict:
            yield prefix + name, model, name
        elif isinstance(value, BaseModel):
            yield from tabular_fields(value, f"{prefix}{name}.")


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
