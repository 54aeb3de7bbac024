"""Recorded accidents as GeoJSON."""

from collections.abc import Iterable
from datetime import date
from typing import Literal

from pydantic import Field

from models.parameters import Strict
from services.accidents.record import Accident, Cause
from services.contract.parts import GeoObject


class AccidentPoint(GeoObject):
    type: Literal["Point"] = "Point"
    coordinates: tuple[float, float]


class AccidentProperties(Strict):
    year: int
    day: date | None
    cause: Cause
    counted: bool
    reason: str | None = Field(description="Why it is not counted.")
    oil_tanker: bool | None = Field(description="Null where the ships' types are not stated.")
    pollution: bool | None
    ships: str = Field(description="Their names, as the record gives them.")


class AccidentFeature(GeoObject):
    type: Literal["Feature"] = "Feature"
    geometry: AccidentPoint
    properties: AccidentProperties


class AccidentMap(GeoObject):
    """The recorded accidents of every cause in the area and the years."""

    type: Literal["FeatureCollection"] = "FeatureCollection"
    features: list[AccidentFeature]


def accident_map(judged: Iterable[tuple[Accident, str | None]]) -> AccidentMap:
    """Each accident comes with the reason for which it is left out, if it is."""
    return AccidentMap(features=[_feature(accident, reason) for accident, reason in judged])


def _feature(accident: Accident, reason: str | None) -> AccidentFeature:
    return AccidentFeature(
        geometry=AccidentPoint(coordinates=(round(accident.lon, 6), round(accident.lat, 6))),
        properties=AccidentProperties(
            year=accident.year,
            day=accident.day,
            cause=accident.cause,
            counted=reason is None,
            reason=reason,
            oil_tanker=accident.has_oil_tanker(
                2 if accident.cause in ("collision", "unknown") else 1
            ),
            pollution=accident.pollution,
            ships="; ".join(ship.name for ship in accident.ships if ship.name),
        ),
    )
