"""Oil outflow in time through an opening in both skins of a double side.

The model of Goerlandt (2017), §2.4, derived here from first principles, as the equations of
Tavakoli et al. (2011) are not printed there. A vented cargo tank, an empty L-shaped ballast space
and the sea exchange oil and water through two equal rectangular openings. In each space oil lies on
water. The ship keeps its draught and stays upright, and the sea is calm.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import model_validator

from models.arrays import Floats, Numbers
from models.parameters import Strict, published
from models.ships.tanker import Tanker
from models.stopping import stoppable

PUBLISHED_HOURS = (0.25, 0.5, 1.0, 2.0, 5.0)  # Goerlandt 2017, §4.1
FINAL_S = 3e7  # about a year, by when the last exchange has died away
# Of each step, in the levels. Above the kernel's laminar head, steps would chatter at equilibrium.
TOLERANCE_M = 4e-4

_CASES_AT_ONCE = 500  # between check points
_TABLE_5 = "Goerlandt 2017, Table 5"


class Flow(Strict):
    """The sea, the tank's filling and the openings."""

    sea_density_kg_m3: float = published(1025.0, "Of the sea.", source=_TABLE_5, ge=990, le=1100)
    discharge_coefficient: float = published(0.6, "Of both openings.", source=_TABLE_5, gt=0, le=1)
    gravity_m_s2: float = published(9.81, "Gravity.", source=_TABLE_5, ge=9.7, le=9.9)
    filling: float = published(
        0.98, "Of the cargo tank.", source="Goerlandt & Montewka 2015, B.1.4", gt=0, le=1
    )

    def check_floats(self, oil_density_kg_m3: float, field: str) -> None:
        if oil_density_kg_m3 > self.sea_density_kg_m3 - 1:
            raise ValueError(
                f"{field} is too high: the model holds only for oil that floats, of at most "
                f"{self.sea_density_kg_m3 - 1:g} kg/m³ in this sea"
            )


class Hydraulics(Flow):
    """The oil, the sea, the tank's filling and the openings."""

    oil_density_kg_m3: float = published(860.0, "It must float.", source=_TABLE_5, ge=500)

    @model_validator(mode="after")
    def _oil_floats(self) -> Self:
        self.check_floats(self.oil_density_kg_m3, "oil_density_kg_m3")
        return self


@dataclass(frozen=True)
class BreachedTanks:
    """One cargo tank each, with the ballast space beside and below it. The fields broadcast."""

    length_m: Numbers
    breadth_m: Numbers
    side_width_m: Numbers
    floor_m: Numbers  # the height of the double bottom; like all heights, above the keel
    deck_m: Numbers
    ship_breadth_m: Numbers  # the ballast space runs to the centre line
    draught_m: Numbers
    opening_length_m: Numbers  # an opening is cut off at the tank's limits
    opening_bottom_m: Numbers
    opening_top_m: Numbers


def opening_edges_m(
    centre_m: Numbers, height_m: Numbers, floor_m: Numbers
) -> tuple[Floats, Floats]:
    """The paper has every damage breach the tank, so a centre below its floor is raised to that."""
    centre_m = np.maximum(centre_m, floor_m)
    return np.asarray(centre_m - height_m / 2), np.asarray(centre_m + height_m / 2)


def grown_with_depth(
    edges_m: tuple[Floats, Floats], penetration_m: Floats, tanker: Tanker, side_width_m: float
) -> tuple[Floats, Floats]:
    """Assumed: a bow that reaches the centre line has opened the side from keel to deck."""
    share = np.interp(penetration_m, (side_width_m, tanker.breadth_m / 2), (0, 1))
    bottom_m, top_m = edges_m
    return (
        bottom_m - share * np.maximum(bottom_m, 0),
        top_m + share * np.maximum(tanker.depth_m - top_m, 0),
    )


def kernel_cases(tanks: BreachedTanks, hydraulics: Hydraulics) -> Floats:
    """[..., column], in the order of the kernel's columns."""
    area_m2 = tanks.length_m * tanks.breadth_m
    opening_length_m = np.minimum(tanks.opening_length_m, tanks.length_m)
    columns = (
        area_m2,
        tanks.length_m * tanks.side_width_m,
        tanks.length_m * tanks.ship_breadth_m / 2,
        tanks.floor_m,
        tanks.deck_m,
        tanks.draught_m,
        hydraulics.filling * area_m2 * (tanks.deck_m - tanks.floor_m),
        np.maximum(tanks.opening_bottom_m, tanks.floor_m),
        np.minimum(tanks.opening_top_m, tanks.deck_m),
        hydraulics.discharge_coefficient * opening_length_m * np.sqrt(2 * hydraulics.gravity_m_s2),
        hydraulics.oil_density_kg_m3 / hydraulics.sea_density_kg_m3,
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=float)


def oil_in_sea_m3(
    tanks: BreachedTanks, hydraulics: Hydraulics, times_s: Floats, tolerance_m: float = TOLERANCE_M
) -> Floats:
    """[..., time] at the rising `times_s`. Give FINAL_S for the final outflow."""
    from models.outflow import two_tank_kernel as kernel

    cases = kernel_cases(tanks, hydraulics)
    rows = cases.reshape(-1, cases.shape[-1])
    times_s = np.asarray(times_s, dtype=float)
    blocks = stoppable(np.array_split(rows, len(rows) // _CASES_AT_ONCE + 1))
    states = np.concatenate([kernel.integrate(block, times_s, tolerance_m) for block in blocks])
    if np.isnan(states).any():
        raise ArithmeticError("The outflow could not be integrated.")
    cargo_m3 = rows[:, kernel.OIL, None]
    lost_m3 = np.clip(cargo_m3 - states[..., 0] - states[..., 2], 0, cargo_m3)
    # No oil comes back; this removes ripples of the size of the tolerance.
    return np.maximum.accumulate(lost_m3, axis=-1).reshape(*cases.shape[:-1], -1)
