import io
import json

import polars as pl
import pytest
from pydantic import ValidationError

from models.errors import InputError
from services.analyses.traffic_simulation import TRAFFIC_SIMULATION
from services.analyses.traffic_simulation.inputs import TrafficSimulationInputs
from services.files.import_reports import read_report
from services.local.context import LocalContext

SIZE = {"length_m": 180, "breadth_m": 30, "speed_kn": 12, "speed_deviation_kn": 1}


def lane(per_year=9_000):
    stream = {"ship_type": "tanker", "departures_per_year": per_year, "sizes": [SIZE]}
    properties = {"name": "Main lane", "lateral_deviation_m": 300, "streams": [stream]}
    return {
        "features": [{"geometry": {"coordinates": [[3, 55], [3.4, 55]]}, "properties": properties}]
    }


def execute(client, process, **inputs):
    return client.post(f"/processes/{process}/execution", json={"inputs": inputs})


@pytest.mark.parametrize(
    ("traffic", "words"),
    [
        (lane(-1), "Main lane"),
        ({"ais": "sample", "grouping_nm": 0}, "traffic.grouping_nm"),
        ({"ships": "register"}, "traffic.ais"),
        (7, "GeoJSON routes"),
        ("", "GeoJSON routes"),
    ],
)
def test_a_fault_is_reported_once(traffic, words):
    with pytest.raises(ValidationError, match=words) as raised:
        TrafficSimulationInputs(traffic=traffic)
    assert raised.value.error_count() == 1


@pytest.mark.parametrize(
    ("traffic", "field"),
    [
        ({"ais": "/etc/data.csv"}, "inputs.simulation.traffic.ais"),
        ("sample", "inputs.simulation.traffic"),
    ],
)
def test_nested_references_are_checked_at_submission(client, traffic, field):
    refused = execute(client, "oil-spill-risk", ais="sample", simulation={"traffic": traffic})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, field)


def test_an_uploaded_model_stays_while_a_nested_input_needs_it(client):
    created = client.post("/datasets?kind=traffic", content=json.dumps(lane()).encode("utf-16"))
    assert created.json()["report"]["routes"] == ["Main lane"]
    execute(client, "oil-spill-risk", ais="sample", simulation={"traffic": created.json()["id"]})
    assert client.delete(created.headers["Location"]).status_code == 409
    assert client.get(created.headers["Location"] + "/csv").status_code == 404
    refused = client.post("/datasets?kind=traffic", content=json.dumps(lane(-1)))
    assert "Main lane" in refused.json()["detail"]


def test_exported_ais_is_one_made_up_dataset_with_a_file(client):
    inputs = {"traffic": lane(), "years": 1, "ais_export": {"days": 2, "first_day": 32}}
    jobs = [execute(client, "traffic-simulation", **inputs) for _ in range(2)]
    client.work()
    references = {client.get(job.headers["Location"] + "/results").json()["ais"] for job in jobs}
    [dataset] = client.get("/datasets").json()["datasets"]
    assert references == {dataset["id"]}
    assert dataset["report"]["made_up"]
    assert dataset["report"]["first_time"].startswith("2007-02-01")
    rows = pl.read_csv(
        io.BytesIO(client.get(f"/datasets/{dataset['id']}/csv").content), skip_rows=1
    )
    assert len(rows) == dataset["report"]["positions_kept"]
    assert rows["time_utc"].is_sorted()
    assert client.delete(f"/datasets/{dataset['id']}").status_code == 204


def test_without_a_server_the_ais_goes_to_the_out_folder(tmp_path):
    (tmp_path / "lane.geojson").write_text(json.dumps(lane()))
    inputs = TrafficSimulationInputs(traffic="lane.geojson", years=1, ais_export={"days": 10})
    with LocalContext(tmp_path, lambda *_: None, tmp_path) as context:
        report = read_report(context.dataset(TRAFFIC_SIMULATION.run(inputs, context).ais, "ais"))
    assert report.made_up
    assert not report.rejected
    assert report.vessels < 9_000 * 10 / 365 / 4  # ships come back
    with (
        LocalContext(tmp_path, lambda *_: None) as context,
        pytest.raises(InputError, match="--out"),
    ):
        TRAFFIC_SIMULATION.run(inputs, context)
