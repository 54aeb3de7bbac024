"""The result of `outflow-over-time`."""

from pydantic import Field

from models.parameters import Strict
from services.analyses.collision_outflow.result import ShipLoss, Spread
from services.analyses.outflow_over_time.drift_hand_over import Release
from services.contract.analysis import Result
from services.ships.damage_models import DamageModelUsed


class OilInSea(Strict):
    """Given a breached cargo tank. Percentiles are taken at each time apart."""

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
    mean_share: float = Field(description="Of what the breached tanks, or a lost ship, held.")


class MeansAt(Strict):
    """Of the oil in the sea."""

    hours: float | None = Field(description="Since the collision. Null for the final outflow.")
    over_all_cases_t: float = Field(description="Those without a spill too.")
    given_spill_t: float
    if_ship_survives_t: float = Field(description="Given a spill that does not escalate.")
    if_ship_is_lost_t: float | None = Field(description="Given one that does. Null if none can.")


class CollisionFigures(Strict):
    spill_probability: float = Field(description="That a cargo tank with oil in it is breached.")
    means: list[MeansAt] = Field(description="At the times of `curve`, and in the end.")
    total_loss_t: Spread = Field(
        description="If the breached tanks lose all: `spill_t` of collision-outflow."
    )
    mean_total_loss_given_spill_t: float | None = Field(description="Null if no case spills.")
    escalation: ShipLoss | None = Field(description="Null where it is left out.")
    damage_models: list[DamageModelUsed] = Field(description="Those that had any weight.")
    cases: int
    followed_cases: int = Field(description="Of those that spill, evenly by size.")


class OutflowOverTimeResult(Result):
    outflow: list[OilInSea] = Field(description="At the six times of Goerlandt (2017).")
    curve: list[OilInSea] = Field(description="The same at finer steps over a week, for charts.")
    breached_content_m3: float = Field(description="The mean of what the breached tanks held.")
    tanker_shares: dict[str, float]
    release: Release | None = Field(description="For a drift model, if `hand_over` is given.")
    network_id: str | None = Field(
        description="Null for a known opening or a collision, or without a server."
    )
    collision: CollisionFigures | None = Field(None, description="If `collision` is given.")
