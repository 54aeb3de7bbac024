import json
import logging
import threading
from dataclasses import replace
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import text, update

from api.app import create_app
from services.logs import JsonLines
from services.operation import health
from services.store.database import Database
from services.store.mark import claim_store
from services.store.tables import JobRow, now
from tests.api.test_datasets import made_up_ais
from tests.servers import free_port
from tests.workspaces import REFUSED


def client_of(workspace):
    return TestClient(create_app(workspace), base_url="http://127.0.0.1")


def submit(client, *numbers, **headers):
    body = {"inputs": {"numbers": list(numbers)}}
    headers["Prefer"] = "respond-async"
    return client.post("/processes/squares/execution", json=body, headers=headers)


def scrape(client):
    return {
        (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
        for family in text_string_to_metric_families(client.get("/metrics").text)
        for sample in family.samples
    }


@pytest.fixture(autouse=True)
def patience_for_a_loaded_machine(monkeypatch):
    monkeypatch.setattr(health, "_PATIENCE_SECONDS", 120)


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.INFO, "api")
    caplog.set_level(logging.INFO, "services")
    caplog.handler.setFormatter(JsonLines())
    return lambda: [json.loads(line) for line in caplog.text.splitlines()]


def test_a_sound_installation_is_ready_and_its_probe_leaves_nothing(workspace, redis_url):
    claim_store(workspace)
    settings = workspace.settings.model_copy(update={"broker_url": f"{redis_url}/9"})
    answer = client_of(replace(workspace, settings=settings)).get("/health/ready")
    checks = dict.fromkeys(["database", "schema", "store", "broker"], "ok")
    assert (answer.status_code, answer.json()) == (200, {"ready": True, "checks": checks})
    assert workspace.bulk.keys() == []


def test_readiness_names_what_is_down_and_no_secret(open_workspace, log):
    nobody = f"user:hunter2@127.0.0.1:{free_port()}"
    workspace = open_workspace(broker_url=f"redis://{nobody}", store_url=f"ftp://{nobody}/files")
    answer = client_of(workspace).get("/health/ready")
    checks = {"database": "ok", "schema": "ok", "store": "failed", "broker": "failed"}
    assert (answer.status_code, answer.json()) == (503, {"ready": False, "checks": checks})

    upload = client_of(workspace).post("/datasets", content=made_up_ais(230000001))
    assert (upload.status_code, upload.json()["detail"]) == (503, "The file store cannot be used.")

    lost = workspace.settings.model_copy(update={"database_url": f"postgresql://{nobody}/x"})
    client = client_of(replace(workspace, database=Database(lost)))
    assert client.get("/health/ready").json()["checks"]["database"] == "failed"
    assert client.get("/health/live").status_code == 200
    assert "refused" in str(log()) and "hunter2" not in str(log())


@pytest.mark.parametrize(
    "change", ["DROP TABLE tasks", "UPDATE alembic_version SET version_num = 'later'"]
)
def test_a_schema_that_changed_is_not_ready(client, monkeypatch, change):
    claim_store(client.app.state.workspace)
    monkeypatch.setattr(health, "_FRESH_SECONDS", 0)
    assert client.get("/health/ready").status_code == 200
    with client.app.state.workspace.database.writing() as session:
        session.execute(text(change))
    checks = client.get("/health/ready").json()["checks"]
    assert checks == {"database": "ok", "schema": "failed", "store": "ok"}


def test_a_check_that_hangs_is_reported_and_not_piled_up(client, monkeypatch):
    claim_store(client.app.state.workspace)
    released, calls = threading.Event(), []
    bulk = client.app.state.workspace.bulk
    monkeypatch.setattr(bulk, "write", lambda *_: (calls.append(1), released.wait()))
    monkeypatch.setattr(health, "_PATIENCE_SECONDS", 0.2)
    monkeypatch.setattr(health, "_FRESH_SECONDS", 0)
    verdicts = [client.get("/health/ready").json()["checks"]["store"] for _ in range(2)]
    released.set()
    assert verdicts == ["no answer"] * 2 and len(calls) <= 1


def test_metrics_count_requests_by_template_and_jobs_by_state(client):
    urls = [submit(client, number).headers["Location"] for number in (2, REFUSED)]
    client.work()
    submit(client, 3)
    for url in [*urls, "/jobs/unknown", "/made/up/1", "/made/up/2"]:
        client.get(url)
    with client.app.state.workspace.database.writing() as session:
        session.execute(update(JobRow).values(updated=now() - timedelta(hours=1)))
    seen = scrape(client)
    assert seen["searisk_http_requests_total", "GET", "/jobs/{job_id}", "200"] == 2
    assert seen["searisk_http_requests_total", "GET", "/jobs/{job_id}", "404"] == 1
    assert seen["searisk_http_requests_total", "GET", "other", "404"] == 2
    assert seen["searisk_http_request_duration_seconds_count", "GET", "/jobs/{job_id}"] == 3
    states = ("accepted", "running", "successful", "failed", "dismissed")
    assert [seen["searisk_jobs", state] for state in states] == [1, 0, 1, 1, 0]
    assert (seen["searisk_tasks_waiting",], seen["searisk_tasks_running",]) == (1, 0)
    assert 3600 <= seen["searisk_oldest_waiting_task_age_seconds",] < 4200


def test_a_request_id_leads_to_the_job_and_its_steps(client, log):
    created = submit(client, 2, **{"X-Request-ID": "trace-7"})
    client.work()
    assert created.headers["X-Request-ID"] == "trace-7"
    (line,) = [line for line in log() if line.get("request_id") == "trace-7" and "status" in line]
    assert (line["status"], line["job_id"]) == (201, created.json()["jobID"])
    steps = [line for line in log() if line["logger"] == "services.jobs.runner"]
    assert steps and {step["job_id"] for step in steps} == {line["job_id"]}


@pytest.mark.parametrize("offered", ["", "two words", "x" * 129, "<b>"])
def test_an_unusable_request_id_is_replaced(client, offered):
    given = client.get("/jobs", headers={"X-Request-ID": offered}).headers["X-Request-ID"]
    assert len(given) == 32 and given.isalnum()


def test_a_crash_is_logged_under_the_id_that_the_caller_got(client, log, monkeypatch):
    monkeypatch.setattr(client.app.state.metrics, "exposition", lambda: 1 / 0)
    answer = client.get("/metrics")
    (crash,) = [line for line in log() if "ZeroDivisionError" in line.get("exception", "")]
    assert (answer.status_code, answer.headers["X-Request-ID"]) == (500, crash["request_id"])
