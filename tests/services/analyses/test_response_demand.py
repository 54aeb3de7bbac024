import numpy as np
import pytest

from models.damage.imo_2003 import SideDamageStatistics
from models.damage.rivals import DamageModels
from models.damage.van_de_wiel_2011 import DamageRegression
from models.networks.classes import Classes
from models.outflow.side_opening import Hydraulics
from models.outflow.spill_tables import ImpactClasses, SpillTableTask, build_spill_table
from models.ships.bunker_tanks import BunkerDesign
from models.ships.tank_layout import TankDesign, lay_out_tanks
from models.ships.tanker import estimate_tanker
from models.studies.oil_spill import states
from models.studies.oil_spill.response import OutflowTask, Spills, _breach
from services.analyses.oil_spill_risk import OIL_SPILL_RISK
from services.analyses.oil_spill_risk.change import compare_runs
from services.analyses.response_demand import RESPONSE_DEMAND
from services.analyses.response_demand.demand import SampledDemand
from services.analyses.response_demand.inputs import ResponseDemandInputs

STUDY = {"ais": "sample", "min_samples_per_state": 64}
BY_TIME = [{"hours": 1, "capacity_t": 2000}, {"hours": 24, "capacity_t": 10_000}]
IMPACTS = ImpactClasses(
    Classes((2e4, 8e4)), (17.0,), Classes((8, 16)), Classes((60, 120)), Classes((4, 14)),
    states.LOCATION,
)  # fmt: skip


@pytest.fixture(scope="module")
def demand(bench):
    return bench.result(RESPONSE_DEMAND, **STUDY, capacity_by_time=BY_TIME)


def test_total_loss_gives_back_the_area_study(bench, demand):
    study = bench.result(OIL_SPILL_RISK, **STUDY)
    curve = {point.amount_t: point for point in demand.total_loss.curve}
    for size in study.spill_classes[3:9]:
        point = curve[size.min_t]
        assert point.annual_probability == pytest.approx(size.annual_exceedance_probability)
        (low, high), of_study = point.annual_probability_interval, size.annual_exceedance_interval
        index = list(curve).index(size.min_t)
        if demand.resolves(f"total_loss.curve.{index}.annual_probability"):
            assert (low, high) == pytest.approx(of_study)
        else:  # its top is the bound at the end of the sample
            assert low == pytest.approx(of_study[0]) and high >= of_study[1]
    assert demand.resolves(f"total_loss.curve.{list(curve).index(10_000)}.annual_probability")
    of_any = study.envelopes["annual_spill_probability"]
    assert curve[0].annual_probability_envelope == pytest.approx(of_any)
    assert any(warning.startswith("The tank plan") for warning in demand.warnings[:3])
    # The tonnes within each class are sampled afresh, by the plain version of the kernel.
    expected_t = study.expected_spill_t_per_year
    assert demand.total_loss.expected_t_per_year == pytest.approx(expected_t, rel=0.02)


@pytest.mark.parametrize("model", [None, "regression", "energy", "statistical"])
def test_each_damage_model_loses_the_studys_tonnes_and_ships(bench, model):
    study = bench.result(OIL_SPILL_RISK, **STUDY, damage_model=model)
    demand = bench.result(RESPONSE_DEMAND, **STUDY, damage_model=model)
    total, final = demand.total_loss, demand.by_time[-1]
    lost_t = study.escalation.expected_spill_t_per_year
    assert (total.escalation_t_per_year, final.escalation_t_per_year) == pytest.approx([lost_t] * 2)
    afloat_t = study.expected_spill_t_per_year - lost_t
    assert total.expected_t_per_year - lost_t == pytest.approx(afloat_t, rel=0.02)
    curve = {point.amount_t: point.annual_probability for point in total.curve}
    for size in study.spill_classes:
        if size.min_t in curve:
            assert curve[size.min_t] == pytest.approx(size.annual_exceedance_probability)
    ships = -np.log1p(-total.curve[0].annual_probability_by_escalation)
    assert ships == pytest.approx(study.escalation.ships_lost_per_year)


@pytest.mark.parametrize("weights", [(1, 0, 0), (0, 1, 0), (0, 0, 1)])
def test_the_sampled_breaches_follow_the_weights_of_ah10(weights):
    tanker = estimate_tanker(deadweight_t=110_000)
    ships = SpillTableTask(
        (tanker,), TankDesign(), BunkerDesign(), DamageRegression(), 0.9, IMPACTS, states.SPILL_T,
        512, (0,), damage=DamageModels(),
    )  # fmt: skip
    chances = np.ones(IMPACTS.shape) / np.prod(IMPACTS.shape)
    task = OutflowTask(ships, chances, 0, Hydraulics(), SideDamageStatistics(), (1.0,), weights)
    layout = lay_out_tanks(tanker, ships.tanks)
    drawn_t = _breach(task, tanker, layout, 100_000, np.random.default_rng(0)).total_t
    table = build_spill_table(ships)[("", "energy_", "statistical_")[weights.index(1)] + "tonnes"]
    assert drawn_t.mean() == pytest.approx(table[0].sum(axis=-1).mean(), rel=0.02)


def test_a_lost_ship_leaks_by_its_breach_and_then_at_the_assumed_pace(bench, demand):
    slow = {"start_hours": 12, "duration_hours": 48}
    late = bench.result(RESPONSE_DEMAND, **STUDY, capacity_by_time=BY_TIME, cargo_loss=slow)
    *_, five_hours, day, final = (step.escalation_t_per_year for step in late.by_time)
    assert final == pytest.approx(demand.by_time[-1].escalation_t_per_year)
    assert five_hours < 0.2 * final
    assert day == pytest.approx(five_hours + (final - five_hours) / 4, rel=0.03)
    assert late.by_time[2].expected_t_per_year == demand.by_time[2].expected_t_per_year
    origins = {p.name: p.origin for p in demand.provenance.parameters}
    assert origins["cargo_loss.duration_hours"] == "assumed"


def test_the_tail_is_the_lost_ships_and_its_ranges_hold_their_share(bench, demand):
    afloat = bench.result(RESPONSE_DEMAND, **STUDY, escalation={"share": 0})
    assert afloat.escalation is None and not afloat.total_loss.escalation_t_per_year
    with_loss, without = (
        next(point for point in result.by_time[-1].curve if point.amount_t == 100_000)
        for result in (demand, afloat)
    )
    assert with_loss.annual_probability > 100 * without.annual_probability
    low, high = np.array(demand.escalation.share_range) / demand.escalation.share
    least, most = np.array(with_loss.annual_probability_envelope) / with_loss.annual_probability
    assert least < low and most > high


def test_the_sample_ends_where_one_lost_ship_is_left():
    tonnes = np.repeat([1e4, 2e4, 3e4, 4e4], 100)
    ship = np.repeat(np.arange(4), 100)
    spills = Spills(ship, ship, np.array([1, 2, 2, 1e-5])[ship], tonnes, tonnes[:, None], ship)
    assert spills.end_of_sample_t(tonnes, 10) == 20_000


def test_the_largest_cargo_is_resolved_until_an_unseen_ship_would_matter():
    tonnes, ship = np.full(300, 1e5), np.repeat(np.arange(3), 100)
    spills = Spills(ship, 0 * ship, np.full(300, 1e-6), tonnes, tonnes[:, None], ship)
    sampled = SampledDemand(spills, *[np.ones((1, 1))] * 3, 1e5, unseen_per_year=1e-5)
    assert [sampled.required(f"{t:g}", tonnes, t).capacity_t for t in (1e4, 1e6)] == [1e5, 1e5]
    marks = [mark.figure for mark in sampled.unresolved if mark.figure.endswith("capacity_t")]
    assert marks == ["1e+06.capacity_t"]


def test_demand_grows_with_time_and_stays_under_total_loss(demand):
    assert [step.hours for step in demand.by_time] == [0.25, 0.5, 1, 2, 5, 24, None]
    steps = [*demand.by_time, demand.total_loss]
    curves = np.array([[point.annual_probability for point in step.curve] for step in steps])
    assert np.all(np.diff(curves, axis=0) >= -1e-15)
    assert np.all(np.diff(curves, axis=1) <= 0)
    assert np.all(np.diff([step.expected_t_per_year for step in steps]) > 0)


def test_a_capacity_against_time_is_exceeded_if_it_is_at_any_time(demand):
    each = [step.capacity.annual_probability for step in demand.by_time if step.capacity]
    assert len(each) == 2
    assert max(each) <= demand.capacity_exceeded.annual_probability <= sum(each)
    assert demand.total_loss.capacity.amount_t == 10_000


def test_required_capacity_inverts_the_curve():
    tonnes = np.array([100.0, 1000, 5000])
    spills = Spills(
        np.arange(3), np.arange(3), np.array([0.1, 0.01, 0.001]), tonnes, tonnes[:, None]
    )
    assert [spills.amount_at(tonnes, years) for years in (5, 50, 500, 5000)] == [0, *tonnes]
    tenfold = np.array([[0.1] * 3, [1] * 3, [10] * 3])
    assert spills.amounts_at(tonnes, 500, tenfold, (0, 0.5, 1)) == [100, 1000, 5000]
    assert spills.annual_probability(tonnes > 100)[0] == pytest.approx(1 - np.exp(-0.011))


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"oil_density_kg_m3": 1050}, "oil that floats"),
        ({"capacity_t": 1, "capacity_by_time": BY_TIME}, "not both"),
        ({"capacity_by_time": BY_TIME * 2}, "twice"),
    ],
)
def test_a_question_without_an_answer_is_refused(inputs, words):
    with pytest.raises(ValueError, match=words):
        ResponseDemandInputs(**STUDY, **inputs)


def controlled(bench, preset=None, **controls):
    study = STUDY | ({"preset": preset} if preset else {})
    result = bench.result(OIL_SPILL_RISK, **study, controls=controls)
    return result, result.change_by_controls.figures


def test_a_comparison_names_data_that_grew_and_whose_each_warning_is(bench):
    before = bench.result(OIL_SPILL_RISK, **STUDY)
    after = before.model_copy(deep=True, update={"warnings": [before.warnings[0], "New."]})
    used = after.provenance.datasets
    used[0] = used[0].model_copy(update={"checksum": "after an append"})
    runs = compare_runs(before, after)
    assert runs.changed_inputs == ["ais"]
    only_before = [f"The baseline: {text}" for text in before.warnings[1:]]
    assert runs.warnings == [before.warnings[0], "This run: New.", *only_before]


def test_growth_squares_the_frequency_and_leaves_each_collision_alone(bench):
    result, figures = controlled(bench, traffic_growth=1.5, speed_limit_kn=60)
    assert figures["expected_spill_t_per_year"].relative_change == pytest.approx(1.25, rel=2e-3)
    assert figures["expected_spill_t_per_collision"].relative_change == pytest.approx(0, abs=2e-3)
    assert "not today's risk" in " ".join(result.warnings[:3])
    runs = compare_runs(bench.result(OIL_SPILL_RISK, **STUDY), result)
    assert (runs.common_random_numbers, runs.changed_inputs) == (True, ["controls"])
    pairs = zip(runs.spill_classes, result.change_by_controls.spill_classes, strict=True)
    assert all(a.annual_probability.change == b.annual_probability.change for a, b in pairs)


def test_a_speed_limit_lowers_the_spill_and_not_the_frequency(bench):
    result, figures = controlled(bench, "published", speed_limit_kn=12)
    change = figures["expected_spill_t_per_year"]
    assert change.interval[1] < 0
    assert result.tanker_collisions_per_year == pytest.approx(0.22 * 0.165 / 0.8)
    # On common random numbers the change is known far better than either figure.
    assert np.ptp(change.interval) < np.ptp(result.intervals["expected_spill_t_per_year"]) / 2


def test_smaller_tankers_with_wider_hulls_collide_more_and_spill_less(bench):
    result, figures = controlled(
        bench, "published", max_deadweight_t=50_000, min_double_hull_width_m=3
    )
    assert result.tanker_collisions_per_year > 1.2 * 0.22 * 0.165 / 0.8
    assert figures["spill_probability_given_collision"].change < 0
    # Four tanks of a 50,000 dwt ship and its bunkers hold under 20,000 t.
    large = result.change_by_controls.spill_classes[6].annual_probability
    assert (large.before > 0, large.after) == (True, 0)
