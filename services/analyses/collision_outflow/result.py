"""What `collision-outflow` answers."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import Field

from models.arrays import Bools, Floats
from models.outflow.escalation import Escalation
from models.parameters import Strict
from models.ships.tank_layout import TankLayout
from models.ships.tanker import Tanker
from services.contract.analysis import Result
from services.ships.damage_models import DamageModelUsed

_PERCENTILES = (0.05, 0.5, 0.95)


class Spread(Strict):
    """Over all cases, those without a spill too."""

    mean: float
    p5: float
    p50: float
    p95: float

    @classmethod
    def of(cls, cases: Floats) -> Self:
        p5, p50, p95 = np.quantile(cases, _PERCENTILES, method="inverted_cdf").tolist()
        return cls(mean=float(cases.mean()), p5=p5, p50=p50, p95=p95)

    @classmethod
    def with_escalation(cls, spill: Floats, cargo: Floats, loss_chance: Floats) -> Self:
        """Each case loses its cargo with its own chance."""
        if not loss_chance.any():
            return cls.of(spill)
        spills = spill > 0
        amounts = np.concatenate([[0], spill[spills], cargo[spills]])
        weights = np.concatenate([[np.sum(~spills)], 1 - loss_chance[spills], loss_chance[spills]])
        order = np.argsort(amounts)  # np.quantile with weights sorts far more slowly
        below = np.cumsum(weights[order]) / spill.size
        p5, p50, p95 = amounts[order[np.searchsorted(below, _PERCENTILES)]].tolist()
        return cls(mean=weights @ amounts / spill.size, p5=p5, p50=p50, p95=p95)


class OutflowClass(Strict):
    """Over `min_t`, up to and with `max_t`. The first class, from 0 to 0, is no spill."""

    min_t: float
    max_t: float | None
    probability: float


def outflow_classes(probabilities: Floats, limits_t: Sequence[float]) -> list[OutflowClass]:
    rows = zip([0, 0, *limits_t], [0, *limits_t, None], probabilities.tolist(), strict=True)
    return list(OutflowClass.from_rows(*rows))


class CargoTank(Strict):
    along: int = Field(description="1 is the aftmost.")
    across: int = Field(description="1 lies on the struck side.")
    aft_m: float = Field(description="From the stern.")
    fore_m: float = Field(description="From the stern.")
    near_m: float = Field(description="From the struck side.")
    far_m: float = Field(description="From the struck side.")
    volume_m3: float
    breach_probability: float


class TankPlan(Strict):
    """The likeliest plan, drawn for the tanker with the median of each particular."""

    length_m: float
    breadth_m: float
    deadweight_t: float
    tanks: list[CargoTank]


def tank_plan(tanker: Tanker, layout: TankLayout, chances: Floats) -> TankPlan:
    tanks = [
        CargoTank(
            along=along + 1,
            across=across + 1,
            aft_m=layout.transverse_bulkheads_m[along],
            fore_m=layout.transverse_bulkheads_m[along + 1],
            near_m=layout.longitudinal_bulkheads_m[across],
            far_m=layout.longitudinal_bulkheads_m[across + 1],
            volume_m3=layout.cargo_m3[across, along],
            breach_probability=chance,
        )
        for (across, along), chance in np.ndenumerate(chances)
    ]
    return TankPlan(
        length_m=tanker.length_m,
        breadth_m=tanker.breadth_m,
        deadweight_t=tanker.deadweight_t,
        tanks=tanks,
    )


class WeighedPlan(Strict):
    tanks_along: int
    tanks_across: int
    weight: float


class ShipLoss(Strict):
    """Fire or sinking with loss of the whole cargo. The spill's figures include it."""

    share: float = Field(description="Of the spills, those that end so. The default is assumed.")
    share_range: tuple[float, float] = Field(description="The low and the high share.")
    probability: float = Field(description="That the ship is lost.")
    probability_range: tuple[float, float] = Field(description="With the low and the high share.")
    whole_cargo_t: float = Field(description="What is then spilled: the mean over the cases.")
    mean_spill_without_t: float = Field(description="`spill_t.mean` if no ship were lost.")
    broken_in_two_probability: float = Field(
        0.0,
        description="That the bow cuts right through. It is in `probability`, beside the share.",
    )

    @classmethod
    def of(
        cls, escalation: Escalation, breach_t: Floats, cargo_t: Floats, is_cut_through: Bools
    ) -> Self:
        low, _, high = escalation.shares.tolist()
        broken = float(np.mean((breach_t > 0) & is_cut_through))
        whole = float(np.mean(breach_t > 0)) - broken
        return cls(
            share=escalation.share,
            share_range=(low, high),
            probability=broken + escalation.share * whole,
            broken_in_two_probability=broken,
            probability_range=(broken + low * whole, broken + high * whole),
            whole_cargo_t=float(cargo_t.mean()),
            mean_spill_without_t=float(breach_t.mean()),
        )


class NetworkAnswer(Strict):
    """The same incident in the network's classes, for comparison. It is the paper's method."""

    spill_probability: float
    mean_spill_t: float
    spill_classes: list[OutflowClass]
    largest_class_difference: float = Field(description="In probability, from the direct answer.")
    learned_parents: dict[str, tuple[str, ...]]


class CollisionOutflowResult(Result):
    spill_probability: float = Field(description="That cargo is spilled.")
    spill_t: Spread = Field(description="All cargo of the breached tanks, or of a lost ship.")
    spill_m3: Spread
    mean_spill_given_spill_t: float | None = Field(description="Null if no case spills.")
    spill_classes: list[OutflowClass]
    escalation: ShipLoss | None = Field(None, description="Null where it is left out.")
    mean_bunker_spill_m3: float = Field(description="Fuel, besides the cargo. Layouts are assumed.")
    tank_plan: TankPlan
    tank_plans: list[WeighedPlan] = Field(
        [], description="Those that the median tanker may have, the likeliest first."
    )
    damage_models: list[DamageModelUsed] = Field([], description="Those that had any weight.")
    damage_length_m: Spread
    penetration_m: Spread
    damage_aft_m: Spread = Field(description="Aft end of the damage, from the stern.")
    damage_fore_m: Spread = Field(description="Fore end of the damage, from the stern.")
    collision_energy_mj: Spread = Field(
        description="What the hulls absorb, by Pedersen & Zhang (1998)."
    )
    perpendicular_energy_mj: Spread = Field(description="The part square to the struck side.")
    cases: int
    network: NetworkAnswer | None = Field(description="Null unless `network` is given.")
    network_id: str | None = Field(description="Null without `network`, or without a server.")
