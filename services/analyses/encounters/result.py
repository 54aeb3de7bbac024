"""The result of `encounters`."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from models.parameters import Strict
from models.ships.kinds import ShipKind
from services.contract.analysis import Result


class Encounter(Strict):
    """One pair of ships in one UTC day and sector."""

    tanker_mmsi: int
    other_mmsi: int
    time: datetime = Field(description="The whole minute at which the ships were closest.")
    distance_nm: float
    encounter_type: Literal["overtaking", "meeting", "crossing"]
    encounter_angle_deg: float = Field(description="On approach: 0 same course, 180 head-on.")
    lon: float = Field(description="Of the tanker.")
    lat: float
    sector: str
    tanker_direction: Literal["inbound", "outbound"]
    tanker_name: str | None
    tanker_kind: ShipKind
    tanker_length_m: float | None
    tanker_speed_kn: float = Field(description="On approach.")
    tanker_draught_m: float | None
    other_name: str | None
    other_kind: ShipKind
    other_length_m: float | None
    other_speed_kn: float
    other_draught_m: float | None
    alongside: bool = Field(
        description="The other is a tug, pilot or other service craft within 0.1 nm. Studies "
        "leave out all encounters with such craft."
    )


class EncounterResult(Result):
    encounter_count: int
    distinct_pairs: int
    by_encounter_type: dict[str, int]
    outside_area: int = Field(description="Encounters left out for lying in no sector.")
    covered_hours: float = Field(description="The time that the AIS data cover, without gaps.")
    inbound_bearings_deg: dict[str, float] = Field(description="By sector.")
    encounters: list[Encounter] = Field(description="In order of time.")
