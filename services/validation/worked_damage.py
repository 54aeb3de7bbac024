"""One impact for each model that follows from the impact, worked out apart from the code."""

from collections.abc import Iterator

import numpy as np

from models.damage.rivals import QUANTILES, DamageModels, StruckHull
from models.damage.van_de_wiel_2011 import Impacts
from services.validation.bench import Bench
from services.validation.comparison import CLOSED_FORM, Comparison, Paper, within_percent

WORKED = Paper("collision-damage", "Worked impacts")
_MEDIAN = np.full(QUANTILES, 0.5)


def comparisons(bench: Bench) -> Iterator[Comparison]:
    fast = DamageModels(damage_model="regression").draw_damage(
        Impacts(15_000, 25_000, 22, 13, 90, 0.5, 23), StruckHull(150, 25, 1.5), _MEDIAN
    )
    heavy = DamageModels(damage_model="energy").draw_damage(
        Impacts(150_000, 120_000, 6, 0, 90, 0.5, 30), StruckHull(244, 42, 2), _MEDIAN
    )
    for place, quantity, worked, computed in (
        # Goerlandt & Montewka (2014), Eq. 14 to 21, in kilotonnes and knots.
        ("first", "Length by regression, m", 13.442, fast.damage.length_m),
        ("first", "Penetration by regression, m", 5.074, fast.damage.penetration_m),
        # Half the reduced mass of 1.05 x 150,000 t and 1.85 x 120,000 t, times the speed squared.
        ("second", "Energy absorbed, MJ", 438.9, heavy.energy.perpendicular_mj),
        # The root of 23.348 x + 2.1779 (x² - 4) = 438.9 x 150,000 / 150,500.
        ("second", "Median penetration by energy, m", 9.924, heavy.damage.penetration_m),
    ):
        yield WORKED.figure(
            place, quantity, worked, float(computed), within_percent(0.1), kind=CLOSED_FORM
        )
