"""Causation factors: the chance that a collision candidate becomes a collision."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, model_validator

from models.arrays import Floats
from models.parameters import GULF_OF_FINLAND, Probability, Strict, parameters_of, published
from models.ships.kinds import CARGO_SHIPS, TANKERS, ShipKind
from models.traffic.encounter_records import ENCOUNTER_TYPES
from models.traffic.simulation.candidates import Candidates
from models.traffic.simulation.departures import SEASONS, season_of


class ByStrikingShip(Strict):
    tanker: Probability
    passenger: Probability
    high_speed_craft: Probability
    cargo: Probability
    other: Probability


class ByWeather(Strict):
    good: ByStrikingShip
    storm: ByStrikingShip
    windy: ByStrikingShip
    fog: ByStrikingShip


class Weather(Strict):
    """The share of the time with each weather. The rest is fog."""

    good: Probability
    storm: Probability
    windy: Probability

    @model_validator(mode="after")
    def _leaves_a_rest(self) -> Self:
        if self.good + self.storm + self.windy > 1 + 1e-9:
            raise ValueError("the shares of good, storm and windy must not sum to more than 1")
        return self

    @property
    def shares(self) -> tuple[float, ...]:
        return self.good, self.storm, self.windy, max(0, 1 - self.good - self.storm - self.windy)


def _table_1(encounter: str, *rows: tuple[float, ...]) -> Any:
    return published(
        ByWeather.from_rows(ByStrikingShip.from_rows(*rows))[0],
        f"Causation factors for {encounter} a tanker, by weather and striking ship.",
        source="Sormunen et al. 2015, Table 1",
        sea_area=GULF_OF_FINLAND,
    )


def _table_2(months: str, *shares: float) -> Any:
    return published(
        Weather.from_rows(shares)[0],
        f"The weather from {months}.",
        source="Sormunen et al. 2015, Table 2",
        sea_area=GULF_OF_FINLAND,
    )


class WeatherCausation(Strict):
    """By encounter, weather and striking ship (Sormunen et al. 2015, Tables 1 and 2)."""

    method: Literal["sormunen-2015"] = "sormunen-2015"
    meeting: ByWeather = _table_1(
        "meeting",
        (1.006e-5, 1.006e-5, 1.006e-5, 1.006e-5, 1.006e-5),
        (1.015e-5, 1.014e-5, 1.015e-5, 1.017e-5, 1.017e-5),
        (1.006e-5, 1.006e-5, 1.006e-5, 1.006e-5, 1.006e-5),
        (1.006e-5, 1.006e-5, 1.006e-5, 1.006e-5, 1.006e-5),
    )
    crossing: ByWeather = _table_1(
        "crossing",
        (5.145e-5, 5.070e-5, 5.100e-5, 5.234e-5, 5.237e-5),
        (7.430e-5, 7.147e-5, 7.314e-5, 7.699e-5, 7.715e-5),
        (5.144e-5, 5.069e-5, 5.100e-5, 5.234e-5, 5.237e-5),
        (5.132e-5, 5.059e-5, 5.088e-5, 5.221e-5, 5.224e-5),
    )
    # Windy, cargo is printed as 2.935e-4. In every other column windy equals good.
    overtaking: ByWeather = _table_1(
        "overtaking",
        (2.058e-4, 2.028e-4, 2.040e-4, 2.094e-4, 2.095e-4),
        (2.970e-4, 2.857e-4, 2.936e-4, 3.077e-4, 3.084e-4),
        (2.058e-4, 2.028e-4, 2.040e-4, 2.094e-4, 2.095e-4),
        (2.053e-4, 2.024e-4, 2.035e-4, 2.088e-4, 2.090e-4),
    )
    winter: Weather = _table_2("December to February", 0.305, 0.1667, 0.501)
    spring: Weather = _table_2("March to May", 0.474, 0.00775, 0.307)
    summer: Weather = _table_2("June to August", 0.666, 0.00275, 0.225)
    autumn: Weather = _table_2("September to November", 0.379, 0.0207, 0.496)

    def factors(self, candidates: Candidates) -> Floats:
        season, column = season_of(candidates.time_s), _columns(candidates.striking.kind)
        return np.asarray(self._by_season()[candidates.encounter_type, season, column])

    def yearly_factors(self, striking_kind: NDArray[np.str_]) -> Floats:
        """[encounter type, ship], in the weather of a whole year."""
        return np.asarray(self._by_season().mean(axis=1)[:, _columns(striking_kind)])

    def _by_season(self) -> Floats:
        table = np.array(
            [
                [list(dict(row).values()) for _, row in getattr(self, encounter)]
                for encounter in ENCOUNTER_TYPES
            ]
        )
        weather = [getattr(self, season).shares for season in SEASONS]
        return np.asarray(np.einsum("ewk,sw->esk", table, weather))


class EncounterCausation(Strict):
    """One factor for each encounter type: IWRAP's, or the user's in their place."""

    method: Literal["iwrap"]
    meeting: Probability = published(0.5e-4, "Head-on.", source="IALA, IWRAP's defaults")
    crossing: Probability = published(1.3e-4, "Crossing.", source="IALA, IWRAP's defaults")
    overtaking: Probability = published(1.1e-4, "Overtaking.", source="IALA, IWRAP's defaults")

    def factors(self, candidates: Candidates) -> Floats:
        factors = np.array([getattr(self, encounter) for encounter in ENCOUNTER_TYPES])
        return np.asarray(factors[candidates.encounter_type])

    def yearly_factors(self, striking_kind: NDArray[np.str_]) -> Floats:
        """[encounter type, ship]"""
        factors = [getattr(self, encounter) for encounter in ENCOUNTER_TYPES]
        return np.outer(factors, np.ones(len(striking_kind)))


def _name_method(value: object) -> object:
    """A bare name stands for its defaults, and bare factors tell their method by their shape."""
    if isinstance(value, str):
        return {"method": value}
    if isinstance(value, dict) and "method" not in value:
        is_flat = any(isinstance(factor, int | float | str) for factor in value.values())
        return value | {"method": "iwrap" if is_flat else "sormunen-2015"}
    return value


Causation = Annotated[
    WeatherCausation | EncounterCausation,
    Field(discriminator="method"),
    BeforeValidator(_name_method),
]


def is_for_struck_tankers(causation: Causation) -> bool:
    """Whether any factor is still Table 1's, which was published for no other struck ship."""
    return any(p.sea_area and p.name in ENCOUNTER_TYPES for p in parameters_of(causation))


def _columns(kind: NDArray[np.str_]) -> NDArray[np.int64]:
    groups = (TANKERS, {ShipKind.PASSENGER}, {ShipKind.HIGH_SPEED_CRAFT}, CARGO_SHIPS)
    return np.select([np.isin(kind, list(group)) for group in groups], range(4), 4)
