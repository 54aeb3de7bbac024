from pathlib import Path

import pytest
from pydantic import ValidationError

from models.errors import InputError
from models.ships.kinds import OIL_TANKERS
from services.analyses.oil_spill_risk import OIL_SPILL_RISK
from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.analyses.traffic_simulation import TRAFFIC_SIMULATION
from services.analyses.traffic_simulation.inputs import TrafficSimulationInputs
from services.local.context import LocalContext
from services.traffic.observed import TrafficInputs, observe_traffic
from services.traffic.simulated import SimulationInputs
from services.traffic.tanker_collisions import simulate_tanker_collisions


def crossing(first, second):
    def route(points, ship_type):
        size = {"length_m": 150, "breadth_m": 25, "speed_kn": 12}
        stream = {"ship_type": ship_type, "departures_per_year": 4_000, "sizes": [size]}
        properties = {"name": ship_type, "lateral_deviation_m": 200, "streams": [stream]}
        return {"geometry": {"coordinates": points}, "properties": properties}

    routes = [route([[-30.1, 45], [-29.9, 45]], first), route([[-30, 44.9], [-30, 45.1]], second)]
    return {"traffic": {"features": routes}, "years": 4}


def run(analysis, inputs):
    with LocalContext(Path(), lambda *_: None) as context:
        return analysis.run(inputs, context)


def study(simulation):
    return OilSpillInputs(ais="sample", simulation=simulation, min_samples_per_state=64)


def test_every_collision_with_an_oil_tanker_counts_once(bench):
    simulation = crossing("tanker", "cargo")
    simulated = run(TRAFFIC_SIMULATION, TrafficSimulationInputs(**simulation))
    result = OIL_SPILL_RISK.run(study(simulation), bench)
    rate, error = simulated.collisions_per_year, simulated.monte_carlo_error["collisions_per_year"]
    assert simulated.struck_tanker_collisions_per_year < 0.7 * rate
    assert result.tanker_collisions_per_year == pytest.approx(rate)
    per_collision_t = result.expected_spill_t_per_collision
    assert result.expected_spill_t_per_year == pytest.approx(rate * per_collision_t)
    assert result.monte_carlo_error["expected_spill_t_per_year"] == pytest.approx(
        error * per_collision_t, rel=0.02
    )
    low, high = result.intervals["annual_spill_probability"]
    assert (high - low) / result.annual_spill_probability > 3 * error / rate
    assert not any("accident statistics" in warning for warning in result.warnings)
    assert any("rest on a simulation" in warning for warning in result.warnings)
    assert not any("accident_statistics" in p.name for p in result.provenance.parameters)
    assert OilSpillInputs.model_validate(result.provenance.inputs).simulation.years == 4


def test_traffic_without_oil_tankers_is_refused():
    with pytest.raises(InputError, match="no oil tanker collides"):
        run(OIL_SPILL_RISK, study(crossing("gas_tanker", "cargo")))


@pytest.mark.parametrize("collisions_per_year", [0.22, 3])
def test_two_collision_frequencies_are_refused(collisions_per_year):
    with pytest.raises(ValidationError, match="not both"):
        OilSpillInputs(
            ais="sample",
            simulation={"traffic": "gulf-of-finland"},
            accident_statistics={"collisions_per_year": collisions_per_year},
        )


def test_traffic_derived_from_the_studys_data_takes_its_register_and_window(bench, tmp_path):
    def rate(study, source):
        simulation = SimulationInputs(traffic={"ais": "sample", **source}, years=2)
        inputs = TrafficInputs(ais="sample", **study)
        observed = observe_traffic(inputs, bench, [1])
        return simulate_tanker_collisions(simulation, inputs, observed, 50, bench).rate

    ships = observe_traffic(TrafficInputs(ais="sample"), bench, [1]).vessels
    tankers = ships.mmsi[ships.is_one_of(OIL_TANKERS)]
    (tmp_path / "ships.csv").write_text(
        "mmsi,type\n" + "".join(f"{n},LPG Tanker\n" for n in tankers[::2])
    )
    limits = {"ships": str(tmp_path / "ships.csv"), "last_days": 0.5, "min_speed_kn": 3}
    assert rate(limits, {}) == rate(limits, limits) != rate({}, {})
