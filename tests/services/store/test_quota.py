"""An organisation's storage quota. Expected sizes are those of the files on the disk."""

from dataclasses import replace

import pytest

from models.errors import InputError
from services.analyses.registry import ANALYSES
from services.datasets import stored
from services.files.sources import ImportOptions, SourceFile
from services.jobs.jobs import dismiss_job, job_result_json, job_status, submit_job
from services.networks.stored import delete_network, store_network
from services.settings import read_settings
from services.store.quota import QuotaError, quota_bytes, storage_use
from services.traffic import ais_export
from tests.api.test_datasets import made_up_ais
from tests.api.test_operation import client_of
from tests.ftp_store import ftp_store
from tests.stored_format.archives import archive_of, client_with, migrated, unpack
from tests.workspaces import RAIN, SquaresInputs, run_waiting_tasks


def limited(workspace, size_bytes):
    settings = workspace.settings.model_copy(update={"storage_quota_gb": size_bytes / 1e9})
    return replace(workspace, settings=settings)


def on_disk(folder, pattern):
    return sum(file.stat().st_size for file in folder.glob(pattern) if file.is_file())


@pytest.fixture
def ais(tmp_path):
    def files(mmsi):
        (tmp_path / "ais.csv").write_bytes(made_up_ais(mmsi))
        return [SourceFile("ais.csv", tmp_path / "ais.csv")], ImportOptions()

    return files


def test_a_named_organisation_has_its_own_quota(open_workspace, monkeypatch):
    workspace = open_workspace()
    assert quota_bytes(workspace) is None
    monkeypatch.setenv("SEARISK_STORAGE_QUOTA_GB", "2")
    monkeypatch.setenv("SEARISK_ORGANISATION_QUOTAS_GB", "Coast Guard=0.5, port=inf,")
    workspace = replace(workspace, settings=read_settings())
    quotas = [quota_bytes(replace(workspace, organisation=o)) for o in ("coast guard", "port", "x")]
    assert quotas == [500_000_000, None, 2_000_000_000]
    for mistake in ("port", "port=much", "port=-1", "port=nan"):
        monkeypatch.setenv("SEARISK_ORGANISATION_QUOTAS_GB", mistake)
        with pytest.raises(InputError, match="SEARISK_ORGANISATION_QUOTAS_GB"):
            read_settings()


def test_everything_counts_for_its_owner_until_it_is_deleted(workspace, ais):
    dataset = stored.add_dataset(workspace, "ais", "Made up", *ais(230000001))
    stored.append_files(workspace, dataset.id, *ais(230000002))
    job_id = submit_job(workspace, "squares", SquaresInputs(numbers=[2])).job_id
    run_waiting_tasks(workspace)
    store = workspace.settings.home / "store"
    files = on_disk(store, "datasets/*/*/**/*") + on_disk(store, "networks/*")
    assert storage_use(workspace).used_bytes == files + len(job_result_json(workspace, job_id))
    assert storage_use(replace(workspace, organisation="other")).used_bytes == 0
    stored.delete_dataset(workspace, dataset.id)
    delete_network(workspace, store_network(workspace, RAIN))
    dismiss_job(workspace, job_id)
    assert storage_use(workspace).used_bytes == 0


def test_what_would_pass_the_quota_is_refused_and_nothing_is_lost(workspace, ais):
    dataset = stored.add_dataset(workspace, "ais", "Made up", *ais(230000001))
    used, keys = storage_use(workspace).used_bytes, workspace.bulk.keys()
    tight = limited(workspace, used + 10)
    for attempt in (
        lambda: stored.add_dataset(tight, "ais", "More", *ais(230000002)),
        lambda: stored.append_files(tight, dataset.id, *ais(230000002)),
        lambda: store_network(tight, RAIN),
        lambda: submit_job(limited(workspace, used), "squares", SquaresInputs(numbers=[2])),
    ):
        with pytest.raises(QuotaError, match=f"uses {used / 1e3:.2f} kB of its storage quota of"):
            attempt()
    assert (workspace.bulk.keys(), stored.get_dataset(workspace, dataset.id)) == (keys, dataset)
    stored.delete_dataset(tight, dataset.id)
    stored.add_dataset(tight, "ais", "Made up", *ais(230000001))


def test_two_uploads_cannot_both_take_the_last_room(workspace, ais, monkeypatch):
    first = stored.add_dataset(workspace, "ais", "First", *ais(230000001))
    tight = limited(workspace, storage_use(workspace).used_bytes * 2.5)
    write = stored.write_new_folder

    def overtaken(*given):
        monkeypatch.setattr(stored, "write_new_folder", write)
        write(*given)
        stored.add_dataset(tight, "ais", "Second", *ais(230000001))

    monkeypatch.setattr(stored, "write_new_folder", overtaken)
    with pytest.raises(QuotaError):
        stored.add_dataset(tight, "ais", "Third", *ais(230000001))
    assert stored.get_dataset(tight, first.id) == first
    assert storage_use(tight).used_bytes <= quota_bytes(tight)


def test_a_result_that_does_not_fit_fails_its_job(open_workspace):
    workspace = open_workspace()
    store_network(workspace, RAIN)
    tight = limited(workspace, storage_use(workspace).used_bytes + 10)
    job_id = submit_job(tight, "squares", SquaresInputs(numbers=[2])).job_id
    run_waiting_tasks(tight)
    assert "storage quota" in job_status(tight, job_id).failure.detail


def test_an_export_stops_as_soon_as_it_outgrows_the_quota(open_workspace, monkeypatch):
    workspace, days, positions_at = limited(open_workspace(), 1e6), [], ais_export.positions_at
    monkeypatch.setattr(ais_export, "positions_at", lambda *a: days.append(1) or positions_at(*a))
    analysis = ANALYSES["traffic-simulation"]
    inputs = analysis.example | {"years": 1, "ais_export": {"days": 60}}
    job_id = submit_job(workspace, analysis.id, analysis.inputs.model_validate(inputs)).job_id
    run_waiting_tasks(workspace)
    assert "quota of 1.00 MB" in job_status(workspace, job_id).failure.detail
    assert (len(days), workspace.bulk.keys()) == (1, [])


def test_a_full_organisation_gets_a_problem_and_can_see_why(open_workspace, tmp_path, ais):
    with ftp_store(tmp_path / "ftp") as url:
        workspace = open_workspace(store_url=url)
        stored.add_dataset(workspace, "ais", "Made up", *ais(230000001))
        store_network(workspace, RAIN)
        client = client_of(limited(workspace, 1_000))
        use = client.get("/storage").json()
        refused = client.post("/datasets", content=made_up_ais(230000002))
    assert (use["used_bytes"], use["quota_bytes"]) == (on_disk(tmp_path, "ftp/files/**/*"), 1_000)
    assert refused.status_code == 409 and "quota of 1.00 kB" in refused.json()["detail"]


def test_what_the_first_release_stored_counts(tmp_path):
    noted = unpack(archive_of("0.1.0", "sqlite"), tmp_path, None)
    with migrated(tmp_path, None) as app:
        use = client_with(app, noted["secrets"]["admin"]).get("/storage").json()
    store = tmp_path / "store"
    pinned = on_disk(store, f"datasets/*/{noted['first_checksum']}/**/*")
    assert use["datasets_bytes"] == on_disk(store, "datasets/*/*/**/*") - pinned
    assert use["produced_bytes"] == on_disk(store, "produced/**/*") > 0
    assert use["networks_bytes"] == on_disk(store, "networks/*") > 0
    assert use["results_bytes"] > 0
