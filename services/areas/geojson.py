"""The part of GeoJSON (RFC 7946) that describes an area."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

# A fault in one point is mostly in all of them, so each list is left at its first.
Position = Annotated[list[float], Field(min_length=2, max_length=4, fail_fast=True)]
Ring = Annotated[list[Position], Field(min_length=3, fail_fast=True)]
Rings = Annotated[list[Ring], Field(min_length=1, fail_fast=True)]
Bearing = Annotated[
    float | None,
    Field(ge=0, le=360, description="Courses within 90° of this bearing are inbound."),
]


class GeoJson(BaseModel):
    """GIS tools add members of their own, as the standard allows."""

    model_config = ConfigDict(extra="ignore", frozen=True, allow_inf_nan=False)


class Polygon(GeoJson):
    type: Literal["Polygon"]
    coordinates: Rings


class MultiPolygon(GeoJson):
    type: Literal["MultiPolygon"]
    coordinates: list[Rings] = Field(min_length=1, fail_fast=True)


class SectorProperties(GeoJson):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: str | None = None
    inbound_bearing_deg: Bearing = None

    @model_validator(mode="before")
    @classmethod
    def _in_any_case(cls, properties: Any) -> Any:
        if not isinstance(properties, dict):
            return properties
        given = {str(key).strip().lower(): value for key, value in properties.items()}
        for key in given.keys() - cls.model_fields.keys():
            if key.startswith("inbound"):
                raise ValueError(f"the property {key!r} should be named inbound_bearing_deg")
        return {key: value for key, value in given.items() if value != ""}


class Feature(GeoJson):
    type: Literal["Feature"]
    geometry: Polygon | MultiPolygon = Field(discriminator="type")
    properties: SectorProperties | None = None


class FeatureCollection(GeoJson):
    """Each feature is a sector. Positions are longitude, latitude in WGS 84."""

    type: Literal["FeatureCollection"]
    features: list[Feature] = Field(min_length=1, fail_fast=True)
    inbound_bearing_deg: Bearing = None

    @model_validator(mode="before")
    @classmethod
    def _from_any_object(cls, area: Any) -> Any:
        """Take a lone polygon or feature too, and a bearing among the collection's properties."""
        if not isinstance(area, dict):
            return area
        if area.get("type") in ("Polygon", "MultiPolygon"):
            area = area | {"type": "Feature", "geometry": area}
        if area.get("type") == "Feature":
            return area | {"type": "FeatureCollection", "features": [area]}
        properties = area.get("properties")
        return properties | area if isinstance(properties, dict) else area
