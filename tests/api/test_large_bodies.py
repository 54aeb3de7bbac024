"""A large or wrong body gets a short answer."""

import json
import threading

import pytest
from fastapi.routing import iter_route_contexts
from pydantic import ValidationError

from api import json_body
from models.errors import InputError
from services.analyses.registry import ANALYSES
from services.contract import large_inputs
from services.contract.large_inputs import validated
from services.local.messages import message_of
from tests.workspaces import SquaresInputs

SQUARES = "/processes/squares/execution"
WORDS = ["one"] * 20_000
AREA = {"type": "Polygon", "coordinates": [[["24,5", "59,5"]] * 20_000]}
WRONG_AREA = {"ais": "sample", "area": AREA}


@pytest.mark.parametrize(
    ("path", "body", "told"),
    [
        ("/processes/encounters/execution", {"inputs": WRONG_AREA}, "coordinates.0.0.0: Input"),
        ("/scenarios", {"name": "A", "analysis": "encounters", "inputs": WRONG_AREA}, ".0.0.0: "),
        (SQUARES, {"inputs": {"numbers": [1, *WORDS]}}, "inputs.numbers.1: Input should be"),
        (SQUARES, {"inputs": {"numbers": WORDS[:500]}}, "; and 480 more"),
        (SQUARES, {"inputs": {f"x{n}": 1 for n in range(20_000)}}, "x0: There is no such field"),
        (SQUARES, {"inputs": {"numbers": [1], "x" * 10**5: 1}}, "x: There is no such field"),
        (SQUARES, {"inputs": {"numbers": [1], "ais": "x" * 10**5}}, "xxx"),
        (SQUARES, {"inputs": {"numbers": WORDS, "\ud800": 1}}, "inputs"),
        (SQUARES, WORDS, "body: Input should be"),
    ],
)
def test_a_refusal_is_short_and_names_the_first_fault(client, path, body, told):
    answer = client.post(
        path, content=json.dumps(body), headers={"Content-Type": "application/json"}
    )
    assert answer.status_code == 422 and len(answer.content) < 10_000
    assert told in answer.json()["detail"] and 1 <= len(answer.json()["errors"]) <= 20


def test_a_large_body_is_checked_once_and_off_the_event_loop(client, monkeypatch):
    threads = []

    def noting(*arguments):
        threads.append(threading.current_thread().name)
        return validated(*arguments)

    monkeypatch.setattr(json_body, "validated", noting)
    small = json.dumps({"inputs": {"numbers": {"value": [1, 2]}}})
    headers = {"Content-Type": "application/json", "Idempotency-Key": "same"}
    jobs = [client.post(SQUARES, content=small + " " * n, headers=headers) for n in (0, 10**5)]
    assert jobs[0].json()["jobID"] == jobs[1].json()["jobID"] and threads == ["large-bodies_0"]
    broken = client.post(SQUARES, content=small + " " * 10**5 + "}", headers=headers)
    assert "Not valid JSON" in broken.json()["detail"]


def test_every_route_with_a_json_body_reads_it_so(client):
    routes = [context.original_route for context in iter_route_contexts(client.app.routes)]
    with_body = [route for route in routes if getattr(route, "body_field", None)]
    assert len(with_body) > len(ANALYSES)
    assert [r.path for r in with_body if not isinstance(r, json_body.JsonBodyRoute)] == []


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=list(ANALYSES))
def test_stopping_early_changes_no_valid_input(analysis, monkeypatch):
    monkeypatch.setattr(large_inputs, "_MOST_VALUES_CHECKED_IN_FULL", -1)
    expected = analysis.inputs.model_validate(analysis.example)
    assert validated(analysis.inputs, analysis.example) == expected
    assert validated(analysis.inputs, analysis.example).model_fields_set == set(analysis.example)


def test_faults_are_not_gathered_from_a_large_input():
    for given, most in (({"numbers": WORDS}, 1), (dict.fromkeys(map(str, range(9_999))), 103)):
        with pytest.raises(ValidationError) as refusal:
            validated(SquaresInputs, given)
        assert refusal.value.error_count() <= most


def test_the_command_and_a_failed_job_say_as_little():
    with pytest.raises(ValidationError) as refusal:
        SquaresInputs(numbers=WORDS)
    message = message_of(refusal.value)
    assert message.count("numbers.") == 20 and message.endswith("; and 19,980 more")
    error = InputError(f"Sector '{'x' * 10**6}' is not valid.", field="y" * 10**6)
    assert len(str(error)) <= 4_000 and str(error).endswith("' is not valid.")
    assert len(error.field) <= 200
