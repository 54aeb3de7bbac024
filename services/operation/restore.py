"""Fill an empty installation from a backup: all of it, or nothing."""

import shutil
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from pydantic import ValidationError
from sqlalchemy import delete, literal, select
from sqlalchemy.orm import Session

from models.errors import InputError
from services.errors import ConflictError
from services.jobs.tasks import replay_task
from services.operation.backup import (
    MANIFEST,
    Manifest,
    file_member,
    lasting_keys,
    saved_tables,
    table_member,
)
from services.operation.health import schema_revision
from services.operation.table_dump import load_table
from services.store.mark import give_id, lock_installation, read_mark, write_mark
from services.store.tables import ACTIVE_JOB_STATES, JobRow, TaskRow
from services.store.workspace import Workspace

_ADVICE = (
    "Restore into an empty database and store: a new SEARISK_HOME, and new values for "
    "SEARISK_DATABASE_URL and SEARISK_STORE_URL if they are set."
)


def restore_backup(workspace: Workspace, source: Path) -> Manifest:
    try:
        with ZipFile(source) as archive:
            manifest = Manifest.model_validate_json(archive.read(MANIFEST))
            _check(workspace, manifest)
            _restore(workspace, archive, manifest)
    except (BadZipFile, KeyError, ValidationError, zlib.error, EOFError) as error:
        cause = "its manifest is not valid" if isinstance(error, ValidationError) else error
        raise InputError(f"{source} is damaged, or is no backup of searisk: {cause}") from None
    return manifest


def _check(workspace: Workspace, manifest: Manifest) -> None:
    if manifest.schema_revision != schema_revision(workspace):
        raise InputError(
            f"The backup has another schema. Restore it with searisk {manifest.searisk_version}, "
            "which made it, then upgrade and run `searisk migrate`."
        )
    for key in manifest.files:
        if key.startswith("/") or ".." in PurePosixPath(key).parts:
            raise InputError(f"The backup names a file outside the store: {key}")


def _restore(workspace: Workspace, archive: ZipFile, manifest: Manifest) -> None:
    written: list[str] = []
    give_id(workspace)
    try:
        with workspace.database.writing() as session:
            present = set(lasting_keys(workspace.bulk))
            _refuse_unless_empty(session, sorted(present - set(manifest.files)))
            installation = lock_installation(session)
            owner = read_mark(workspace).get("installation", installation.id)
            if owner not in (installation.id, manifest.installation):
                raise ConflictError(f"The store belongs to another installation. {_ADVICE}")
            installation.id = owner  # the backup's, if the database alone was lost
            for table in saved_tables():
                with archive.open(table_member(table.name)) as lines:
                    load_table(session, table, lines)
            _restart_unfinished_jobs(session)
            with workspace.bulk.scratch() as scratch:
                copy = Path(scratch, "file")
                for key in manifest.files:
                    with archive.open(file_member(key)) as member, copy.open("wb") as file:
                        shutil.copyfileobj(member, file)
                    workspace.bulk.write_file(key, copy)
                    written += [] if key in present else [key]
            write_mark(workspace, installation)
    except BaseException:
        with suppress(OSError):
            for key in written:
                workspace.bulk.delete(key)
        raise


def _refuse_unless_empty(session: Session, other_files: list[str]) -> None:
    """The backup's own files may be there: a restore was killed, or the database alone was lost."""
    for table in saved_tables():
        if session.scalar(select(literal(1)).select_from(table).limit(1)):
            raise ConflictError(f"This installation is not empty: it has {table.name}. {_ADVICE}")
    if other_files:
        raise ConflictError(f"The store is not empty: it has {other_files[0]}. {_ADVICE}")


def _restart_unfinished_jobs(session: Session) -> None:
    """Their finished chunks were in the cache, which a backup leaves out."""
    for job in session.scalars(select(JobRow).where(JobRow.status.in_(ACTIVE_JOB_STATES))).all():
        lane = session.scalar(select(TaskRow.lane).where(TaskRow.job_id == job.id).limit(1))
        session.execute(delete(TaskRow).where(TaskRow.job_id == job.id))
        job.status, job.stages, job.started = "accepted", [], None
        session.add(replay_task(job.id, 0, lane or "long"))
