"""`collision-outflow` and `collision-damage` beyond the paper's method."""

from itertools import product

import numpy as np
import pytest
from pydantic import ValidationError

from models.ships.tanker import estimate_tanker
from services.analyses.collision_damage import COLLISION_DAMAGE
from services.analyses.collision_outflow import COLLISION_OUTFLOW
from services.analyses.collision_outflow.result import Spread

physical = pytest.mark.parametrize("model", [None, "energy"])


def incident(length_m, breadth_m, struck_kn, mass_t, speed_kn, angle=90, place=0.5, bow=20, **more):
    return {
        "struck": {"length_m": length_m, "breadth_m": breadth_m, "speed_kn": struck_kn} | more,
        "striking": {"mass_t": mass_t, "speed_kn": speed_kn, "bow_half_angle_deg": bow},
        "impact_angle_deg": angle,
        "impact_location": place,
    }


BOAT = incident(333, 60, 12, 10, 10)
SLOW_COASTER = incident(244, 42, 14, 7000, 3.2)
AT_ANCHOR = incident(183, 32, 0, 50_000, 10)
SPEEDS_CANCEL = incident(183, 32, 6, 50_000, 12, angle=60)
WITHIN_THE_FIT = incident(230, 40, 10, 30_000, 9, angle=100)


@pytest.fixture
def outflow(bench):
    return lambda given, **method: bench.result(COLLISION_OUTFLOW, **given, **method)


@pytest.fixture
def damage(bench):
    def run(given, **method):
        struck, striking = given["struck"], given["striking"]
        tanker = estimate_tanker(length_m=struck["length_m"], breadth_m=struck["breadth_m"])
        inputs = {
            "striking_mass_t": striking["mass_t"],
            "struck_mass_t": tanker.laden_mass_t,
            "striking_speed_kn": striking["speed_kn"],
            "struck_speed_kn": struck["speed_kn"],
            "impact_angle_deg": given["impact_angle_deg"],
            "impact_location": given["impact_location"],
            "bow_half_angle_deg": striking["bow_half_angle_deg"],
            "struck_length_m": tanker.length_m,
            "struck_breadth_m": tanker.breadth_m,
        }
        return bench.result(COLLISION_DAMAGE, **inputs | method)

    return run


@pytest.mark.parametrize(
    ("given", "least", "most", "by_regression"),
    [(BOAT, 0, 0, 1), (SLOW_COASTER, 0, 0.1, 1), (AT_ANCHOR, 1, 1, 0), (SPEEDS_CANCEL, 1, 1, 0)],
)
def test_impacts_that_the_regression_gets_wrong(outflow, damage, given, least, most, by_regression):
    result = outflow(given)
    assert least <= result.spill_probability <= most
    assert least <= damage(given).inner_hull_breach_probability <= most
    assert [(model.name, model.weight) for model in result.damage_models] == [("energy", 1)]
    assert "regression" not in " ".join(result.warnings + damage(given).warnings)
    assert outflow(given, damage_model="regression").spill_probability == by_regression


def test_the_preset_has_the_figures_of_the_first_release(outflow):
    # From running 0.1.0.
    uncertain = {
        "struck": {"length_m": {"min": 145, "max": 260}, "filling": {"min": 0.5, "max": 1}}
    }
    result = outflow(uncertain, preset="published")
    assert (result.spill_probability, result.spill_t.mean) == pytest.approx(
        (0.51763916015625, 3234.6215286359657), rel=1e-12
    )
    assert result.escalation is None
    assert result.provenance.method is None
    by_name = outflow(uncertain, damage_model="regression")
    for name in ("damage_length_m", "penetration_m", "damage_aft_m", "damage_fore_m"):
        assert getattr(by_name, name) == getattr(result, name)


@physical
@pytest.mark.parametrize(("speed_kn", "angle"), [(0, 90), (12, 0), (12, 180)])
def test_no_energy_does_no_damage(outflow, damage, model, speed_kn, angle):
    given = incident(230, 40, 10, 30_000, speed_kn, angle)
    result, one = outflow(given, damage_model=model), damage(given, damage_model=model)
    assert (result.spill_probability, result.mean_bunker_spill_m3) == pytest.approx((0, 0))
    sizes_m = result.penetration_m.p95, result.damage_length_m.p95, *one.damage_length_range_m
    assert (*sizes_m, one.penetration_m) == pytest.approx([0] * 5, abs=1e-9)
    assert not result.unresolved
    assert not one.unresolved


@physical
@pytest.mark.parametrize("seed", range(3))
def test_a_faster_ship_never_does_less(outflow, damage, model, seed):
    low, high = [195, 2, 8000, 70, 0.25], [255, 15, 100_000, 150, 0.9]
    length_m, struck_kn, mass_t, angle, place = np.random.default_rng(seed).uniform(low, high)
    figures = []
    for speed_kn in (1, 3, 5, 7, 10, 14, 19, 25):
        given = incident(length_m, length_m / 6, struck_kn, mass_t, speed_kn, angle, place)
        result, one = outflow(given, damage_model=model), damage(given, damage_model=model)
        sizes_m = result.penetration_m.mean, result.damage_length_m.mean
        medians_m = one.penetration_m, one.damage_length_m
        figures.append((result.spill_probability, result.spill_t.mean, *sizes_m, *medians_m))
    assert np.all(np.diff(figures, axis=0) >= 0)


@pytest.mark.parametrize("model", [None, "energy", "statistical"])
def test_extreme_impacts_stay_within_the_ship_and_its_cargo(outflow, damage, model):
    for (length_m, breadth_m), mass_t, (angle, place, bow) in product(
        [(40, 8), (380, 62)], [10, 700_000], [(1, 0, 1), (90, 0.5, 90), (179, 1, 20)]
    ):
        given = incident(length_m, breadth_m, 60, mass_t, 60, angle, place, bow)
        result, one = outflow(given, damage_model=model), damage(given, damage_model=model)
        assert 0 <= result.damage_aft_m.p5 <= result.damage_fore_m.p95 <= length_m
        assert max(result.penetration_m.p95, one.penetration_range_m[1]) <= breadth_m
        assert 0 <= one.damage_aft_m <= one.damage_fore_m <= length_m
        assert one.damage_fore_m - one.damage_aft_m == pytest.approx(one.damage_length_m)
        most_t = max(result.spill_t.p95, result.escalation.whole_cargo_t)
        assert most_t <= result.tank_plan.deadweight_t + 1e-6
        for warnings in (result.warnings, one.warnings):
            assert ("60 to 350 m" in " ".join(warnings)) == (model != "statistical")


@pytest.mark.parametrize(
    "deadweight_t", [5000, 10_000, 35_000, 45_000, 50_000, 60_000, 80_000, 120_000, 250_000]
)
def test_nothing_jumps_between_size_classes(outflow, deadweight_t):
    def figures(factor):
        # At the aft end of the cargo, where the classes differ.
        given = incident(None, None, 8, 10_000, 7, place=0.19, deadweight_t=factor * deadweight_t)
        result = outflow(given)
        return result.spill_probability, result.spill_t.mean, result.mean_bunker_spill_m3

    assert figures(1.0001) == pytest.approx(figures(0.9999), rel=0.02, abs=0.001)


def test_unknown_tank_counts_give_the_weighed_mean_of_the_plans(outflow):
    result = outflow(AT_ANCHOR)
    weights = [plan.weight for plan in result.tank_plans]
    each = [
        outflow(AT_ANCHOR, tanks=plan.model_dump(exclude={"weight"})) for plan in result.tank_plans
    ]
    assert len(each) > 3
    assert sum(weights) == pytest.approx(1)
    assert all(len(one.tank_plans) == 1 for one in each)
    mean_t = np.dot(weights, [one.spill_t.mean for one in each])
    assert result.spill_t.mean == pytest.approx(mean_t, rel=0.005)
    assert result.tank_plan == each[0].tank_plan
    nearly = outflow(incident({"min": 182.9, "max": 183.1}, 32, 0, 50_000, 10))
    assert nearly.spill_t.mean == pytest.approx(mean_t, rel=0.03)


def test_escalation_is_in_the_totals_and_on_a_line_of_its_own(outflow):
    limits = {"class_limits_t": [100_000]}
    result = outflow(SLOW_COASTER, escalation={"share": 0.1}, **limits)
    without = outflow(SLOW_COASTER, escalation={"share": 0}, **limits)
    loss = result.escalation
    assert without.escalation is None
    assert loss.mean_spill_without_t == without.spill_t.mean
    assert loss.probability == pytest.approx(0.1 * without.spill_probability)
    assert loss.probability_range[0] < loss.probability < loss.probability_range[1]
    assert result.spill_classes[-1].probability == pytest.approx(loss.probability)
    assert without.spill_classes[-1].probability == 0
    mean_t = 0.9 * without.spill_t.mean + loss.probability * loss.whole_cargo_t
    assert result.spill_t.mean == pytest.approx(mean_t, rel=0.001)


@pytest.mark.parametrize("share", [0.03, 0.3, 1])
def test_percentiles_with_escalation_are_those_of_the_weighed_cases(share):
    random = np.random.default_rng(0)
    spill = random.uniform(0, 9, 999) * (random.random(999) < 0.7)
    cargo, lost = spill + random.uniform(0, 9, 999), share * (spill > 0)
    values, weights = np.append(spill, cargo), np.append(1 - lost, lost)
    percentiles = np.quantile(values, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf")
    spread = Spread.with_escalation(spill, cargo, share * (spill > 0))
    assert [spread.p5, spread.p50, spread.p95] == percentiles.tolist()
    assert spread.mean == pytest.approx(np.average(values, weights=weights))


def test_a_light_ship_spills_no_more_than_its_mass_leaves_for_cargo(outflow):
    result = outflow(AT_ANCHOR | {"struck": AT_ANCHOR["struck"] | {"mass_t": 20_000}})
    empty_t = estimate_tanker(length_m=183, breadth_m=32).light_mass_t
    assert result.escalation.whole_cargo_t == pytest.approx(20_000 - empty_t)
    assert "% full, all alike" in " ".join(result.warnings)


def test_both_analyses_give_the_same_damage_and_name_its_models(outflow, damage):
    result, one = outflow(WITHIN_THE_FIT), damage(WITHIN_THE_FIT)
    assert {model.name for model in one.damage_models} == {"energy", "regression"}
    assert [m.weight for m in one.damage_models] == pytest.approx(
        [m.weight for m in result.damage_models]
    )
    depth = result.penetration_m
    assert (one.penetration_m, *one.penetration_range_m) == pytest.approx(
        (depth.p50, depth.p5, depth.p95), rel=0.01
    )
    assert one.collision_energy_mj == pytest.approx(result.collision_energy_mj.mean)


def test_a_wider_double_hull_is_opened_less_often(damage):
    usual, wider = damage(SLOW_COASTER), damage(SLOW_COASTER, struck_double_hull_width_m=2.5)
    assert usual.double_hull_width_m == 2  # MARPOL's, from 30,000 dwt
    assert wider.inner_hull_breach_probability < usual.inner_hull_breach_probability
    with pytest.raises(ValidationError, match="under half"):
        damage(incident(100, 16, 0, 1000, 5), struck_double_hull_width_m=8)


@pytest.mark.parametrize("method", [{"preset": "published"}, {"damage_model": "regression"}])
def test_collision_damage_by_the_regression_is_that_of_the_first_release(bench, method):
    result = bench.result(COLLISION_DAMAGE, **COLLISION_DAMAGE.example, **method)
    figures = result.damage_length_m, result.penetration_m, result.damage_aft_m
    assert figures == pytest.approx(
        (13.441914861988934, 5.073804800001371, 72.42829947517205), rel=1e-12
    )
    assert result.penetration_range_m is None


def test_the_reports_name_the_models_and_the_loss_of_the_ship(outflow, damage):
    report = COLLISION_OUTFLOW.report(outflow(WITHIN_THE_FIT), None)
    for finding in (report.finding, COLLISION_DAMAGE.report(damage(WITHIN_THE_FIT), None).finding):
        assert "the energy that the hulls absorb" in finding
        assert "the regression" in finding
    assert "Chance of losing the ship" in repr(report)


@pytest.mark.parametrize(
    "name", ["striking_mass_t", "struck_mass_t", "struck_length_m", "struck_breadth_m"]
)
def test_a_size_next_to_zero_is_refused_or_answered(bench, name):
    with pytest.raises(ValidationError, match=f"(?s){name}.*too small for a ship"):
        COLLISION_DAMAGE.inputs(**COLLISION_DAMAGE.example | {name: 5e-324})
    result = bench.result(COLLISION_DAMAGE, **COLLISION_DAMAGE.example | {name: 1e-6})
    assert np.isfinite(result.penetration_m)
