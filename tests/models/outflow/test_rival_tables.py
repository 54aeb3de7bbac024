"""The spill tables of the rival damage models, against plain sampling through their interface."""

import numpy as np
import pytest

from models.damage.rivals import QUANTILES, DamageModels, StruckHull
from models.damage.van_de_wiel_2011 import DamageRegression, Impacts
from models.networks.classes import Classes
from models.outflow.breached_tanks import breached_bunker_tanks, breached_cargo_tanks
from models.outflow.escalation import WEIGHTS, Escalation
from models.outflow.spill_tables import ImpactClasses, SpillTableTask, build_spill_table
from models.ships.bunker_tanks import BunkerDesign, bunker_layouts
from models.ships.tank_layout import TankDesign, ballast_mass_t, lay_out_tanks
from models.ships.tank_plans import fleet_with_plans, usual_plans
from models.ships.tanker import estimate_tanker
from models.studies.oil_spill.states import SPILL_T

BOTH = ("tanks_along", "tanks_across")
TANKER = estimate_tanker(length_m=230)
# Where the regression has much weight, and where it has none.
IMPACTS = ImpactClasses(
    striking_mass_t=Classes((500, 10_000, 40_000)),
    bow_half_angles_deg=(17.0, 38.0),
    striking_speed_kn=Classes((6, 14)),
    angle_deg=Classes((20, 80, 140)),
    struck_speed_kn=Classes((6, 14)),
    location=Classes((0, 0.3, 0.9)),
)


def table_of(models):
    ship = (TANKER,), TankDesign(), BunkerDesign(), DamageRegression(), 0.9
    return build_spill_table(SpillTableTask(*ship, IMPACTS, SPILL_T, 2048, (1,), damage=models))


def plain_tonnes(models, count=20_000):
    """The mean spill and its standard error for each parent state, with any bulkhead giving way."""
    random = np.random.default_rng(0)
    layout = lay_out_tanks(TANKER, TankDesign())
    options = bunker_layouts(TANKER, layout, BunkerDesign())
    hull = StruckHull(TANKER.length_m, TANKER.breadth_m, layout.longitudinal_bulkheads_m[0])
    mean, error = np.empty((2, *IMPACTS.shape))
    for state in np.ndindex(IMPACTS.shape):
        loading, mass, bow, striking, angle, struck, location = state

        def drawn(classes, index):
            return classes.sample(np.full(count, index), random)

        statistical = models.damage_model == "statistical"
        impacts = Impacts(
            drawn(IMPACTS.striking_mass_t, mass),
            ballast_mass_t(TANKER, layout, 0.9) if loading else TANKER.laden_mass_t,
            drawn(IMPACTS.striking_speed_kn, striking),
            drawn(IMPACTS.struck_speed_kn, struck),
            drawn(IMPACTS.angle_deg, angle),
            random.random(count) if statistical else drawn(IMPACTS.location, location),
            IMPACTS.bow_half_angles_deg[bow],
        )
        damage = models.draw_damage(impacts, hull, random.random((QUANTILES, count))).damage
        cargo_m3 = (breached_cargo_tanks(damage, layout) * layout.cargo_m3).sum(axis=(1, 2))
        fuel_m3 = np.mean([breached_bunker_tanks(damage, t) @ t.volume_m3 for t in options], axis=0)
        spill_t = 0.9 * (fuel_m3 + (loading == 0) * cargo_m3)
        mean[state], error[state] = spill_t.mean(), spill_t.std() / np.sqrt(count)
    return mean, error


@pytest.mark.parametrize("name", [None, "energy", "statistical"])
def test_the_kernel_agrees_with_plain_sampling(name):
    models = DamageModels(damage_model=name, regression_weight=1)
    expected, error = plain_tonnes(models)
    found = table_of(models)["tonnes"][0].sum(axis=-1)
    assert np.all(np.abs(found - expected) <= 5 * error + 3)
    assert found.sum() == pytest.approx(expected.sum(), rel=0.01)


def test_the_default_holds_the_energy_model_too_and_differs_from_it():
    both, alone = (table_of(DamageModels(damage_model=name)) for name in (None, "energy"))
    np.testing.assert_allclose(both["energy_tonnes"], alone["tonnes"], rtol=1e-5)
    assert np.abs(both["tonnes"] - alone["tonnes"]).sum(axis=-1).max() > 100
    assert both["lost_tonnes"].sum() == pytest.approx(TANKER.deadweight_t, rel=0.1)


def test_usual_plans_go_by_size_without_a_jump():
    def chances(deadweight_t):
        plans = usual_plans(estimate_tanker(deadweight_t=deadweight_t), TankDesign(), BOTH)
        return {(ship.tanks_along, ship.tanks_across): chance for ship, chance in plans}

    assert {across for _, across in chances(300_000)} == {3}
    assert sum(c for (_, across), c in chances(30_000).items() if across == 2) == pytest.approx(
        0.93
    )
    for deadweight_t in np.geomspace(1000, 400_000, 200):
        one, other = chances(deadweight_t), chances(1.001 * deadweight_t)
        assert sum(one.values()) == pytest.approx(1)
        assert all(abs(one.get(plan, 0) - other.get(plan, 0)) < 0.01 for plan in one | other)


@pytest.mark.parametrize(
    ("given", "spread"),
    [({}, BOTH), ({"tanks_across": 2}, BOTH[:1]), ({"tanks_along": 6, "tanks_across": 2}, ())],
)
def test_counts_that_are_given_are_kept_also_when_resolved_inputs_run_again(given, spread):
    design = TankDesign(**given)
    assert design.open_counts == TankDesign(**design.model_dump()).open_counts == spread
    for ship, _ in usual_plans(TANKER, design, spread):
        assert all(getattr(ship, count) == value for count, value in given.items())


def test_a_large_fleet_shares_its_plans_out_without_growing():
    tankers = [estimate_tanker(deadweight_t=t) for t in np.linspace(80_000, 120_000, 300)]
    ships, weights = fleet_with_plans(tankers, None, TankDesign(), BOTH)
    assert len(ships) <= 300
    expected = np.mean(
        [
            sum(
                chance
                for ship, chance in usual_plans(t, TankDesign(), BOTH)
                if ship.tanks_across == 1
            )
            for t in tankers
        ]
    )
    assert np.dot(weights, [s.tanks_across == 1 for s in ships]) == pytest.approx(
        expected, abs=0.005
    )
    assert np.dot(weights, [s.deadweight_t for s in ships]) == pytest.approx(100_000, rel=0.01)


@pytest.mark.parametrize("share", [0, 0.03, 0.6, 1])
def test_the_shares_of_escalation_are_probabilities_with_the_given_mean(share):
    shares = Escalation(share=share).shares
    assert np.dot(shares, WEIGHTS) == pytest.approx(share)
    assert 0 <= shares[0] <= shares[1] <= shares[2] <= 1
