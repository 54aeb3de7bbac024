import math
from pathlib import Path

import numpy as np
import pytest
from scipy.special import expit

from models.damage.pedersen_zhang_1998 import Body, RigidBodyImpact
from models.errors import InputError
from models.studies.chemical_spill.cargo import ChemicalCargo
from models.studies.chemical_spill.metamodel import Metamodels, Predictors, refit
from services.analyses.chemical_spill_risk import CHEMICAL_SPILL_RISK
from services.analyses.chemical_spill_risk.inputs import ChemicalSpillInputs
from services.local.context import LocalContext
from services.traffic.simulated import simulate_traffic

CAUSATION = 1e-4


def route(name, coordinates, ship_type, size, **properties):
    stream = {"ship_type": ship_type, "departures_per_year": 8000, "sizes": [size]}
    return {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": coordinates},
        "properties": {"name": name, "lateral_deviation_m": 100, "streams": [stream]} | properties,
    }


def crossing(deadweight_t=12_000, **tanker_route):
    """Made up: bulk carriers cross a lane of tankers square on, at the equator."""
    tanker = {"length_m": 130, "breadth_m": 20, "deadweight_t": deadweight_t, "speed_kn": 12}
    bulker = {"length_m": 180, "breadth_m": 28, "speed_kn": 5}
    routes = [
        route("tankers", [[9.97, 0], [10.03, 0]], "tanker", tanker, **tanker_route),
        route("bulkers", [[10, -0.03], [10, 0.03]], "bulk_carrier", bulker),
    ]
    causation = dict.fromkeys(("meeting", "crossing", "overtaking"), CAUSATION)
    return {"traffic": {"features": routes}, "years": 8, "causation": causation}


def run(inputs):
    with LocalContext(Path(), lambda *_: None) as context:
        return CHEMICAL_SPILL_RISK.run(ChemicalSpillInputs(**inputs), context)


def box(name, west, east, **cargo):
    ring = [[west, -1], [east, -1], [east, 1], [west, 1]]
    return {"name": name, "geometry": {"type": "Polygon", "coordinates": [ring]}, **cargo}


@pytest.fixture(scope="module")
def result():
    zones = [
        box("all", 9, 11, category_shares=[0.5, 0.5, 0, 0]),
        box("far", 20, 21, hazard_factor=1),
    ]
    approach = {"striking_length_m": 150, "striking_speed_kn": 14, "double_hull_width_m": 1.1}
    return run(
        crossing() | {"impact_model": "blind_navigator", "zones": zones, "approach": approach}
    )


def test_frequency_is_eq_1(result):
    with LocalContext(Path(), lambda *_: None) as context:
        struck = simulate_traffic(ChemicalSpillInputs(**crossing()), context).candidates.struck
    per_year = np.sum(struck.kind == "tanker") * CAUSATION / 8
    assert result.tanker_collisions_per_year == pytest.approx(per_year)
    assert result.chemical_tanker_collisions_per_year == pytest.approx(0.85 * per_year)
    assert result.collision_return_period_years == pytest.approx(1 / (0.85 * per_year))


def test_volume_agrees_with_an_integral_along_the_hull(result):
    place = (np.arange(20_000) + 0.5) / 20_000
    bulker = Body((180 / 6.6) ** (1 / 0.332), 180, 28, 5)
    tanker = Body(12_000 + 3 * 12_000**0.75, 130, 20, 12)
    energy_mj = RigidBodyImpact().energy(bulker, tanker, 90, place).perpendicular_mj
    depth_m = energy_mj / (13.743 * 1.1 - 10.567)
    aft_m = 26 + 9.1 * np.arange(10)[:, None]
    along = ((130 * place + 2.1 > aft_m) & (130 * place - 2.1 < aft_m + 9.1)).sum(axis=0)
    tanks = along * (1 * (depth_m > 1.1) + (depth_m > 10)) * (place < 0.9)
    collisions = result.chemical_tanker_collisions_per_year
    expected_m3 = collisions * tanks.mean() / 20 * 1.11 * 12_000 * 0.98
    assert result.expected_spill_m3_per_year == pytest.approx(expected_m3, rel=0.01)
    assert result.spill_probability_given_collision == pytest.approx(np.mean(tanks > 0), rel=0.01)


def test_cells_classes_and_zones_sum_to_the_totals(result):
    for name in ("spills_per_year", "expected_spill_m3_per_year", "hazard_weighted_m3_per_year"):
        cells = sum(cell.properties[name] for cell in result.grid.features)
        assert cells == pytest.approx(getattr(result, name))
    assert result.hazard_weighted_m3_per_year == pytest.approx(
        2.5 * result.expected_spill_m3_per_year
    )
    assert result.by_zone["far"].expected_spill_m3_per_year == 0
    none = math.prod(1 - volume.annual_probability for volume in result.spill_classes)
    assert result.annual_spill_probability == pytest.approx(1 - none)


def test_borrowed_trade_and_empty_zones_are_warned_of(result):
    warnings = " ".join(result.warnings)
    assert "The chemical trade is the Gulf of Finland's" in warnings
    assert "No chemical tanker is struck in far" in warnings


def test_metamodels_follow_tables_6_and_8(result):
    z = -1.9 + 0.006 * 150 - 1.888 * 1.1 + 0.075 * 14
    assert result.approach.with_location == pytest.approx(0.3 * expit(z) + 0.7 * expit(z + 2.936))
    table_8 = expit(2.053 - 2.803 * 1.1 + 0.058 * 14 + 0.004 * 150)
    assert result.approach.without_location == pytest.approx(table_8)


def test_a_refit_recovers_the_coefficients_that_made_the_cases():
    random, truth = np.random.default_rng(0), Metamodels().with_location
    columns = random.uniform([0.76, 5, 60], [1.5, 25, 300], (60_000, 3)).T
    cases = Predictors(*columns, 1.0 * (random.random(60_000) < 0.7))
    spills = random.random(60_000) < truth.spill_probability(cases)
    fit = refit(cases, spills, truth, seed=0)
    assert dict(fit.coefficients) == pytest.approx(dict(truth), rel=0.1)
    assert sum(count for name, count in fit.confusion if name != "accuracy") == 12_000
    assert fit.confusion.accuracy == pytest.approx(fit.published_confusion.accuracy, abs=0.005)
    assert refit(cases, np.zeros(60_000, bool), truth, seed=0) is None


def test_a_stated_kind_goes_before_the_size_table():
    kinds = np.array(["tanker", "tanker", "tanker", "chemical_tanker", "crude_tanker"])
    found = ChemicalCargo().probability(kinds, np.array([5e3, 15e3, 3e4, 3e4, 5e3]))
    assert found.tolist() == [0.72, 0.85, 0, 1, 0]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (crossing(carries_chemicals=False), "can carry chemicals"),
        (crossing(deadweight_t=21_000), "can carry chemicals"),
        (crossing() | {"cargo": {"route_factors": {"tanker": 1}}}, "no route 'tanker'"),
    ],
)
def test_no_chemical_traffic_is_an_error_not_a_zero(inputs, words):
    with pytest.raises(InputError, match=words):
        run(inputs | {"years": 1})


def test_own_multipliers_are_said_not_to_reach_the_published_zone():
    gulf = {"traffic": "gulf-of-finland", "years": 1, "cargo": {"multipliers": [30, 20, 10, 0]}}
    assert "keeps its published hazard factor" in " ".join(run(gulf).warnings)
    assert len(run(gulf | {"zones": []}).by_zone) == 1
