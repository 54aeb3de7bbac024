"""The datasets and networks that jobs make. Each is provisional until one of its jobs succeeds.

A product's id follows from its content, so several jobs may make the same. Each holds it by a row
that is committed before any file is written. A product with no such row stays.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from typing import Literal

from sqlalchemy import Text, cast, delete, exists, func, select, update
from sqlalchemy.orm import Session

from models.stopping import Stopped
from services.store.chunk_cache import remove_chunks_of_dataset
from services.store.tables import (
    ACTIVE_JOB_STATES,
    AssessmentRevisionRow,
    DatasetRow,
    JobRow,
    NetworkRow,
    ProductRow,
    now,
)
from services.store.workspace import Workspace

Kind = Literal["dataset", "network"]

_TABLES: dict[str, type[DatasetRow | NetworkRow]] = {"dataset": DatasetRow, "network": NetworkRow}
_KEYS = {"dataset": ("datasets/{}", "produced/{}"), "network": ("networks/{}.npz",)}


@contextmanager
def producing(workspace: Workspace, job_id: str, kind: Kind, record_id: str) -> Iterator[None]:
    """Around the writing and the recording of a product. With no job, it is made to stay."""
    holds = ProductRow.record_id == record_id
    with _writing(workspace) as session:
        status = select(JobRow.status).where(JobRow.id == job_id).with_for_update(read=True)
        if job_id and session.scalar(status) not in ACTIVE_JOB_STATES:
            raise Stopped
        _lock(session, record_id)  # after the job's row, as in `keep_products`
        is_provisional = session.scalar(select(select(ProductRow).where(holds).exists()))
        if not job_id:
            session.execute(delete(ProductRow).where(holds))
        elif is_provisional or not session.get(_TABLES[kind], record_id):
            session.merge(ProductRow(job_id=job_id, record_id=record_id, kind=kind, cleared=False))
    try:
        yield
    finally:
        if job_id:  # a worker that was frozen may have written after the clearing
            with _writing(workspace) as session:
                own = update(ProductRow).where(holds, ProductRow.job_id == job_id)
                session.execute(own.values(cleared=False))


def keep_products(session: Session, job_id: str) -> None:
    """Call it in the transaction in which the job succeeds."""
    made = select(ProductRow.record_id).where(ProductRow.job_id == job_id)
    for record_id in sorted(session.scalars(made)):
        _lock(session, record_id)
        session.execute(delete(ProductRow).where(ProductRow.record_id == record_id))


def remove_products(workspace: Workspace, job_id: str | None = None) -> None:
    """Those of one failed or dismissed job, or of all. Any number of processes may do this."""
    due = select(ProductRow, JobRow.finished).join(JobRow).where(~ProductRow.cleared)
    due = due.where(JobRow.status.not_in(ACTIVE_JOB_STATES))
    with workspace.database.reading() as session:
        found = session.execute(due.where(JobRow.id == job_id) if job_id else due).all()
    # Until then its worker may be writing still, and be killed before it clears up.
    long_ago = now() - timedelta(seconds=workspace.settings.lease_seconds)
    for product, finished in found:
        _remove(workspace, product, for_good=finished is None or finished < long_ago)


def _remove(workspace: Workspace, product: ProductRow, *, for_good: bool) -> None:
    """The record goes before the files, so that no kill leaves a record without them."""
    table, record_id = _TABLES[product.kind], product.record_id
    with _locked(workspace, record_id) as session:
        record = session.get(table, record_id, with_for_update=True)
        if _is_wanted(session, record_id):
            return
        if record:
            session.delete(record)
    with _locked(workspace, record_id) as session:
        made_anew = session.scalar(select(exists().where(table.id == record_id)))
        if made_anew or _is_wanted(session, record_id):
            return
        for key in _KEYS[product.kind]:
            workspace.bulk.delete(key.format(record_id))
        own = update(ProductRow).filter_by(job_id=product.job_id, record_id=record_id)
        session.execute(own.values(cleared=for_good))
    if record and table is DatasetRow:
        remove_chunks_of_dataset(workspace, record_id)


def _is_wanted(session: Session, record_id: str) -> bool:
    """It has come to stay, someone has assessed it, or a job that goes on makes or reads it."""
    holders = select(ProductRow.job_id).where(ProductRow.record_id == record_id)
    users = select(JobRow.id).where(
        JobRow.status.in_(ACTIVE_JOB_STATES),
        JobRow.id.in_(holders) | cast(JobRow.inputs, Text).contains(record_id),
    )
    assessed = select(AssessmentRevisionRow).filter_by(subject_id=record_id)
    return bool(session.scalar(select(~holders.exists() | users.exists() | assessed.exists())))


@contextmanager
def _locked(workspace: Workspace, record_id: str) -> Iterator[Session]:
    with _writing(workspace) as session:
        _lock(session, record_id)
        yield session


def _writing(workspace: Workspace) -> AbstractContextManager[Session]:
    return workspace.database.writing(idle_limit_seconds=workspace.settings.lease_seconds)


def _lock(session: Session, record_id: str) -> None:
    """SQLite has one writer anyway."""
    if session.get_bind().dialect.name == "postgresql":
        session.execute(select(func.pg_advisory_xact_lock(func.hashtext(record_id))))
