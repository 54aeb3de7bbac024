"""Keep what this version stores: `python -m tests.stored_format.write`."""

import json
import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from unittest.mock import patch

from services.store.chunk_cache import chunk_folder
from tests.servers import new_database, postgres_server
from tests.stored_format.archives import (
    ANSWERS,
    DUMP,
    FOLDER,
    archive_of,
    client_with,
    migrated,
    pack,
)
from tests.stored_format.records import ORGANISATION, add_every_record, answer

# Comments, session settings and psql's own commands differ between versions of pg_dump.
_NOT_PORTABLE = re.compile(r"^(--|SET |SELECT pg_catalog\.set_config|\\).*\n", re.MULTILINE)
_PARTS = {
    "datasets": [""],
    "networks": [""],
    "jobs": [""],
    "scenarios": ["", "/versions", "/runs", "/history"],
    "schedules": ["", "/runs"],
    "assessments": [],
    "callbacks": [],
    "keys": [],
    "shares": [],
    "audit": [],
}


def _items(listing):
    assert not any(link["rel"] == "next" for link in listing["links"])
    (items,) = (part for name, part in listing.items() if name not in ("links", "total"))
    return items


def _read_every_record(app, secrets):
    """What the API answers, by key and URL, and what each network computes."""
    admin, partner = client_with(app, secrets["admin"]), client_with(app, secrets["partner"])
    answers, marginals = {}, {}
    for name, parts in _PARTS.items():
        url = f"/{name}?limit=1000" + ("&include_withdrawn=true" if name == "assessments" else "")
        answers[url] = answer(admin.get(url))
        for item in _items(answers[url]):
            own = f"/{name}/{item.get('jobID') or item['id']}"
            has_result = name == "jobs" and item["status"] == "successful"
            for part in parts + (["/results", "/results?plain=true"] if has_result else []):
                answers[own + part] = answer(admin.get(own + part))
            if name == "assessments" and item["revision"] > 1:
                answers[f"{own}/revisions"] = answer(admin.get(f"{own}/revisions"))
            if name == "networks":
                marginals[f"{own}/marginals"] = answer(admin.post(f"{own}/marginals", json={}))
    shared = {url: answer(partner.get(url)) for url in ("/datasets", "/networks", "/scenarios")}
    return {"answers": {"admin": answers, "partner": shared}, "marginals": marginals}


def _dump(database_url):
    packaged = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_dump"))
    options = ["--no-owner", "--no-privileges", "--inserts", "--encoding=UTF8"]
    command = [packaged[-1] if packaged else "pg_dump", *options, database_url]
    return _NOT_PORTABLE.sub("", subprocess.check_output(command, encoding="utf-8"))


def _write(store, scratch, database_url):
    home = scratch / store
    # The second store is spared the slow stages of the first.
    chunks, spare_chunks = home / "store" / chunk_folder(ORGANISATION), scratch / "chunks"
    if spare_chunks.exists():
        shutil.copytree(spare_chunks, chunks)
    with migrated(home, database_url) as app:
        noted = add_every_record(app)
        noted |= _read_every_record(app, noted["secrets"])
    shutil.copytree(chunks, spare_chunks, dirs_exist_ok=True)
    for folder in (chunks, home / "cache", home / "scratch"):
        shutil.rmtree(folder, ignore_errors=True)
    (home / "scratch.lock").unlink(missing_ok=True)
    (home / ANSWERS).write_text(json.dumps(noted), encoding="utf-8")
    if database_url:
        (home / DUMP).write_text(_dump(database_url), encoding="utf-8")
    places = [f"{gettempdir()}/", f"{FOLDER.parents[1]}/", f"{sys.prefix}/", "127.0.0.1"]
    for path in (path for path in home.rglob("*") if path.is_file()):
        named = [place for place in places if place.encode() in path.read_bytes()]
        assert not named, f"{path.name} names {named}"
    archive = archive_of(version("searisk"), store)
    pack(home, archive)
    print(f"{archive.relative_to(FOLDER)}: {archive.stat().st_size:,} bytes", flush=True)


def main():
    with (
        TemporaryDirectory() as scratch,
        patch("services.jobs.runner.worker_name", return_value="made-up:1"),
    ):
        _write("sqlite", Path(scratch), None)
        with postgres_server() as postgres:
            _write("postgresql", Path(scratch), new_database(postgres))


if __name__ == "__main__":
    main()
