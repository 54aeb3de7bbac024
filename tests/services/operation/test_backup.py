import json
from uuid import uuid4
from zipfile import ZipFile

import pytest
from sqlalchemy import select

from models.errors import InputError
from services.access.keys import NewKey, create_key
from services.jobs.runner import run_next_task
from services.operation import backup
from services.operation.backup import lasting_keys, saved_tables, write_backup
from services.operation.restore import restore_backup
from tests.api.test_assessments import rate, run
from tests.api.test_datasets import made_up_ais
from tests.api.test_operation import client_of
from tests.services.operation.test_expiry import job_ids, start, upload
from tests.workspaces import REFUSED, run_waiting_tasks


@pytest.fixture
def api(workspace):
    client = client_of(workspace)
    client.work = lambda: run_waiting_tasks(workspace)
    return client


@pytest.fixture
def empty(open_workspace, tmp_path):
    def open_empty(database_url=None):
        database_url = database_url or f"sqlite:///{tmp_path}/{uuid4().hex}.db"
        return open_workspace(database_url=database_url, store_url=str(tmp_path / uuid4().hex))

    return open_empty


def contents(workspace):
    with workspace.database.reading() as session:
        rows = {
            table.name: sorted(map(repr, session.execute(select(table))))
            for table in saved_tables()
        }
    return rows, {key: workspace.bulk.read(key) for key in lasting_keys(workspace.bulk)}


def test_every_row_and_file_comes_back_in_the_other_database(
    workspace, api, empty, new_postgres_database, tmp_path
):
    dataset = upload(api)
    api.post(f"/datasets/{dataset}/files", content=made_up_ais(230000002))
    new = {"name": "Åland 'ö' \u2028", "analysis": "squares", "inputs": {"numbers": [3]}}
    start(api, REFUSED)
    job = run(api, api.post("/scenarios", json=new).json()["id"])
    rate(api, "result", job)
    key = NewKey(name="ours", organisation="default", role="read")
    secret = create_key(workspace.database, key, by="test")[1]

    write_backup(workspace, tmp_path / "all.zip")
    restored = empty(new_postgres_database() if workspace.database.is_sqlite else None)
    restore_backup(restored, tmp_path / "all.zip")
    assert contents(restored) == contents(workspace)
    assert (tmp_path / "all.zip").stat().st_mode & 0o077 == 0
    served = client_of(restored).get(
        f"/jobs/{job}/results", headers={"Authorization": f"Bearer {secret}"}
    )
    assert served.json()["total_squared"] == 81


def test_a_backup_is_of_one_moment_whatever_happens_meanwhile(
    workspace, api, empty, tmp_path, monkeypatch
):
    doomed, grown, halfway = upload(api), upload(api), start(api, 2, 3)
    for _ in range(4):  # into its second stage
        run_next_task(workspace)
    dump_table, rounds = backup.dump_table, []

    def dump_amid_writes(session, table, lines):
        count = dump_table(session, table, lines)
        if table.name == "datasets" and not rounds:
            api.delete(f"/datasets/{doomed}")
            api.post(f"/datasets/{grown}/files", content=made_up_ais(230000002))
        if table.name == "jobs":
            rounds.append(start(api, 7))  # its task must not come without it
        return count

    monkeypatch.setattr(backup, "dump_table", dump_amid_writes)
    write_backup(workspace, tmp_path / "busy.zip")
    restored = empty()
    restore_backup(restored, tmp_path / "busy.zip")
    after = client_of(restored)
    assert len(rounds) == 2 and job_ids(after) == {halfway, rounds[0]}
    assert [dataset["id"] for dataset in after.get("/datasets").json()["datasets"]] == [grown]
    assert contents(restored)[1] == contents(workspace)[1]
    run_waiting_tasks(restored)
    assert after.get(f"/jobs/{halfway}/results").json()["total_squared"] == 169


@pytest.fixture
def saved(open_workspace, tmp_path):
    workspace = open_workspace()
    upload(client_of(workspace))
    write_backup(workspace, tmp_path / "saved.zip")
    return workspace, tmp_path / "saved.zip"


def test_nothing_is_overwritten(saved, empty):
    workspace, file = saved
    before = contents(workspace), file.read_bytes()
    with pytest.raises(InputError, match="exists"):
        write_backup(workspace, file)
    with pytest.raises(InputError, match="not empty"):
        restore_backup(workspace, file)
    assert (contents(workspace), file.read_bytes()) == before
    other = empty()
    other.bulk.write("networks/theirs.npz", b"")
    with pytest.raises(InputError, match="store is not empty"):
        restore_backup(other, file)


def test_a_backup_without_the_records_files_is_refused(saved, open_workspace, tmp_path):
    wrong_store = open_workspace(store_url=str(tmp_path / "elsewhere"))
    with pytest.raises(InputError, match="SEARISK_STORE_URL"):
        write_backup(wrong_store, tmp_path / "hollow.zip")
    assert [file.name for file in tmp_path.glob("*.*")] == ["saved.zip"]


@pytest.mark.parametrize("damage", ["cut short", "one bit", "schema", "path"])
def test_a_damaged_backup_restores_nothing(saved, empty, damage):
    workspace, file = saved
    data = bytearray(file.read_bytes())
    if damage == "one bit":
        data[data.rindex(workspace.bulk.read(lasting_keys(workspace.bulk)[-1]))] ^= 1
    file.write_bytes(data[:-30] if damage == "cut short" else data)
    changes = {"schema": {"schema_revision": "0000"}, "path": {"files": ["../beside"]}}
    if damage in changes:
        with ZipFile(file) as archive:
            manifest = json.loads(archive.read("manifest.json")) | changes[damage]
        with ZipFile(file, "w") as archive:
            archive.writestr("manifest.json", json.dumps(manifest))
    target = empty()
    cause = {"schema": "another schema", "path": "outside"}.get(damage, "damaged")
    with pytest.raises(InputError, match=cause):
        restore_backup(target, file)
    assert contents(target) == contents(empty())
