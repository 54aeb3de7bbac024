"""What physics asks of the default damage and of `energy`, over seeded random impacts."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import qmc

from models.damage.rivals import QUANTILES, DamageModels, StruckHull
from models.damage.van_de_wiel_2011 import DamageRegression, Impacts
from models.outflow.breached_tanks import breached_cargo_tanks
from models.ships.double_hull import side_width_m
from models.ships.tank_layout import TankDesign, lay_out_tanks
from models.ships.tanker import estimate_tanker
from models.studies.collision_outflow.incident import damage_of

SCATTER = qmc.Sobol(QUANTILES, rng=1).random(1024).T[:, None, :]
physical = pytest.mark.parametrize("model", [None, "energy"])


def collisions(count, seed=0):
    """[collision, 1]. Half are anything at all, and half lie where the regression can count."""
    random = np.random.default_rng(seed)

    def either(anything, near_the_fit):
        halves = [random.uniform(*limits, count // 2) for limits in (anything, near_the_fit)]
        return np.concatenate(halves)[:, None]

    tankers = [estimate_tanker(length_m=m) for m in either((60, 350), (190, 261)).ravel()]
    sizes = [(t.length_m, t.breadth_m, t.deadweight_t, t.laden_mass_t) for t in tankers]
    length_m, breadth_m, deadweight_t, mass_t = np.array(sizes).T[..., None]
    impacts = Impacts(
        striking_mass_t=10 ** either((1, 5.8), (3.7, 5.3)),
        struck_mass_t=mass_t,
        striking_speed_kn=either((0, 30), (4, 20)),
        struck_speed_kn=either((0, 20), (2, 18)),
        angle_deg=either((0, 180), (70, 170)),
        location=either((0, 1), (0.2, 1)),
        bow_half_angle_deg=either((5, 90), (15, 40)),
    )
    return tankers, impacts, StruckHull(length_m, breadth_m, side_width_m(deadweight_t))


def draw(model, impacts, hull):
    return DamageModels(damage_model=model).draw_damage(impacts, hull, SCATTER)


@physical
@pytest.mark.parametrize("change", [{"striking_speed_kn": 0}, {"angle_deg": 0}, {"angle_deg": 180}])
def test_no_energy_does_no_damage(model, change):
    _, impacts, hull = collisions(100)
    damage = draw(model, replace(impacts, **change), hull).damage
    assert damage.penetration_m.max() < 1e-9
    assert damage.length_m.max() < 1e-9


@physical
def test_the_damage_fits_in_the_ship(model):
    _, impacts, hull = collisions(400)
    damage = draw(model, impacts, hull).damage
    assert np.all((damage.penetration_m >= 0) & (damage.penetration_m <= hull.breadth_m))
    assert np.all((damage.aft_m >= 0) & (damage.aft_m <= damage.impact_m))
    assert np.all((damage.fore_m >= damage.impact_m) & (damage.fore_m <= hull.length_m))
    assert np.allclose(damage.fore_m - damage.aft_m, damage.length_m)


@physical
def test_more_energy_square_to_the_hull_never_gives_less(model):
    tankers, impacts, hull = collisions(60)
    layouts = [lay_out_tanks(tanker, TankDesign()) for tanker in tankers]
    figures, energies_mj, regression_weight = [], [], 0
    for speed_kn in np.linspace(0, 26, 27):
        drawn = draw(model, replace(impacts, striking_speed_kn=speed_kn), hull)
        damage = drawn.damage
        spill_m3 = np.array(
            [
                np.sum(breached_cargo_tanks(damage_of(damage, row), own) * own.cargo_m3, (1, 2))
                for row, own in enumerate(layouts)
            ]
        )
        figures.append(np.mean([damage.penetration_m, damage.length_m, spill_m3 > 0, spill_m3], -1))
        energies_mj.append(drawn.energy.perpendicular_mj)
        regression_weight = max(regression_weight, np.max(drawn.weights.get("regression", 0)))
    assert np.all(np.diff(energies_mj, axis=0) > 0)
    assert regression_weight == (0 if model else 0.5)
    most = np.maximum.accumulate(figures)
    fall = ((most - figures) / np.maximum(most, 1e-9)).max(axis=(0, 2))
    assert fall == pytest.approx([0] * 4, abs=1e-9)


@physical
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("bow_half_angle_deg", (17, 20, 23, 60)),
        ("striking_speed_kn", (2, 14, 24)),
        ("struck_speed_kn", (2, 8, 15, 18)),
        ("angle_deg", (20, 70, 90, 160)),
        ("location", (0.22, 0.32, 0.5)),
        ("striking_mass_t", (500, 10_000, 150_000, 200_000)),
        ("length_m", (190, 205, 246, 261)),
        ("breadth_m", (29.2, 50)),
        ("side_width_m", (1, 2)),
    ],
)
def test_a_small_change_across_any_limit_changes_little(model, name, values):
    _, impacts, hull = collisions(40)

    def means_m(value):
        changed = (replace(p, **{name: value}) if hasattr(p, name) else p for p in (impacts, hull))
        damage = draw(model, *changed).damage
        return np.mean([damage.penetration_m, damage.length_m], axis=-1)

    for value in values:
        assert means_m(1.0001 * value) == pytest.approx(means_m(0.9999 * value), 0.01, 0.001)


def test_the_regression_by_name_is_the_published_one():
    _, impacts, hull = collisions(40)
    published = DamageRegression().damage(impacts, hull.length_m, hull.breadth_m)
    damage = draw("regression", impacts, hull).damage
    for name, values in vars(published).items():
        assert np.all(getattr(damage, name) == values)
