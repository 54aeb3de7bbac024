"""The result of `outflow-over-time`."""

from pydantic import Field

from models.parameters import Strict
from services.analyses.outflow_over_time.drift_hand_over import Release
from services.contract.analysis import Result


class OilInSea(Strict):
    """Percentiles are taken at each time apart."""

    time: str
    hours: float | None = Field(description="Since the collision. Null for the final outflow.")
    mean_m3: float
    p5_m3: float
    p50_m3: float
    p95_m3: float
    mean_t: float
    p5_t: float
    p50_t: float
    p95_t: float
    mean_share: float = Field(description="Of what the breached tanks held.")


class OutflowOverTimeResult(Result):
    outflow: list[OilInSea] = Field(description="At the six times of Goerlandt (2017).")
    curve: list[OilInSea] = Field(description="The same at finer steps over a week, for charts.")
    breached_content_m3: float = Field(description="The mean of what the breached tanks held.")
    tanker_shares: dict[str, float]
    release: Release | None = Field(description="For a drift model, if `hand_over` is given.")
    network_id: str | None = Field(description="Null for a known opening, or without a server.")
