"""Imports and kept answers, with the tasks run by hand or in the app's own threads."""

import asyncio
from datetime import timedelta

import httpx
import pytest
from sqlalchemy import select, update

from api.app import create_app
from services.datasets import stored
from services.jobs import tasks
from services.jobs.recovery import recover
from services.jobs.runner import run_claimed
from services.operation.expiry import expire
from services.store.tables import JobRow, TaskRow, now
from tests.organisations import JUDGEMENT, NETWORK_FILE, SIGNED, ais_file, caller, made, share
from tests.organisations import submit as submit_squares
from tests.workspaces import run_waiting_tasks

ASYNC = {"Prefer": "respond-async"}


def rows(workspace, column):
    with workspace.database.reading() as session:
        return list(session.scalars(select(column)))


def change(workspace, table, **values):
    with workspace.database.writing() as session:
        session.execute(update(table).values(**values))


def files(workspace, *folders):
    return [key for folder in folders for key in workspace.bulk.keys(folder)]


def answers(workspace):
    return [key for key in files(workspace, "chunks") if ".answer" in key]


@pytest.fixture
def admin(workspace):
    return caller(create_app(workspace), "coast")


def test_a_polled_import_gives_the_dataset_and_is_its_organisations_own(admin, workspace):
    accepted = admin.post("/datasets?name=June", content=ais_file(1), headers=ASYNC)
    job = accepted.headers["Location"]
    assert (accepted.status_code, accepted.headers["Preference-Applied"]) == (202, "respond-async")
    assert admin.get("/datasets").json()["total"] == 0
    assert caller(admin.app, "other").get(job).status_code == 404
    assert caller(admin.app, "coast", "read").delete(job).status_code == 403
    run_waiting_tasks(workspace)

    dataset = admin.get(f"{job}/results").json()
    assert dataset == admin.get(f"/datasets/{dataset['id']}").json()
    assert (dataset["name"], dataset["report"]["positions_kept"]) == ("June", 3)
    assert not files(workspace, "uploads")
    assert admin.get("/jobs").json()["total"] == 0
    assert admin.get("/jobs?processID=import").json()["total"] == 1
    logged = {(entry["actor"], entry["detail"]) for entry in admin.get("/audit").json()["entries"]}
    assert ("coast-admin", f"/datasets/{dataset['id']}") in logged


def test_a_failed_or_dismissed_import_leaves_no_file(admin, workspace, monkeypatch):
    def start(content):
        return admin.post("/datasets", content=content, headers=ASYNC).headers["Location"]

    assert admin.delete(start(ais_file(1))).json()["status"] == "dismissed"
    assert not files(workspace, "uploads")
    failed = start(b"")
    run_waiting_tasks(workspace)
    assert admin.get(f"{failed}/results").json()["detail"] == "Upload is empty."

    last_moment, write = start(ais_file(1)), stored.write_new_folder
    monkeypatch.setattr(
        stored, "write_new_folder", lambda *given: (write(*given), admin.delete(last_moment))
    )
    run_waiting_tasks(workspace)
    assert admin.get("/datasets").json()["total"] == 0
    assert not files(workspace, "uploads", "datasets")


def test_an_append_whose_worker_went_silent_is_made_once(admin, workspace):
    url = admin.post("/datasets", content=ais_file(1)).headers["Location"]
    job = admin.post(f"{url}/files", content=ais_file(2), headers=ASYNC).headers["Location"]
    silent = tasks.claim(workspace, tasks.next_waiting_task(workspace), "silent")
    change(workspace, TaskRow, lease_expires=now() - timedelta(seconds=1))
    recover(workspace)
    run_claimed(workspace, silent)
    assert admin.get(url).json()["report"]["rows_read"] == 3
    assert len({key.split("/")[2] for key in files(workspace, "datasets")}) == 1
    run_waiting_tasks(workspace)
    assert admin.get(f"{job}/results").json() == admin.get(url).json()
    assert admin.get(url).json()["report"]["rows_read"] == 6


def test_an_import_past_the_quota_is_refused_and_leaves_no_file(open_workspace):
    workspace = open_workspace(storage_quota_gb=1e-6)
    client = caller(create_app(workspace), "coast")
    refused = client.post("/datasets", content=ais_file(1))
    assert refused.status_code == 409 and "quota" in refused.json()["detail"]
    assert not files(workspace, "uploads", "datasets")


def test_an_import_ends_when_its_caller_or_its_api_has_gone(open_workspace):
    workspace = open_workspace()
    app = create_app(workspace)
    app.state.has_workers = True

    async def upload_until(gone):
        transport = httpx.ASGITransport(app, raise_app_exceptions=False)
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as http:
            request = asyncio.create_task(http.post("/datasets", content=ais_file(1)))
            while not (tasks.next_waiting_task(workspace) or request.done()):
                await asyncio.sleep(0.01)
            await asyncio.sleep(0.05)
            assert files(workspace, "uploads")
            gone(request)
            await asyncio.wait([request])

    def api_falls_silent(_):
        change(workspace, JobRow, updated=now() - timedelta(minutes=1))
        recover(workspace)
        assert not files(workspace, "uploads")

    asyncio.run(upload_until(api_falls_silent))
    asyncio.run(upload_until(lambda request: request.cancel()))
    assert rows(workspace, JobRow.status) == ["dismissed"] * 2
    assert not files(workspace, "uploads", "datasets")


def test_a_report_is_drawn_once_until_its_evidence_changes(admin, workspace):
    job_id = made(submit_squares(admin), "jobID")
    run_waiting_tasks(workspace)
    reader, url = caller(admin.app, "partner", "read"), f"/jobs/{job_id}/report"
    shared = made(share(admin, "job", job_id, "partner"))
    first = reader.get(url)
    assert first.status_code == 200 and reader.get(url).text == first.text
    assert rows(workspace, JobRow.analysis_id).count("kept-answer") == 1

    subject = {"kind": "result", "id": job_id}
    new = admin.post("/assessments", json={"scheme": "data", "subject": subject, **JUDGEMENT})
    assert JUDGEMENT["title"] not in first.text and JUDGEMENT["title"] in reader.get(url).text
    admin.post(f"{new.headers['Location']}/withdrawal", json=SIGNED, headers={"If-Match": "1"})
    assert admin.delete(new.headers["Location"]).status_code == 204
    assert reader.get(url).text == first.text and len(answers(workspace)) == 1

    admin.delete(f"/shares/{shared}")
    assert reader.get(url).status_code == 404
    admin.delete(f"/jobs/{job_id}")
    assert admin.get(url).status_code == 410 and not answers(workspace)


def test_errands_are_not_limited_or_listed_as_jobs_and_expire_with_the_cache(open_workspace):
    workspace = open_workspace(max_queued_jobs=1, keep_cache_days=1)
    client = caller(create_app(workspace), "coast")
    assert client.post("/datasets", content=ais_file(1), headers=ASYNC).status_code == 202
    job_id = made(submit_squares(client), "jobID")
    network = client.post("/networks", content=NETWORK_FILE).headers["Location"]
    assert client.get(f"{network}/export").content == NETWORK_FILE
    assert [job["jobID"] for job in client.get("/jobs").json()["jobs"]] == [job_id]
    assert client.get("/jobs?processID=kept-answer,awaited-import").json()["total"] == 0

    run_waiting_tasks(workspace)
    expire(workspace)
    assert len(answers(workspace)) == 1
    change(workspace, JobRow, finished=now() - timedelta(days=2))
    expire(workspace)
    assert not answers(workspace)
    assert sorted(rows(workspace, JobRow.analysis_id)) == ["import", "squares"]
