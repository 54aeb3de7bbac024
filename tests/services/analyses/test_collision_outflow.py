import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from pydantic import ValidationError

from models.errors import InputError
from models.networks.inference import query
from models.studies.collision_outflow.learned_submodel import FORBIDDEN_ARCS, REQUIRED_ARCS
from services.analyses.collision_outflow import COLLISION_OUTFLOW
from services.validation.goerlandt_montewka_2014 import comparisons

EXAMPLE = Path(__file__).parents[3] / "examples/collision-outflow.yaml"
ROUTE = "/processes/collision-outflow/execution"
TANKER = {"length_m": 150, "breadth_m": 25, "depth_m": 13, "deadweight_t": 20_000}
KNOWN = {
    "struck": TANKER | {"mass_t": 25_000, "speed_kn": 13},
    "striking": {"mass_t": 15_000, "speed_kn": 22, "bow_half_angle_deg": 23},
    "impact_angle_deg": 90,
    "impact_location": 0.5,
}


@pytest.fixture
def run(bench):
    """The paper's method. test_collision_by_default.py has the default."""
    return lambda **inputs: bench.result(COLLISION_OUTFLOW, **{"preset": "published"} | inputs)


def test_a_known_impact_spills_the_tanks_worked_out_by_hand(run):
    # The damage spans 72.4 to 85.9 m; bulkheads stand at 36, 53.5, 71, 88.5 m and so on.
    result = run(**KNOWN)
    assert result.damage_length_m.mean == pytest.approx(13.442, abs=1e-3)
    assert result.penetration_m.mean == pytest.approx(5.074, abs=1e-3)
    tank_m3 = 17.5 * (25 - 2 * 1.5) / 2 * (13 - 25 / 15)
    assert result.spill_m3.p5 == pytest.approx(tank_m3)
    assert result.spill_t.mean == pytest.approx(0.9 * tank_m3)
    [tank] = [tank for tank in result.tank_plan.tanks if tank.breach_probability]
    assert (tank.along, tank.across, tank.aft_m, tank.near_m) == pytest.approx((3, 1, 71, 1.5))


def test_a_range_gives_the_average_of_its_values(run):
    ranged = run(**KNOWN | {"impact_location": {"min": 0.1, "max": 0.5}})
    places = 0.1 + 0.4 * (np.arange(50) + 0.5) / 50
    each = [run(**KNOWN | {"impact_location": place}).spill_t.mean for place in places]
    assert ranged.spill_t.mean == pytest.approx(np.mean(each), rel=0.05)


@pytest.mark.parametrize("across", [1, 2, 3])
def test_the_tanks_chances_add_up_to_the_mean_spill(run, across):
    result = run(struck=TANKER | {"tanks_across": across, "filling": 0.5})
    tanks = result.tank_plan.tanks
    assert result.spill_m3.mean == pytest.approx(
        sum(0.5 * tank.volume_m3 * tank.breach_probability for tank in tanks)
    )
    assert [tank.far_m - tank.near_m for tank in tanks] == pytest.approx([22 / across] * len(tanks))
    assert sum(c.probability for c in result.spill_classes[1:]) == result.spill_probability


@pytest.mark.parametrize("preset", ["published", None])
def test_the_stated_error_is_the_spread_between_seeds(run, preset):
    struck = {"length_m": {"mean": 180, "deviation": 20}}
    results = [run(struck=struck, seed=seed, preset=preset) for seed in range(10)]
    spread = np.std([result.spill_t.mean for result in results], ddof=1)
    stated = np.mean([result.monte_carlo_error["spill_t.mean"] for result in results])
    assert 0.5 < stated / spread < 2


def test_energy_stays_under_the_ships_own(run):
    kinetic_mj = 1.05 * (15 * 22**2 + 25 * 13**2) * 0.5144**2 / 2
    result = run(**KNOWN)
    assert 0 < result.perpendicular_energy_mj.mean < result.collision_energy_mj.mean < kinetic_mj


@pytest.mark.parametrize("preset", ["published", None])
def test_resolved_inputs_give_the_same_answer_again(run, preset):
    result = run(**yaml.safe_load(EXAMPLE.read_text()), preset=preset)
    assert run(**result.provenance.inputs) == result


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"struck": {"length_m": 45}}, "outside the fitted range"),
        ({"struck": {"length_m": 330}}, "longer than"),
        ({"striking": {"mass_t": 100}}, "far lighter"),
        ({"struck": TANKER | {"speed_kn": 0}}, "almost no speed"),
        ({"struck": TANKER | {"mass_t": 10_000}}, "more than the whole ship"),
        ({"striking": {}}, "size is unknown"),
        ({"struck": TANKER | {"draught_m": {"min": 9, "max": 14}}}, "were impossible"),
    ],
)
def test_warnings(run, change, words):
    assert words in " ".join(run(**KNOWN | change).warnings)
    assert words not in " ".join(run(**KNOWN).warnings)


@pytest.mark.parametrize(
    ("struck", "words"),
    [
        ({"draught_m": 14}, "not under the depth"),
        ({"draught_m": {"min": 13, "max": 15}}, "not under the depth"),
        ({"oil_density_kg_m3": 1400}, "must lie between"),
        ({"oil_density_kg_m3": 0.9}, "must lie between"),
        ({"mass_t": 250_000}, "cannot weigh"),
        ({"speed_kn": {"min": 9, "max": 3}}, "min must not be above"),
        ({"speed_kn": [3, 9]}, "give a number"),
    ],
)
def test_an_impossible_ship_is_refused(run, struck, words):
    with pytest.raises((InputError, ValidationError), match=words):
        run(struck=TANKER | struck)


def test_ships_are_looked_up_by_mmsi(run, tmp_path):
    register = tmp_path / "ships.csv"
    register.write_text(
        "mmsi,type,length,breadth\n230000001,product tanker,183,32\n230000002,passenger,190,29\n"
    )
    depth = {"depth_m": {"min": 17, "max": 19}}
    found = run(
        struck={"mmsi": 230000001, "ships": str(register)} | depth,
        striking={"mmsi": 230000002, "ships": str(register)},
    )
    typed = run(
        struck={"length_m": 183, "breadth_m": 32} | depth,
        striking={"kind": "passenger", "length_m": 190},
    )
    assert found.spill_t.mean == pytest.approx(typed.spill_t.mean, rel=0.005)
    assert found.collision_energy_mj == typed.collision_energy_mj
    assert len(found.provenance.datasets) == 1
    with pytest.raises(InputError, match="no ship with MMSI"):
        run(struck=TANKER, striking={"mmsi": 5, "ships": str(register)})


def test_the_scenarios_behave_as_the_paper_says_and_each_difference_has_a_cause(bench):
    rows = list(comparisons(bench))
    assert [row.status for row in rows if row.source.endswith("§7.2.3")] == ["agrees"] * 18
    assert not [row.quantity for row in rows if row.cause == "Not established."]


def test_the_network_keeps_its_constraints_and_the_mean_of_its_cases(bench, run):
    network = bench.network(COLLISION_OUTFLOW, **COLLISION_OUTFLOW.example, network={})
    arcs = {(parent, node.id) for node in network.nodes for parent in node.parents}
    assert arcs >= set(REQUIRED_ARCS)
    assert {arc for arc in arcs if arc in FORBIDDEN_ARCS} <= {
        ("impact_location", "penetration_m"),  # these two belong to the sampled submodel
        ("impact_location", "damage_length_m"),
    }
    assert query(network, ["tank_type"]).probabilities == pytest.approx(
        [0.02, 0.93, 0.05], abs=0.005
    )
    mean_t = query(network, ["oil_outflow_t"]).probabilities @ network["oil_outflow_t"].values
    direct = run(struck={"length_m": {"min": 115, "max": 190}})
    assert mean_t == pytest.approx(direct.spill_t.mean, rel=0.3)
    assert "made-up" in network.notes[0]


def test_http_answers_at_once_unless_the_network_is_wanted(client):
    inputs = yaml.safe_load(EXAMPLE.read_text())
    answer = client.post(ROUTE, json={"inputs": inputs})
    assert answer.status_code == 200
    assert answer.json()["network"] is None
    job = client.post(ROUTE, json={"inputs": inputs | {"network": {"cases_per_tanker": 100}}})
    assert job.status_code == 201
    client.work()
    result = client.get(f"/jobs/{job.json()['jobID']}/results").json()
    assert result["spill_t"] == answer.json()["spill_t"]
    assert "made-up fleet" in client.get(f"/networks/{result['network_id']}").text
    refusal = client.post(ROUTE, json={"inputs": {"struck": TANKER | {"draught_m": 14}}})
    assert refusal.status_code == 422
    assert "draught_m" in json.dumps(refusal.json())
