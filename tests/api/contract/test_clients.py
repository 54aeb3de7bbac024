"""Clients that know nothing of this project."""

import csv
import io
from importlib import import_module

import httpx
import polars as pl
import pytest
from openapi_python_client import generate
from openapi_python_client.config import Config, ConfigFile, MetaType
from owslib.ogcapi.processes import Processes

from services.analyses.registry import ANALYSES
from tests.api.contract.document import COMMITTED
from tests.servers import wait_until


def test_owslib_finds_describes_and_runs_processes(server_url):
    service = Processes(server_url, timeout=180)
    classes = {url.rpartition("/")[2] for url in service.conformance()["conformsTo"]}
    assert classes == {"core", "ogc-process-description", "json", "job-list", "dismiss", "callback"}
    assert "/jobs" in service.api()["paths"]
    assert [process["id"] for process in service.processes()] == [*ANALYSES]
    example = service.process("collision-damage")["example"]["inputs"]
    assert service.execute("collision-damage", example)["penetration_m"] > 0

    chosen = service.execute("squares", {"numbers": [1, 2]}, outputs={"total_squared": {}})
    assert chosen == {"warnings": [], "total_squared": 25}
    assert service.response_headers["Preference-Applied"] == "respond-sync"
    job = service.execute("squares", {"numbers": [3]}, async_=True)
    results = f"{service.response_headers['Location']}/results"
    assert job["status"] == "accepted"
    wait_until(lambda: httpx.get(results, timeout=180).is_success, "the result")
    assert httpx.get(results, timeout=180).json()["total_squared"] == 81
    with pytest.raises(RuntimeError, match="no-such-process"):
        service.process("none")


def test_a_generated_client_runs_a_study(server_url, tmp_path, monkeypatch):
    options, folder = ConfigFile(post_hooks=[]), tmp_path / "made"
    config = Config.from_sources(options, MetaType.NONE, COMMITTED, "utf-8", False, folder)
    faults = [f"{fault.header} {fault.detail}" for fault in generate(config=config)]
    assert [fault for fault in faults if "image/png" not in fault] == []  # it knows no pictures
    monkeypatch.syspath_prepend(tmp_path)
    models = import_module("made.models")
    execute = import_module("made.api.processes.execute_oil_spill_risk").sync
    get_job = import_module("made.api.jobs.get_job").sync
    get_output = import_module("made.api.jobs.get_output").sync
    download = import_module("made.api.jobs.download_output").sync
    get_result = {
        id_: import_module(f"made.api.jobs.get_{id_.replace('-', '_')}_result").sync
        for id_ in ANALYSES.keys() - {"squares"}
    }

    inputs = models.OilSpillInputs(ais="sample")
    study = {"body": models.OilSpillRiskExecution(inputs=inputs), "idempotency_key": "study"}
    with import_module("made").Client(server_url, timeout=httpx.Timeout(180)) as client:
        job = execute(client=client, **study)
        assert isinstance(job, models.Job), job
        wait_until(lambda: get_job(job.job_id, client=client).finished, "the study")
        result = execute(client=client, prefer="wait=1", **study)
        assert get_result["oil-spill-risk"](job.job_id, client=client) == result
        assert get_result["encounters"](job.job_id, client=client).status == 404
        classes = get_output(job.job_id, "spill_classes", client=client)
        text, parquet = (
            download(job.job_id, "spill_classes", client=client, f=f).payload
            for f in map(models.DownloadOutputFType0, ("csv", "parquet"))
        )
    expected = [row["annual_probability"] for row in classes]
    rows = csv.DictReader(io.TextIOWrapper(text, "utf-8-sig"))
    assert [float(row["annual_probability"]) for row in rows] == expected
    assert pl.read_parquet(parquet)["annual_probability"].to_list() == expected
    stored = httpx.get(f"{server_url}/jobs/{job.job_id}/results", timeout=180).json()
    assert isinstance(result, models.OilSpillResult), result
    assert {parameter.origin for parameter in result.provenance.parameters} >= {"published"}
    assert 0 < result.annual_spill_probability == stored["annual_spill_probability"] < 1
