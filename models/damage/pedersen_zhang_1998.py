"""Collision energy by the planar rigid-body impact of Pedersen & Zhang (1998).

Derived here, as Sormunen et al. (2015) do not print it. The striking bow meets the struck side,
nothing rebounds, and the contact sticks unless that takes more than the friction allows.
"""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Numbers
from models.parameters import Strict, assumed
from models.units import M_S_PER_KN

_RECALLED = "As commonly quoted from Pedersen & Zhang (1998), not checked against it."


@dataclass(frozen=True)
class Body:
    mass_t: Numbers
    length_m: Numbers
    breadth_m: Numbers
    speed_kn: Numbers


@dataclass(frozen=True)
class CollisionEnergy:
    """What the hulls absorb, and the impulse on the struck ship: into it, and towards its bow."""

    perpendicular_mj: Floats
    tangential_mj: Floats
    perpendicular_impulse_mn_s: Floats
    tangential_impulse_mn_s: Floats
    # What the struck ship's own speed does along its side: it carries the bow with it, if the
    # friction allows. Unlike `tangential_mj`, the striking ship's speed cannot cancel it.
    dragging_mj: Floats | float = 0.0


def closing_m_s(
    striking_kn: Numbers, struck_kn: Numbers, angle_deg: Numbers
) -> tuple[Floats, Floats]:
    """Into the struck side, and along it towards its bow."""
    sin, cos = np.sin(np.radians(angle_deg)), np.cos(np.radians(angle_deg))
    return M_S_PER_KN * striking_kn * sin, M_S_PER_KN * (striking_kn * cos - struck_kn)


class RigidBodyImpact(Strict):
    """The outer dynamics of a collision."""

    surge_added_mass: float = assumed(0.05, f"Share of the mass. {_RECALLED}", ge=0, le=5)
    sway_added_mass: float = assumed(0.85, f"Share of the mass. {_RECALLED}", ge=0, le=5)
    yaw_added_inertia: float = assumed(0.21, f"Share of the inertia. {_RECALLED}", ge=0, le=5)
    gyration_radius_share: float = assumed(0.25, f"Of the length. {_RECALLED}", gt=0, le=0.5)
    friction: float = assumed(0.6, f"Between the hulls. {_RECALLED}", ge=0, le=1)

    def energy(
        self, striking: Body, struck: Body, angle_deg: Numbers, location: Numbers
    ) -> CollisionEnergy:
        """Axes: n into the struck side, t along it towards the bow."""
        closing_n, closing_t = closing_m_s(striking.speed_kn, struck.speed_kn, angle_deg)

        # How much the contact's closing speed falls for a unit impulse: w_nn, w_nt and w_tt.
        w_nn, w_tt, w_nt = self.bow_mobility(striking, angle_deg)
        surge, sway, yaw = self.mobility(struck)
        arm_n, arm_t = (location - 0.5) * struck.length_m, struck.breadth_m / 2
        w_nn = w_nn + sway + yaw * arm_n**2
        w_tt = w_tt + surge + yaw * arm_t**2
        w_nt = w_nt + yaw * arm_n * arm_t

        # The impulse that stops the contact, times the determinant.
        stick_n, stick_t = w_tt * closing_n - w_nt * closing_t, w_nn * closing_t - w_nt * closing_n
        sticks = np.abs(stick_t) < self.friction * stick_n
        ratio = np.where(
            sticks, stick_t / np.where(sticks, stick_n, 1), self.friction * np.sign(stick_t)
        )
        impulse_n = closing_n / (w_nn + ratio * w_nt)
        impulse_t = ratio * impulse_n
        sliding_after = closing_t - w_nt * impulse_n - w_tt * impulse_t
        own_m_s = M_S_PER_KN * struck.speed_kn
        dragging_mj = own_m_s * np.minimum(own_m_s / (2 * w_tt), self.friction * impulse_n)
        return CollisionEnergy(
            perpendicular_mj=impulse_n * closing_n / 2,
            tangential_mj=impulse_t * (closing_t + sliding_after) / 2,
            perpendicular_impulse_mn_s=impulse_n,
            tangential_impulse_mn_s=impulse_t,
            dragging_mj=dragging_mj,
        )

    def bow_mobility(self, striking: Body, angle_deg: Numbers) -> tuple[Floats, Floats, Floats]:
        """The striking ship's part of w_nn, w_tt and w_nt."""
        sin, cos = np.sin(np.radians(angle_deg)), np.cos(np.radians(angle_deg))
        surge, sway, yaw = self.mobility(striking)
        bow_sway = sway + yaw * (striking.length_m / 2) ** 2
        return (
            surge * sin**2 + bow_sway * cos**2,
            surge * cos**2 + bow_sway * sin**2,
            (surge - bow_sway) * sin * cos,
        )

    def mobility(self, ship: Body) -> tuple[Numbers, Numbers, Numbers]:
        """One over the mass in surge and sway, in kilotonnes, and over the inertia in yaw."""
        mass_kt = ship.mass_t / 1000
        inertia = mass_kt * (self.gyration_radius_share * ship.length_m) ** 2
        return (
            1 / (mass_kt * (1 + self.surge_added_mass)),
            1 / (mass_kt * (1 + self.sway_added_mass)),
            1 / (inertia * (1 + self.yaw_added_inertia)),
        )
