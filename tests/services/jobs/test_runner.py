from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from json import loads
from uuid import uuid4

import pytest
from sqlalchemy import update

from models.errors import InputError
from services.errors import GoneError, JobCrashedError, NoSuchJobError
from services.jobs import tasks
from services.jobs.jobs import dismiss_job, job_result_json, job_status, submit_job
from services.jobs.recovery import recover
from services.jobs.runner import run_task
from services.networks.stored import list_networks
from services.store.tables import TaskRow, now
from services.store.workspace import Paging
from tests.servers import free_port
from tests.workspaces import CRASHING, REFUSED, SquaresInputs, run_waiting_tasks, squared


def submit(workspace, *numbers):
    return submit_job(workspace, "squares", SquaresInputs(numbers=list(numbers))).job_id


def answer(workspace, job_id):
    return loads(job_result_json(workspace, job_id))["total_squared"]


def step(workspace):
    run_task(workspace, tasks.next_waiting_task(workspace))


def let_an_hour_pass(workspace):
    past = now() - timedelta(hours=1)
    with workspace.database.writing() as session:
        session.execute(update(TaskRow).values(lease_expires=past, sent=past))


def test_racing_workers_run_each_chunk_once_and_store_one_network(workspace):
    job_id = submit(workspace, *range(1, 21))
    step(workspace)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(run_waiting_tasks, [workspace] * 4))
    assert answer(workspace, job_id) == 2870**2
    assert sorted(squared) == [*range(1, 21), 2870]
    assert list_networks(workspace, Paging()).total == 1


def test_progress_never_falls_and_cached_chunks_are_not_redone(workspace):
    job_id = submit(workspace, 1, 2, 3)
    progress = []
    while tasks.next_waiting_task(workspace):
        step(workspace)
        progress.append(job_status(workspace, job_id).progress)
    assert progress == sorted(progress) and 0 < progress[2] < progress[-1] == 100
    squared.clear()
    job_id = submit(workspace, 3, 4)
    run_waiting_tasks(workspace)
    assert (answer(workspace, job_id), squared) == (625, [4, 25])


def test_a_dismissed_job_runs_no_further_chunk(workspace):
    job_id = submit(workspace, 1, 2, 3)
    step(workspace)
    held, _, _ = tasks.claim(workspace, tasks.next_waiting_task(workspace), "busy")
    dismiss_job(workspace, job_id)
    tasks.finish_chunk(workspace, held)
    run_waiting_tasks(workspace)
    assert (squared, job_status(workspace, job_id).status) == ([], "dismissed")
    with pytest.raises(GoneError):
        answer(workspace, job_id)


def test_an_expired_lease_is_taken_over_and_its_late_holder_is_ignored(workspace):
    job_id = submit(workspace, 1, 2)
    step(workspace)
    held, _, _ = tasks.claim(workspace, tasks.next_waiting_task(workspace), "frozen")
    let_an_hour_pass(workspace)
    tasks.renew(workspace, held)
    recover(workspace)
    run_waiting_tasks(workspace)
    assert squared == [2]
    let_an_hour_pass(workspace)
    recover(workspace)
    tasks.finish_chunk(workspace, held)
    assert job_status(workspace, job_id).stages[0].done == 1
    run_waiting_tasks(workspace)
    assert answer(workspace, job_id) == 25


def test_a_task_that_kills_its_workers_fails_at_the_cap(workspace):
    job_id = submit(workspace, 1)
    for _ in range(workspace.settings.max_interruptions):
        assert tasks.claim(workspace, tasks.next_waiting_task(workspace), "doomed")
        let_an_hour_pass(workspace)
        recover(workspace)
    with pytest.raises(JobCrashedError, match="worker died"):
        answer(workspace, job_id)


def test_stopping_a_worker_costs_no_attempt(workspace):
    job_id = submit(workspace, 2)
    for _ in range(5):
        _, _, task = tasks.claim(workspace, tasks.next_waiting_task(workspace), "stopped")
        tasks.hand_back(workspace, "stopped")
    run_waiting_tasks(workspace)
    assert (task.attempts, answer(workspace, job_id)) == (1, 16)


def test_a_crash_is_tried_again_and_bad_input_is_not(workspace):
    crashing, refused = submit(workspace, CRASHING), submit(workspace, REFUSED)
    run_waiting_tasks(workspace)
    assert sorted(squared) == [CRASHING] * 3 + [REFUSED]
    assert "secret" not in job_status(workspace, crashing).message
    with pytest.raises(JobCrashedError):
        answer(workspace, crashing)
    with pytest.raises(InputError, match="refused"):
        answer(workspace, refused)


def test_a_cache_cleared_in_mid_job_fails_it_and_does_not_loop(open_workspace):
    workspace = open_workspace()
    job_id = submit(workspace, 2)
    step(workspace)
    step(workspace)
    workspace.bulk.delete("chunks")
    run_waiting_tasks(workspace)
    with pytest.raises(JobCrashedError, match="Submit it again"):
        answer(workspace, job_id)


def test_organisations_share_no_job_and_no_cache(open_workspace):
    workspace = open_workspace(store_url=f"memory://{uuid4().hex}")
    other = replace(workspace, organisation="other")
    own_job = submit(workspace, 3)
    run_waiting_tasks(workspace)
    other_job = submit(other, 3)
    run_waiting_tasks(workspace)
    assert (answer(other, other_job), squared) == (81, [3, 9, 3, 9])
    with pytest.raises(NoSuchJobError):
        job_status(other, own_job)


def test_a_job_is_accepted_while_the_broker_is_down(open_workspace):
    workspace = open_workspace(broker_url=f"redis://127.0.0.1:{free_port()}")
    assert job_status(workspace, submit(workspace, 1)).status == "accepted"
