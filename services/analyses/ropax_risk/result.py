"""The result of `ropax-risk`, and the lines that a user lays over its curve."""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveFloat, model_validator

from models.arrays import Floats
from models.parameters import Strict
from models.studies.ropax.parameters import Reading
from models.studies.ropax.risk import Probabilities
from services.contract.analysis import Result


class CriterionLine(Strict):
    """Straight between its points on logarithmic axes, and absent beyond them."""

    name: str = Field(min_length=1, max_length=200)
    points: tuple[tuple[PositiveFloat, PositiveFloat], ...] = Field(
        min_length=2, max_length=100, description="Pairs of fatalities and frequency a year."
    )

    @model_validator(mode="after")
    def _fatalities_rise(self) -> Self:
        if any(a[0] >= b[0] for a, b in pairwise(self.points)):
            raise ValueError("the fatalities of the points must rise")
        return self

    def at(self, fatalities: Floats) -> Floats:
        known, frequency = np.log(self.points).T
        return np.asarray(np.exp(np.interp(np.log(fatalities), known, frequency, np.nan, np.nan)))


class AccidentRecord(Strict):
    name: str = Field("Accident record", min_length=1, max_length=200)
    years: PositiveFloat = Field(description="Of traffic like the one studied, that it spans.")
    fatalities: tuple[NonNegativeInt, ...] = Field(
        min_length=1, max_length=10_000, description="Of each accident."
    )

    def at(self, fatalities: Floats) -> Floats:
        return np.asarray(np.sum(fatalities[:, None] <= self.fatalities, axis=1) / self.years)


class Overlay(Strict):
    name: str
    is_record: bool
    points: list[tuple[float, float]] = Field(description="Fatalities, and frequency a year.")
    curve_is_above_at: list[float] = Field(description="The N of fn_curve at which F is higher.")


class FnPoint(Strict):
    fatalities: float = Field(description="N.")
    frequency_per_year: float = Field(description="F: of accidents with N fatalities or more.")
    monte_carlo_error: float
    band_low: float = Field(
        description="The 2.5th percentile over Table 8's combinations, or F if that is lower."
    )
    band_median: float
    band_high: float = Field(description="The 97.5th, or F if that is higher.")
    text_frequency_per_year: float
    table_a1_frequency_per_year: float


class FatalityClass(Strict):
    min_fatalities: float
    max_fatalities: float | None = Field(description="Not included. Null for the open top class.")
    annual_probability: float = Field(description="Of at least one such accident in a year.")


class RateClass(Strict):
    min_rate: float
    max_rate: float
    probability: float = Field(description="Given a capsize with loss of life.")


class ReadingFigures(Strict):
    weight: float
    expected_fatalities_per_year: float
    probabilities: Probabilities
    fatality_rates: list[RateClass]


class RopaxResult(Result):
    collisions_per_year: float = Field(description="With a RoPax struck, outside the ice season.")
    collisions_per_year_range: tuple[float, float] | None = Field(
        description="Eq. 3's limits. F is in proportion; the band does not include them."
    )
    expected_fatalities_per_year: float
    fatal_accidents_per_year: float
    fn_curve: list[FnPoint]
    band_combinations: int
    fatality_classes: list[FatalityClass]
    fatality_rates: list[RateClass] = Field(description="The share of those on board who are lost.")
    mean_tug_time_min: float = Field(description="In good weather.")
    by_reading: dict[Reading, ReadingFigures]
    overlays: list[Overlay]
    network_id: str | None = Field(description="Query it under /networks. Null without a server.")
