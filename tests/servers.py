"""Fixtures that start real PostgreSQL, Redis and searisk processes on free loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from uuid import uuid4

import httpx
import psycopg
import pytest

SEARISK = str(Path(sys.executable).with_name("searisk"))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, what, seconds=180):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return value


def finished(client, job_url):
    def ended():
        job = client.get(job_url).json()
        return job if job["status"] not in ("accepted", "running") else None

    return wait_until(ended, job_url)


def live_processes():
    """The parent of each, by process id."""
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True)
    rows = (line.split() for line in listing.splitlines())
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


def children(process):
    return [pid for pid, parent in live_processes().items() if parent == process.pid]


@contextmanager
def frozen(*pids):
    signal_each(pids, signal.SIGSTOP)
    try:
        yield
    finally:
        signal_each(pids, signal.SIGCONT)


def signal_each(pids, number):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


@contextmanager
def running(command, log, ready_text, stop_signal=signal.SIGTERM, **options):
    """A process, from when its log shows `ready_text` to the end of the block."""
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, **options)
    process.log = log

    def ready():
        assert process.poll() is None, log.read_text()
        return ready_text in log.read_text()

    try:
        wait_until(ready, command)
        yield process
    finally:
        process.send_signal(stop_signal)
        with suppress(subprocess.TimeoutExpired):
            process.wait(20)
        process.kill()
        process.wait()


class Installation:
    """The searisk command under one set of settings."""

    def __init__(self, home, **settings):
        self.home = home
        self.settings = {"home": home, **settings}
        self.environment = {
            **{name: value for name, value in os.environ.items() if "SEARISK_" not in name},
            **{f"SEARISK_{name.upper()}": str(value) for name, value in self.settings.items()},
            "PYTHONDONTWRITEBYTECODE": "",  # else each process compiles every library anew
        }

    def run(self, *arguments):
        command = [SEARISK, *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True)

    @contextmanager
    def serving(self, *arguments):
        """An HTTP client, with the server's `process` and `log`."""
        port, log = free_port(), self._new_log()
        command = [SEARISK, "serve", "--port", str(port), *arguments]
        with (
            running(command, log, "startup complete", env=self.environment) as process,
            httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=180, trust_env=False) as http,
        ):
            http.process, http.log = process, log
            yield http

    def working(self):
        command = [SEARISK, "worker", "--concurrency", "1"]
        return running(command, self._new_log(), " ready.", env=self.environment)

    def _new_log(self):
        return self.home / f"{uuid4().hex}.log"


class Server:
    """A database or broker that can be stopped, and started again on the same port."""

    def __init__(self, url, *arguments, **options):
        self.url = url
        self._running = partial(running, *arguments, **options)
        self._stack = ExitStack()

    def start(self):
        self.process = self._stack.enter_context(self._running())

    def stop(self):
        self._stack.close()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()


@contextmanager
def postgres_server(*, durable=False):
    packaged = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = shutil.which("initdb") or (packaged and packaged[-1])
    if not initdb:
        pytest.skip("PostgreSQL's initdb is not installed")
    port = free_port()
    # PostgreSQL refuses to run as root, and pytest's own folders are closed to other users.
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder, "env": {**os.environ, "LC_ALL": "C"}}
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        create_cluster = [initdb, "-D", "data", "-U", "searisk", "-A", "trust", "-E", "UTF8", "-N"]
        subprocess.run(create_cluster, check=True, capture_output=True, **options)
        postgres = Path(initdb).resolve().with_name("postgres")
        command = [postgres, "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", ""]
        command += [] if durable else ["-F"]
        url, log = f"postgresql://searisk@127.0.0.1:{port}", Path(folder, "log")
        with Server(url, command, log, "ready to accept", signal.SIGINT, **options) as server:
            yield server


def new_database(postgres):
    name = f"test_{uuid4().hex}"
    with psycopg.connect(f"{postgres.url}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{postgres.url}/{name}"


def redis_server(folder):
    """It saves nothing, so it starts again empty."""
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    url = f"redis://127.0.0.1:{port}"
    return Server(url, command, folder / "redis.log", "Ready to accept", cwd=folder)


@pytest.fixture(scope="session")
def new_postgres_database():
    """A function that makes an empty database and gives its URL."""
    with postgres_server() as postgres:
        yield partial(new_database, postgres)


@pytest.fixture(scope="session")
def redis_url(tmp_path_factory):
    with redis_server(tmp_path_factory.mktemp("redis")) as redis:
        yield redis.url


@pytest.fixture(scope="session")
def deployed(tmp_path_factory, new_postgres_database, redis_url):
    """A client of what docker-compose.yml starts: PostgreSQL, Redis, the API and two workers."""
    installation = Installation(
        tmp_path_factory.mktemp("deployed"),
        database_url=new_postgres_database(),
        broker_url=f"{redis_url}/0",
    )
    migration = installation.run("migrate")
    assert migration.returncode == 0, migration.stderr
    with ExitStack() as stack:
        stack.enter_context(installation.working())
        stack.enter_context(installation.working())
        client = stack.enter_context(installation.serving())
        client.installation = installation
        yield client
