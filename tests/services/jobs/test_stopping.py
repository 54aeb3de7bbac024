"""A job that is dismissed or fails stops soon, and leaves nothing of its own."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from models.stopping import Stopped, carrying_checks, check_point, checking
from services.analyses.registry import ANALYSES
from services.contract.analysis import Analysis
from services.datasets import produced
from services.jobs import heartbeat, runner, tasks
from services.jobs.jobs import dismiss_job, job_status, submit_job
from services.jobs.recovery import recover
from services.jobs.runner import run_next_task
from services.networks.stored import store_network
from services.store.bulk import BulkStore
from services.store.tables import DatasetRow, NetworkRow, TaskRow
from services.traffic import ais_export
from tests.api.test_datasets import made_up_ais
from tests.ftp_store import ftp_store
from tests.workspaces import (
    RAIN,
    REFUSED,
    SQUARES,
    SquaresInputs,
    SquaresResult,
    run_waiting_tasks,
)

NOTHING = ([], [], [])


def write_ais(path):
    path.write_bytes(made_up_ais(230000001))


def export_and_square(inputs, context):
    context.store_ais("Made up", write_ais)
    return SQUARES.run(inputs, context)


@pytest.fixture(autouse=True)
def maker(monkeypatch):
    """An analysis that makes a dataset, a network and chunks."""
    made = Analysis("maker", "Maker", "A toy.", SquaresInputs, SquaresResult, export_and_square, {})
    monkeypatch.setitem(ANALYSES, "maker", made)
    monkeypatch.setattr(heartbeat, "_LOOK_SECONDS", 0.01)


def start(workspace, *numbers):
    return submit_job(workspace, "maker", SquaresInputs(numbers=list(numbers))).job_id


def stored(workspace):
    with workspace.database.reading() as session:
        ids = [*session.scalars(select(DatasetRow.id)), *session.scalars(select(NetworkRow.id))]
    return ids, workspace.bulk.keys(), list(workspace.bulk.scratches.glob("*"))


def wait_until_noticed():
    """Without passing on the news, so that the work goes on to its own next check point."""
    for _ in range(3_000):
        try:
            check_point()
        except Stopped:
            return
        time.sleep(0.01)
    pytest.fail("The worker never noticed.")


def test_checks_reach_other_threads_and_end_with_their_block():
    def stop():
        raise Stopped

    with ThreadPoolExecutor(1) as pool, checking(stop), pytest.raises(Stopped):
        pool.submit(carrying_checks(check_point)).result()
    check_point()


def test_a_dismissed_ais_export_writes_no_further_day(open_workspace, monkeypatch):
    workspace, days = open_workspace(), []
    analysis = ANALYSES["traffic-simulation"]
    export = {"years": 1, "ais_export": {"days": 60, "interval_s": 60}}
    inputs = analysis.inputs.model_validate(analysis.example | export)
    job_id = submit_job(workspace, analysis.id, inputs).job_id
    positions_at = ais_export.positions_at

    def dismiss_on_the_second_day(*arguments):
        days.append(1)
        if len(days) == 2:
            dismiss_job(workspace, job_id)
            wait_until_noticed()
        return positions_at(*arguments)

    monkeypatch.setattr(ais_export, "positions_at", dismiss_on_the_second_day)
    run_waiting_tasks(workspace)
    assert len(days) == 2
    assert stored(workspace) == NOTHING


@pytest.mark.parametrize(
    ("workspace", "noticed"), [("sqlite", True), ("postgresql", False)], indirect=["workspace"]
)
def test_nothing_stays_whenever_the_dismissal_falls(workspace, monkeypatch, noticed):
    """After each write to the store in turn, and just before the job would succeed."""
    place, finish_job, left = BulkStore._place, tasks.finish_job, []
    if not noticed:
        monkeypatch.setattr(heartbeat, "_LOOK_SECONDS", 60)

    def step():
        if left and left.pop() == 0:
            dismiss_job(workspace, job_id)
            recover(workspace)  # another process clears up while the worker goes on
            if noticed:
                wait_until_noticed()

    monkeypatch.setattr(BulkStore, "_place", lambda *given: (place(*given), step()))
    monkeypatch.setattr(tasks, "finish_job", lambda *given: (step(), finish_job(*given)))
    for moment in range(100):
        job_id, left[:] = start(workspace, 2), range(moment + 1)
        run_waiting_tasks(workspace)
        if job_status(workspace, job_id).status == "successful":
            break
        assert stored(workspace) == NOTHING, moment
    assert 6 < moment < 99


def test_a_failed_job_leaves_nothing(workspace):
    job_id = start(workspace, 2, REFUSED)
    run_waiting_tasks(workspace)
    assert job_status(workspace, job_id).status == "failed"
    assert stored(workspace) == NOTHING


def test_recovery_clears_up_for_a_worker_that_was_killed(workspace, monkeypatch):
    job_id = start(workspace, 2)
    monkeypatch.setattr(produced, "add_dataset", lambda *_, **__: sys.exit())
    with pytest.raises(SystemExit):
        run_next_task(workspace)
    assert workspace.bulk.keys("produced")
    dismiss_job(workspace, job_id)
    recover(workspace)
    assert stored(workspace) == NOTHING


def test_what_another_job_made_too_stays(workspace):
    first, second = start(workspace, 2), start(workspace, 2)
    run_next_task(workspace)
    run_next_task(workspace)
    dismiss_job(workspace, first)
    recover(workspace)
    assert len(stored(workspace)[0]) == 2
    run_waiting_tasks(workspace)
    assert job_status(workspace, second).status == "successful"
    made = stored(workspace)

    start(workspace, 2, REFUSED)
    run_waiting_tasks(workspace)
    recover(workspace)
    assert stored(workspace) == made
    dismiss_job(workspace, second)  # this removes a result, and not what it made
    recover(workspace)
    assert stored(workspace)[:2] == (made[0], [key for key in made[1] if "chunks/" not in key])


def test_a_network_that_was_uploaded_meanwhile_stays(workspace):
    job_id = start(workspace, 2)
    run_next_task(workspace)
    network_id = store_network(workspace, RAIN)
    dismiss_job(workspace, job_id)
    recover(workspace)
    assert stored(workspace) == ([network_id], [f"networks/{network_id}.npz"], [])


def test_a_chunk_stops_when_its_lease_is_lost(open_workspace, monkeypatch):
    workspace, reached = open_workspace(), []

    def lose_the_lease(*_):
        tasks.hand_back(workspace, runner.worker_name())
        wait_until_noticed()
        check_point()
        reached.append("the end")

    monkeypatch.setattr(runner.Stage, "compute", lose_the_lease)
    job_id = start(workspace, 3)
    run_next_task(workspace)
    run_next_task(workspace)
    with workspace.database.reading() as session:
        assert session.scalars(select(TaskRow.state).filter_by(chunk_index=0)).all() == ["waiting"]
    assert (reached, job_status(workspace, job_id).status) == ([], "running")
    assert len(stored(workspace)[0]) == 2


def test_a_copy_to_a_remote_store_stops_within_the_file(open_workspace, tmp_path):
    file, blocks = tmp_path / "large", []
    file.write_bytes(bytes(30_000_000))

    def stop_at_the_third():
        blocks.append(1)
        if len(blocks) >= 3:
            raise Stopped

    with ftp_store(tmp_path / "ftp") as url:
        bulk = open_workspace(store_url=url).bulk
        with checking(stop_at_the_third), pytest.raises(Stopped):
            bulk.write_file("produced/a/large", file)
        assert (len(blocks), bulk.keys()) == (3, [])
