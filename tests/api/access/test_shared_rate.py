import asyncio
import socket

from fastapi.testclient import TestClient

from api.app import create_app
from services.access.shared_rate import SharedRateLimit
from services.errors import TooManyError
from tests.servers import redis_server


def admitted(*replicas, key_id="key"):
    async def ask(replica):
        try:
            await replica.admit(key_id)
        except TooManyError:
            return False
        return True

    return [asyncio.run(ask(replica)) for replica in replicas]


def test_replicas_share_a_count_and_outlive_redis(tmp_path, open_workspace, monkeypatch):
    monkeypatch.setattr("services.access.shared_rate._LONGEST_WAIT_S", 30)  # for a busy machine
    now_s = [0.0]
    with redis_server(tmp_path) as redis:
        workspace = open_workspace(max_requests_per_minute=2, rate_limit_url=redis.url)
        servers = [TestClient(create_app(workspace)) for _ in range(2)]
        answers = [server.get("/jobs") for server in servers * 2]
        assert [answer.status_code for answer in answers] == [200, 200, 429, 429]
        assert 0 < int(answers[-1].headers["Retry-After"]) <= 30

        one, other = (SharedRateLimit(2, redis.url, lambda: now_s[0]) for _ in range(2))
        assert admitted(one, other, one) == [True, True, False]
        redis.stop()
        assert admitted(one, one, one, other) == [True, True, False, True]
        redis.start()
        now_s[0] += 5
        assert admitted(one, other, one, key_id="another") == [True, True, False]


def test_a_redis_that_never_answers_is_waited_for_once(caplog, monkeypatch):
    monkeypatch.setattr("services.access.shared_rate._LONGEST_WAIT_S", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        limit = SharedRateLimit(2, f"redis://127.0.0.1:{silent.getsockname()[1]}", lambda: 0.0)
        assert admitted(limit, limit, limit) == [True, True, False]
    assert caplog.text.count("Redis failed") == 1
