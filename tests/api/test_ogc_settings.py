"""What OGC API - Processes 1.0 asks beyond the defaults, and its mixed inputs."""

from itertools import combinations

import pytest
from fastapi.testclient import TestClient

from api.app import create_app
from services.analyses.registry import ANALYSES
from tests.api.test_ogc import DAMAGE, IMPACT, schemas_within
from tests.receiver import MADE_UP_SECRET
from tests.workspaces import run_waiting_tasks

ECHO = "/processes/echo/execution"


@pytest.fixture
def serve(open_workspace):
    return lambda **settings: TestClient(create_app(open_workspace(**settings)))


def rules_out(one, other):
    """Whether no value that fits `one` fits `other`."""
    if one["type"] != other["type"]:
        return {one["type"], other["type"]} != {"integer", "number"}
    for name in one.get("required", []):
        mine, theirs = one["properties"][name], other["properties"].get(name)
        if theirs is None and other.get("additionalProperties") is False:
            return True
        if theirs and "enum" in mine.keys() & theirs.keys():
            return not set(mine["enum"]) & set(theirs["enum"])
    return False


def test_no_value_fits_two_forms_of_a_mixed_input_or_output(client):
    mixed = 0
    for analysis_id in ANALYSES:
        process = client.get(f"/processes/{analysis_id}").json()
        for field in [*process["inputs"].values(), *process["outputs"].values()]:
            for schema in schemas_within(field["schema"]):
                assert "anyOf" not in schema
                for one, other in combinations(schema.get("oneOf", []), 2):
                    mixed += 1
                    assert rules_out(one, other) or rules_out(other, one), field["title"]
    assert mixed > 10


def test_an_outputs_format_may_have_every_member_of_the_standard(client):
    wanted = {"mediaType": "application/json", "encoding": "UTF-8", "schema": {"type": "number"}}
    body = {"inputs": IMPACT, "outputs": {"penetration_m": {"format": wanted}}}
    assert client.post(DAMAGE, json=body).json()["penetration_m"] > 0


def test_echo_is_offered_only_on_request(client, serve):
    assert client.post(ECHO, json={"inputs": {}}).status_code == 404
    assert client.get("/processes/echo").status_code == 404
    echoing = serve(ogc_echo=True)
    assert [p["id"] for p in echoing.get("/processes").json()["processes"]] == [*ANALYSES, "echo"]
    scenario = {"name": "A", "analysis": "echo", "inputs": {}}
    assert echoing.post("/scenarios", json=scenario).status_code == 422


def test_echo_answers_the_requests_of_the_standards_test_suite(serve, open_workspace):
    client = serve(ogc_echo=True, ogc_strict=True)
    name, first = next(iter(client.get("/processes/echo").json()["inputs"].items()))
    assert first["schema"]["type"] == "string" and "format" not in first["schema"]
    body = {"inputs": {name: "teststring"}, "outputs": {name: {"transmissionMode": "value"}}}
    assert client.post(ECHO, json=body).json() == "teststring"
    assert client.post(ECHO, json={}).headers["Content-Type"].startswith("multipart/related")
    body["inputs"] |= {"pause": 0.01, "numbers": [1, 2, 3]}
    job = client.post(ECHO, json=body, headers={"Prefer": "respond-async"}).headers["Location"]
    assert client.get(f"{job}/results").json()["type"].endswith("result-not-ready")
    run_waiting_tasks(open_workspace())  # a worker needs no setting
    assert client.get(f"{job}/results").json() == "teststring"
    assert client.get(f"{job}/results/numbers").json() == [1, 2, 3]
    assert client.get(f"{job}/report").status_code == 200


def test_a_strict_server_claims_a_class_only_where_it_holds(serve):
    def claimed(**settings):
        urls = serve(**settings).get("/conformance").json()["conformsTo"]
        return {url.rpartition("/")[2] for url in urls}

    five = {"core", "ogc-process-description", "json", "job-list", "dismiss"}
    hooks = {"callback_hosts": "hooks.test", "callback_secret": MADE_UP_SECRET}
    assert claimed() == five | {"callback"} and claimed(ogc_strict=True) == five
    assert claimed(ogc_strict=True, **hooks) == five | {"callback"}


@pytest.mark.parametrize("is_strict", [False, True])
def test_a_strict_server_waits_for_all_that_lists_sync_execute(serve, monkeypatch, is_strict):
    waited = []

    async def wait_for(request, workspace, job, seconds):
        waited.append(seconds)
        return job

    monkeypatch.setattr("api.execution._wait_for", wait_for)
    body = {"inputs": ANALYSES["outflow-over-time"].example}
    serve(ogc_strict=is_strict).post("/processes/outflow-over-time/execution", json=body)
    assert waited == [120] * is_strict
