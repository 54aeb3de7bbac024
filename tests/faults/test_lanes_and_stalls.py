"""Whose turn it is, and when waiting tasks mean that the workers have stalled."""

from datetime import timedelta

import pytest
from sqlalchemy import select, update

from services.analyses.registry import ANALYSES
from services.jobs.jobs import add_job, dismiss_job, job_status
from services.jobs.lanes import lane_of
from services.jobs.runner import run_next_task
from services.jobs.stalls import stall
from services.store.tables import JobRow, TaskRow, now
from tests.faults.test_takeover import claim_next
from tests.services.jobs.test_runner import submit
from tests.workspaces import SquaresInputs, run_waiting_tasks


def submit_short(workspace, *numbers):
    with workspace.database.writing() as session:
        inputs = SquaresInputs(numbers=list(numbers))
        return add_job(workspace, session, "squares", inputs, lane="short")[0].id


def backdate(workspace, column):
    with workspace.database.writing() as session:
        dated = update(column.class_).where(column.is_not(None))
        session.execute(dated.values({column: now() - timedelta(hours=1)}))


@pytest.mark.parametrize(
    ("analysis_id", "lane"),
    [("collision-outflow", "short"), ("outflow-over-time", "long"), ("encounters", "long")],
)
def test_only_what_a_request_could_answer_is_short(analysis_id, lane):
    analysis = ANALYSES[analysis_id]
    assert lane_of(analysis_id, analysis.inputs(**analysis.example)) == lane


def test_every_task_of_a_job_keeps_its_lane(open_workspace):
    workspace = open_workspace()
    submit_short(workspace, 1, 2)
    run_waiting_tasks(workspace)
    with workspace.database.reading() as session:
        assert list(session.scalars(select(TaskRow.lane))) == ["short"] * 6


def test_a_flood_of_short_jobs_does_not_hold_a_long_one(open_workspace):
    workspace = open_workspace()
    flood = [submit_short(workspace, number) for number in range(5)]
    backdate(workspace, JobRow.updated)
    long = submit(workspace, 7, 8)
    for _ in range(6):
        run_next_task(workspace)
    assert job_status(workspace, long).status == "successful"
    assert {job_status(workspace, job).status for job in flood} == {"accepted"}


def test_a_job_that_has_stood_still_goes_before_new_ones(workspace):
    large = submit(workspace, 7, 8)
    run_next_task(workspace)
    backdate(workspace, JobRow.updated)
    new = submit(workspace, 1)
    run_next_task(workspace)
    assert job_status(workspace, large).stages[0].done == 1
    run_next_task(workspace)
    assert job_status(workspace, new).status == "running"


def test_a_stall_is_neither_idleness_nor_a_backlog(workspace):
    assert stall(workspace) is None  # no worker, and no work
    first, _ = submit(workspace, 1), submit(workspace, 2)
    assert stall(workspace) is None
    backdate(workspace, TaskRow.sent)
    assert stall(workspace).startswith("Tasks have waited")
    claim_next(workspace)
    assert stall(workspace) is None  # a backlog behind a busy worker
    dismiss_job(workspace, first)
    run_next_task(workspace)
    backdate(workspace, JobRow.finished)
    backdate(workspace, TaskRow.sent)
    assert stall(workspace) is None  # between two tasks
    backdate(workspace, TaskRow.lease_expires)
    assert stall(workspace)


def test_a_busy_long_lane_does_not_hide_a_stalled_short_one(open_workspace):
    workspace = open_workspace()
    submit(workspace, 1)
    claim_next(workspace)
    submit_short(workspace, 2)
    backdate(workspace, TaskRow.sent)
    assert stall(workspace).startswith("Short tasks")
