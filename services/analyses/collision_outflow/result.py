"""What `collision-outflow` answers."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.parameters import Strict
from models.ships.tank_layout import TankLayout
from models.ships.tanker import Tanker
from services.contract.analysis import Result


class Spread(Strict):
    """Over all cases, those without a spill too."""

    mean: float
    p5: float
    p50: float
    p95: float

    @classmethod
    def of(cls, cases: Floats) -> Self:
        p5, p50, p95 = np.quantile(cases, [0.05, 0.5, 0.95], method="inverted_cdf").tolist()
        return cls(mean=float(cases.mean()), p5=p5, p50=p50, p95=p95)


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
    """Drawn for the tanker with the median of each particular."""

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


class NetworkAnswer(Strict):
    """The same incident in the network's classes, for comparison."""

    spill_probability: float
    mean_spill_t: float
    spill_classes: list[OutflowClass]
    largest_class_difference: float = Field(description="In probability, from the direct answer.")
    learned_parents: dict[str, tuple[str, ...]]


class CollisionOutflowResult(Result):
    spill_probability: float = Field(description="That cargo is spilled.")
    spill_t: Spread = Field(description="All cargo of the breached tanks.")
    spill_m3: Spread
    mean_spill_given_spill_t: float | None = Field(description="Null if no case spills.")
    spill_classes: list[OutflowClass]
    mean_bunker_spill_m3: float = Field(description="Fuel, besides the cargo. Layouts are assumed.")
    tank_plan: TankPlan
    damage_length_m: Spread
    penetration_m: Spread
    damage_aft_m: Spread = Field(description="Aft end of the damage, from the stern.")
    damage_fore_m: Spread = Field(description="Fore end of the damage, from the stern.")
    collision_energy_mj: Spread = Field(
        description="What the hulls absorb, by Pedersen & Zhang (1998). The spill does not use it."
    )
    perpendicular_energy_mj: Spread = Field(description="The part square to the struck side.")
    cases: int
    network: NetworkAnswer | None = Field(description="Null unless `network` is given.")
    network_id: str | None = Field(description="Null without `network`, or without a server.")
