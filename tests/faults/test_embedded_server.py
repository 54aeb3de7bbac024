"""Faults of the server that needs no set-up: SQLite, and a runner of its own."""

import os
import signal
import socket
from types import SimpleNamespace

import pytest

from services.cores import usable_cores
from tests.faults.watching import Job, installation_with_steps
from tests.servers import live_processes, wait_until


def begin_upload(client):
    """A connection that has sent half of the body that it announced."""
    url = client.base_url
    connection = socket.create_connection((url.host, url.port))
    head = f"POST /datasets HTTP/1.1\r\nHost: {url.host}:{url.port}\r\nContent-Length: 400000\r\n"
    connection.sendall(f"{head}\r\n".encode() + b"0" * 200_000)
    return connection


def bytes_in(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


@pytest.fixture(scope="module")
def restarted(tmp_path_factory):
    """A server started anew, after it and its runner were killed in mid-job and mid-upload."""
    home = tmp_path_factory.mktemp("embedded")
    installation, scratch = installation_with_steps(home, max_interruptions=2), home / "scratch"
    with installation.serving() as client, begin_upload(client):
        job = Job(client, home, "pass", "pass", "wait")
        runner = job.runner_of(2)
        wait_until(lambda: job.status()["stages"][0]["done"] == 2, "the first chunks")
        wait_until(lambda: bytes_in(scratch) > 100_000, "the upload to reach the disk")
        os.kill(runner, signal.SIGKILL)
        client.process.kill()
        client.process.wait()
    assert bytes_in(scratch) > 100_000
    job.release(2)
    with installation.serving() as job.client:
        yield SimpleNamespace(home=home, job=job, client=job.client)


def test_the_job_goes_on_where_it_was(restarted):
    restarted.job.succeeds()
    assert restarted.job.starts() == [1, 1, 2]


def test_the_broken_upload_leaves_nothing(restarted):
    wait_until(lambda: not list((restarted.home / "scratch").iterdir()), "it to be cleared")
    assert restarted.client.get("/datasets").json()["datasets"] == []
    assert not (restarted.home / "store/datasets").exists()


def test_a_job_that_kills_the_runner_does_not_take_its_neighbour_down(restarted, tmp_path):
    restarted.job.succeeds()
    killer = Job(restarted.client, tmp_path, "wait, then die")
    runner = killer.runner_of(0)
    neighbour = Job(restarted.client, tmp_path, "wait")
    if usable_cores() > 1:
        assert neighbour.runner_of(0) == runner
    killer.release(0)
    wait_until(lambda: runner not in live_processes(), "the runner to die")
    # Side by side again, the killer would strike while its neighbour waits.
    wait_until(lambda: sum(killer.starts() + neighbour.starts()) >= 3, "another attempt")
    neighbour.release(0)
    neighbour.succeeds()
    assert "worker died" in killer.fails()


def test_a_quick_job_waits_for_no_chunk(restarted, tmp_path):
    cores = usable_cores()
    long = Job(restarted.client, tmp_path, *["wait"] * cores, "pass")
    for index in range(cores):
        long.runner_of(index)
    Job(restarted.client, tmp_path, "pass", quick=True).succeeds()
    assert long.starts() == [1] * cores + [0]
    for index in range(cores):
        long.release(index)
    long.succeeds()
