"""The part of the rival damage models that the spill kernel's cases share."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats
from models.damage import regression_weight as validity
from models.damage.pedersen_zhang_1998 import Body, closing_m_s
from models.damage.rivals import ANY_LENGTH_M, DamageModels, deviations
from models.damage.van_de_wiel_2011 import Impacts
from models.networks.tables import even_quantiles
from models.outflow.spill_kernel import Blows
from models.units import M_S_PER_KN

_DEVIATIONS = deviations(even_quantiles(1024))  # a look-up spares the inverse normal
_BY_POINT = [f for f in Blows._fields if f not in ("friction", "bow_tangent", "spare_energy_log2")]


def blows_of(
    models: DamageModels, impacts: Impacts, hull_m: Floats, quantiles: Sequence[Floats]
) -> Blows:
    """The point is the last axis of `impacts`, after the loading, mass or location. The bows are
    only their classes.
    """
    mass_t = np.maximum(impacts.striking_mass_t, 1e-6)
    motion = impacts.striking_speed_kn, impacts.struck_speed_kn, impacts.angle_deg
    striking = Body(mass_t, ANY_LENGTH_M, ANY_LENGTH_M, impacts.striking_speed_kn)
    struck = Body(np.asarray(impacts.struck_mass_t)[:, 0], hull_m[0], hull_m[1], 0.0)
    resistance = models.crushing.resistance(
        hull_m[0], hull_m[2], mass_t, impacts.bow_half_angle_deg
    )
    drawn = _DEVIATIONS[(np.array(quantiles) * len(_DEVIATIONS)).astype(np.int64)]
    angle = np.radians(impacts.angle_deg)

    weight, location_validity = np.empty((0, 0, 0)), np.empty((0, 0))
    if models.damage_model is None and validity.ramp(hull_m[0], validity.STRUCK_LENGTH_M).any():
        of_motion = models.regression_weight * validity.validity_of_motion(*motion)
        if of_motion.any():
            of_ships = validity.validity_of_ships(hull_m[0], mass_t, impacts.struck_mass_t)
            weight = np.ascontiguousarray(of_motion * of_ships)
            location_validity = validity.ramp(impacts.location, validity.LOCATION)
    return Blows(
        closing_m_s=np.array([*closing_m_s(*motion), M_S_PER_KN * impacts.struck_speed_kn]),
        striking_mobility=np.array(models.energy.bow_mobility(striking, impacts.angle_deg)),
        struck_mobility=np.array(models.energy.mobility(struck)),
        hull_m=hull_m,
        friction=float(models.energy.friction),
        resistance=np.array(
            [resistance.side_mj_m, resistance.bow_breadth_m, resistance.side_share]
        ),
        steel_mj_m2=resistance.steel_mj_m2,
        cotangent=np.cos(angle) / np.maximum(np.sin(angle), 1e-9),
        bow_tangent=resistance.bow_tangent,
        scatter=np.exp(
            np.vstack([models.crushing.scatter * drawn, models.regression_scatter * drawn])
        ),
        weight=weight,
        location_validity=location_validity,
        spare_energy_log2=np.array(validity.SPARE_ENERGY_LOG2, dtype=float),
    )


def blows_at(blows: Blows, points: slice) -> Blows:
    """As copies, because the kernel is compiled for whole arrays."""
    return blows._replace(**{name: getattr(blows, name)[..., points].copy() for name in _BY_POINT})
