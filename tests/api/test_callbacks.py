import json

import pytest
from fastapi.testclient import TestClient
from standardwebhooks import Webhook

from api.app import create_app
from services.callbacks.delivery import deliver_due
from tests.receiver import MADE_UP_SECRET, receiving
from tests.workspaces import CRASHING, REFUSED, SquaresResult, run_waiting_tasks

SQUARES = "/processes/squares/execution"


@pytest.fixture
def service(open_workspace):
    with receiving() as receiver:
        workspace = open_workspace(callback_hosts=receiver.host, callback_secret=MADE_UP_SECRET)
        client = TestClient(create_app(workspace))
        names = ("successUri", "inProgressUri", "failedUri")
        client.subscriber = {name: f"http://{receiver.host}/{name}" for name in names}
        client.work = lambda: run_waiting_tasks(workspace)

        def delivered():
            deliver_due(workspace)
            webhook = Webhook(client.post("/callbacks/secret").json()["secret"])
            return sorted(
                (post.path, post.headers["webhook-id"], webhook.verify(post.body, post.headers))
                for post in receiver.received
            )

        client.delivered = delivered
        yield client


def run(service, number):
    body = {"inputs": {"numbers": [number]}, "subscriber": service.subscriber}
    job_id = service.post(SQUARES, json=body).json()["jobID"]
    service.work()
    return job_id


def test_a_subscriber_hears_of_the_start_and_gets_the_result(service):
    job_id = run(service, 3)
    started, ended = service.delivered()
    assert started[:2] == ("/inProgressUri", f"{job_id}-running")
    assert (started[2]["jobID"], started[2]["status"]) == (job_id, "running")
    result = service.get(f"/jobs/{job_id}/results").json()
    assert ended == ("/successUri", f"{job_id}-successful", result | {"jobID": job_id})
    typed = SquaresResult.model_validate(result)
    assert SquaresResult.model_validate_json(json.dumps(ended[2])) == typed
    listed = service.get("/callbacks", params={"job_id": job_id}).json()["callbacks"]
    assert [(c["state"], c["attempts"]) for c in listed] == [("delivered", 1)] * 2


@pytest.mark.parametrize("number", [REFUSED, CRASHING])
def test_a_failure_is_told_once_as_the_results_route_tells_it(service, number):
    job_id = run(service, number)
    (path, _, body), _ = service.delivered()
    problem = service.get(f"/jobs/{job_id}/results").json()
    assert (path, body["jobID"]) == ("/failedUri", job_id)
    assert all(body[name] == problem[name] for name in ("type", "status", "detail"))


def test_a_dismissed_result_is_not_sent(service):
    service.delete(f"/jobs/{run(service, 3)}")
    assert service.delivered() == []
    assert {c["state"] for c in service.get("/callbacks").json()["callbacks"]} == {"abandoned"}


def test_a_scenarios_run_takes_a_subscriber(service):
    new = {"name": "A", "analysis": "squares", "inputs": {"numbers": [2]}}
    url = service.post("/scenarios", json=new).headers["Location"]
    service.post(f"{url}/runs", json={"subscriber": service.subscriber})
    service.work()
    assert service.delivered()[1][2]["total_squared"] == 16


def test_callbacks_are_off_by_default(client):
    body = {"inputs": {"numbers": [1]}, "subscriber": {"successUri": "https://hooks.test/"}}
    assert client.post(SQUARES, json=body).json()["errors"][0]["field"] == "subscriber.successUri"
    assert client.get("/jobs").json()["total"] == 0
    assert client.post("/callbacks/secret").status_code == 409
