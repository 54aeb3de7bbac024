"""The result of `oil-spill-risk`."""

from typing import Annotated

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.parameters import Strict
from models.studies.oil_spill.risk import OilSpillStudy
from models.studies.oil_spill.states import SPILL_T
from services.contract.analysis import Result
from services.traffic.grid import Grid

INTERVAL_SHARES = (0.025, 0.975)

Interval = Annotated[
    tuple[float, float],
    Field(
        description="A 95 % interval for how little data there was. It leaves out doubt about the "
        "models. For the collision rate it holds only the sampling error of a simulation, or of "
        "accident statistics with observed_years."
    ),
]


Envelope = Annotated[
    tuple[float, float],
    Field(description="The least and greatest over all 6,144 combinations of the hypotheses."),
]


class SpillClass(Strict):
    min_t: float
    max_t: float | None = Field(description="Null for the open top class.")
    mean_t: float = Field(description="The mean of the spills in the class.")
    annual_probability: float = Field(description="Of at least one such spill in a year.")
    annual_probability_interval: Interval
    annual_probability_envelope: Envelope
    annual_probability_monte_carlo_error: float
    annual_exceedance_probability: float = Field(description="Of a spill of min_t or more.")
    annual_exceedance_interval: Interval
    probability_given_collision: float = Field(
        description="In a collision that involves an oil tanker, striking or struck."
    )
    probability_given_collision_interval: Interval


class Change(Strict):
    before: float
    after: float
    change: float
    relative_change: float | None
    interval: Interval | None = Field(None, description="Of the change, where both ran in one job.")
    monte_carlo_error: float | None = Field(None, description="Of the change, likewise.")


class ClassChange(Strict):
    min_t: float
    max_t: float | None
    annual_probability: Change


class RiskChange(Strict):
    figures: dict[str, Change]
    spill_classes: list[ClassChange]


class TrafficSummary(Strict):
    covered_hours: float
    sectors: list[str]
    oil_tankers: int = Field(description="The study's fleet.")
    narrow_encounters: int = Field(description="Counted within the first of radii_nm.")
    wide_encounters: int = Field(description="Counted within the second.")
    left_out: dict[str, int] = Field(description="Encounters within the second, by reason.")
    laden_share: float = Field(description="Of the tankers in encounters.")


class OilSpillResult(Result):
    annual_spill_probability: float = Field(description="Of at least one spill in a year.")
    expected_spill_t_per_year: float
    tanker_collisions_per_year: float = Field(description="With an oil tanker, striking or struck.")
    spill_probability_given_collision: float
    expected_spill_t_per_collision: float
    intervals: dict[str, Interval] = Field(description="For the figures above, by field name.")
    envelopes: dict[str, Envelope] = Field(description="For the same figures.")
    spill_classes: list[SpillClass] = Field(description="Collisions without a spill have no class.")
    change_by_controls: RiskChange | None = Field(
        None, description="With controls: the change from the same study without them."
    )
    traffic: TrafficSummary
    grid: Grid = Field(description="Where the counted encounters were.")
    network_id: str | None = Field(description="Query it under /networks. Null without a server.")


def interval(draws: Floats) -> tuple[float, float]:
    low, high = np.quantile(draws, INTERVAL_SHARES)
    return float(low), float(high)


def envelope(alternatives: Floats) -> tuple[float, float]:
    return float(alternatives.min()), float(alternatives.max())


def spill_classes(study: OilSpillStudy) -> list[SpillClass]:
    risk, draws = study.risk, study.draws
    upper_edges_t = [*SPILL_T.edges[1:-1], None]
    return [
        SpillClass(
            min_t=SPILL_T.edges[index],
            max_t=max_t,
            mean_t=risk.class_means_t[index],
            annual_probability=risk.annual_probability[index],
            annual_probability_interval=interval(draws.annual_probability[:, index]),
            annual_probability_monte_carlo_error=study.annual_probability_error[index],
            annual_probability_envelope=envelope(study.alternatives.annual_probability[..., index]),
            annual_exceedance_probability=risk.annual_exceedance[index],
            annual_exceedance_interval=interval(draws.annual_exceedance[:, index]),
            probability_given_collision=risk.given_collision[index],
            probability_given_collision_interval=interval(draws.given_collision[:, index]),
        )
        for index, max_t in enumerate(upper_edges_t)
    ]
