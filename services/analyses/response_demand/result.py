"""The result of `response-demand`."""

from pydantic import Field

from models.parameters import Strict
from services.analyses.oil_spill_risk.result import Envelope, EscalationFigures, Interval, Range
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
    annual_probability_by_escalation: float = Field(
        0, description="The same from ships that burn or sink alone."
    )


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
    escalation_t_per_year: float = Field(
        0, description="The part of `expected_t_per_year` from ships that burn or sink."
    )


class LostShips(EscalationFigures):
    """Laden tankers that burn or sink, and lose their whole cargo. They are in every figure."""

    expected_spill_t_per_year_by_share: tuple[float, float] = Field(
        description="At the two ends of `share_range`."
    )
    start_hours: float = Field(description="When the rest of the cargo starts to leave. Assumed.")
    end_hours: float = Field(description="When it is all gone. Assumed.")


class ResponseDemandResult(Result):
    by_time: list[Demand] = Field(description="With partial outflow (Goerlandt 2017).")
    total_loss: Demand = Field(
        description="With every breached tank lost (Goerlandt & Montewka 2015), and any ship that "
        "burns or sinks, against your last capacity."
    )
    capacity_exceeded: Exceedance | None = Field(description="At any time, with partial outflow.")
    annual_spill_probability: float = Field(description="Of a breached tank, as in oil-spill-risk.")
    tanker_collisions_per_year: float | None = Field(None, description="As in oil-spill-risk.")
    intervals: dict[str, Interval] = Field(
        default_factory=dict, description="For the two figures above, by field name."
    )
    ranges: dict[str, Range] = Field(default_factory=dict, description="For the same figures.")
    escalation: LostShips | None = Field(None, description="Null where it is left out.")
