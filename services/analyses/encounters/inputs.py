"""The inputs of `encounters`."""

from models.parameters import published
from services.traffic.observed import TrafficInputs


class EncounterInputs(TrafficInputs):
    radius_nm: float = published(
        1.0,
        "Radius of the circle around each tanker.",
        source="Goerlandt & Montewka 2015, B.2",
        gt=0,
        le=10,
    )
