"""The result of `response-demand`."""

from pydantic import Field

from models.parameters import Strict
from services.analyses.oil_spill_risk.result import Envelope, Interval, Range
from services.analyses.response_demand.inputs import Hours
from services.contract.analysis import Result


class Exceedance(Strict):
    amount_t: float | None = Field(description="Null where it differs from time to time.")
    annual_probability: float = Field(description="That more than this is in the sea.")
    annual_probability_interval: Interval
    annual_probability_envelope: Envelope
    monte_carlo_error: float = Field(description="Of the outflow's sampling, given the study.")
    return_period_years: float | None = Field(description="Null if no sampled spill exceeds it.")
    annual_probability_range: Range | None = None


class RequiredCapacity(Strict):
    return_period_years: float
    capacity_t: float = Field(description="0 if even a spill of any size is rarer than that.")
    capacity_t_interval: Interval
    capacity_t_envelope: Envelope
    capacity_t_range: Range | None = None


class Demand(Strict):
    hours: Hours
    expected_t_per_year: float
    curve: list[Exceedance]
    required: list[RequiredCapacity]
    capacity: Exceedance | None = Field(description="Of your capacity at this time.")


class ResponseDemandResult(Result):
    by_time: list[Demand] = Field(description="With partial outflow (Goerlandt 2017).")
    total_loss: Demand = Field(
        description="With every breached tank lost (Goerlandt & Montewka 2015), against your last "
        "capacity."
    )
    capacity_exceeded: Exceedance | None = Field(description="At any time, with partial outflow.")
    annual_spill_probability: float = Field(description="Of a breached tank, as in oil-spill-risk.")
    tanker_collisions_per_year: float | None = Field(None, description="As in oil-spill-risk.")
    intervals: dict[str, Interval] = Field(
        default_factory=dict, description="For the two figures above, by field name."
    )
    ranges: dict[str, Range] = Field(default_factory=dict, description="For the same figures.")
