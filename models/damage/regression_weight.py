"""How far the regression of van de Wiel & van Dorp (2011) is valid for an impact, from 0 to 1.

It is the product of the ramps below. Each is 0 outside its outer pair of values, 1 between the
inner pair, and straight in between. The outer limits of length, mass and speed are those of
Goerlandt & Montewka (2014), Tables 2 and 4. The rest are assumed.
"""

import numpy as np

from models.arrays import Floats, Numbers
from models.damage.van_de_wiel_2011 import Impacts, closing_speeds_kn

Ramp = tuple[float, float, float, float]
_NO_END = (1e9, 2e9)

STRUCK_LENGTH_M: Ramp = (190, 205, 246, 261)
STRIKING_MASS_T: Ramp = (-2, -1, 150_000, 200_000)
STRIKING_SPEED_KN: Ramp = (-2, -1, 14, 24)
STRUCK_SPEED_KN: Ramp = (-2, -1, 15, 18)
# It sums the two masses, so a light ship cuts as deep as a heavy one.
MASS_RATIO: Ramp = (0.05, 0.1, *_NO_END)
# Without speed along the hull its depth falls by half or more. From abaft the beam, a faster
# striking ship takes that speed away.
ALONG_HULL_KN: Ramp = (2, 8, *_NO_END)
ANGLE_DEG: Ramp = (70, 90, *_NO_END)
# It carries the damage forward, against the struck ship's motion, and so from the stern into cargo.
LOCATION: Ramp = (0.22, 0.32, *_NO_END)
# The energy square to the hull over what its depth takes, as a power of 2. Under 0 the damage
# cannot be done, and far above it the ship cannot be stopped so soon.
SPARE_ENERGY_LOG2: Ramp = (0, 1, 2, 5)


def ramp(value: Numbers, limits: Ramp) -> Floats:
    return np.asarray(np.interp(value, limits, (0, 1, 1, 0)))


def validity_of_ships(
    struck_length_m: Numbers, striking_mass_t: Numbers, struck_mass_t: Numbers
) -> Floats:
    return (
        ramp(struck_length_m, STRUCK_LENGTH_M)
        * ramp(striking_mass_t, STRIKING_MASS_T)
        * ramp(striking_mass_t / struck_mass_t, MASS_RATIO)
    )


def validity_of_motion(striking_kn: Numbers, struck_kn: Numbers, angle_deg: Numbers) -> Floats:
    _, along_kn = closing_speeds_kn(striking_kn, struck_kn, angle_deg)
    return (
        ramp(striking_kn, STRIKING_SPEED_KN)
        * ramp(struck_kn, STRUCK_SPEED_KN)
        * ramp(along_kn, ALONG_HULL_KN)
        * ramp(angle_deg, ANGLE_DEG)
    )


def regression_validity(
    impacts: Impacts, struck_length_m: Numbers, available_mj: Floats, needed_mj: Floats
) -> Floats:
    spare = np.log2(np.maximum(available_mj / needed_mj, 1e-9))
    return (
        validity_of_ships(struck_length_m, impacts.striking_mass_t, impacts.struck_mass_t)
        * validity_of_motion(impacts.striking_speed_kn, impacts.struck_speed_kn, impacts.angle_deg)
        * ramp(impacts.location, LOCATION)
        * ramp(spare, SPARE_ENERGY_LOG2)
    )
