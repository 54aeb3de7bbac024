"""What jobs and assessments see of a dataset to which files are added."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text

from services.analyses.registry import ANALYSES
from services.assessments.measured import measure_import
from services.contract.provenance import DatasetUsed
from services.datasets import stored
from services.files.sources import ImportOptions, SourceFile
from services.jobs.jobs import submit_job
from tests.api.test_datasets import made_up_ais
from tests.servers import wait_until


@pytest.fixture
def files(tmp_path):
    def files(mmsi):
        (tmp_path / "day.csv").write_bytes(made_up_ais(mmsi))
        return [SourceFile("day.csv", tmp_path / "day.csv")]

    return files


def test_a_job_submitted_as_an_append_ends_keeps_one_version(
    open_workspace, new_postgres_database, files, monkeypatch
):
    workspace = open_workspace(database_url=new_postgres_database())
    first = stored.add_dataset(workspace, "ais", "AIS", files(230000001), ImportOptions())
    inputs, write, started = ANALYSES["encounters"].inputs(ais=first.id), workspace.bulk.write, []

    def start_job():
        job_id = submit_job(workspace, "encounters", inputs).job_id
        return job_id, stored.open_dataset(workspace, first.id, "ais", job_id)

    def is_waiting():
        with workspace.database.reading() as session:
            return session.scalar(text("SELECT count(*) FROM pg_locks WHERE NOT granted"))

    def write_pins(key, data):  # the append has listed the jobs, and has not committed
        started.append(pool.submit(start_job))
        wait_until(lambda: started[0].done() or is_waiting(), "the submission")
        write(key, data)

    monkeypatch.setattr(workspace.bulk, "write", write_pins)
    with ThreadPoolExecutor(1) as pool:
        stored.append_files(workspace, first.id, files(230000002), ImportOptions())
    job_id, opened = started[0].result()
    assert opened == stored.open_dataset(workspace, first.id, "ais", job_id)
    assert opened.folder.exists()


def test_every_replaced_version_can_still_be_measured(open_workspace, files):
    workspace, options = open_workspace(), ImportOptions()
    versions = [stored.add_dataset(workspace, "ais", "AIS", files(230000001), options)]
    for mmsi in (230000002, 230000003):
        versions.append(stored.append_files(workspace, versions[0].id, files(mmsi), options))
    stored.add_dataset(workspace, "ais", "AIS", files(230000009), options)

    used = [DatasetUsed(kind="ais", name="AIS", checksum=v.checksum) for v in versions]
    assert [measure_import(workspace, version).rows_read for version in used] == [3, 6, 9]
    stored.delete_dataset(workspace, versions[0].id)
    assert measure_import(workspace, used[0]) is None
