import json
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

from tests.api.test_datasets import made_up_ais
from tests.ftp_store import PASSWORD, ftp_store
from tests.servers import Installation, finished, free_port, wait_until


def logged(log):
    return [json.loads(line) for line in log.read_text().splitlines() if line.startswith("{")]


def is_closed(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


def test_from_upload_to_study_to_backup_on_a_remote_store(tmp_path, client):
    other = made_up_ais(230000002).replace(b"59.5,", b"59.505,").partition(b"\n")[2]
    traffic = made_up_ais(230000001) + other
    remote = tmp_path / "ftp/files"

    def study(api):
        dataset = api.post("/datasets", content=traffic).json()["id"]
        body, later = {"inputs": {"ais": dataset}}, {"Prefer": "respond-async"}
        job = api.post("/processes/encounters/execution", json=body, headers=later).json()["jobID"]
        getattr(api, "work", lambda: None)()
        assert finished(api, f"/jobs/{job}")["status"] == "successful"
        return dataset, job, api.get(f"/jobs/{job}/results").json()["encounters"]

    with ftp_store(tmp_path / "ftp") as url:
        (tmp_path / "first").mkdir()
        first = Installation(tmp_path / "first", store_url=url)
        with first.serving() as server:
            dataset, job, encounters = study(server)
            assert encounters and encounters == study(client)[2]
            assert not (first.home / "store").exists()
            assert {"datasets", "chunks"} <= {folder.name for folder in remote.iterdir()}
            saved = first.run("backup", tmp_path / "saved.zip")
            assert saved.returncode == 0, saved.stderr
            assert server.delete(f"/datasets/{dataset}").status_code == 204
    assert [file.name for file in remote.rglob("*") if file.is_file()] == ["searisk-store.json"]
    speakers = {line["logger"] for line in logged(server.log) if line.get("job_id") == job}
    assert speakers >= {"api.request_log", "services.jobs.runner"}
    assert PASSWORD not in server.log.read_text()

    restored = Installation(tmp_path / "second").run("restore", tmp_path / "saved.zip")
    assert restored.returncode == 0, restored.stderr
    assert list((tmp_path / "second/store/datasets" / dataset).rglob("*.parquet"))


def test_requests_in_flight_are_answered_before_the_server_stops(tmp_path):
    # With a broker that is not there, no job runs, so the second request keeps waiting.
    installation = Installation(tmp_path, broker_url=f"redis://127.0.0.1:{free_port()}")
    traffic = made_up_ais(230000001)
    with installation.serving() as server, ThreadPoolExecutor() as threads:

        def slow_body():
            yield traffic[:50]
            wait_until(lambda: is_closed(server.base_url.port), "the server to stop listening")
            yield traffic[50:]

        upload = threads.submit(server.post, "/datasets", content=slow_body())
        waiting = threads.submit(
            server.post,
            "/processes/encounters/execution",
            json={"inputs": {"ais": "sample"}},
            headers={"Prefer": "wait=120"},
        )
        wait_until(lambda: "in_flight 3.0" in server.get("/metrics").text, "both requests")
        server.process.send_signal(signal.SIGTERM)
        assert upload.result().json()["report"]["positions_kept"] == 3
        assert (waiting.result().status_code, waiting.result().json()["status"]) == (
            201,
            "accepted",
        )
        assert server.process.wait(60) == 0
    assert f"{server.base_url}/app/" in server.log.read_text()
