"""How much an organisation stores, and the limit on that."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from weakref import WeakKeyDictionary

from pydantic import BaseModel, Field
from sqlalchemy import LargeBinary, cast, func, select
from sqlalchemy.orm import Session

from models.stopping import checking
from services.errors import ConflictError
from services.store.bulk import PARTIAL_SUFFIX, BulkStore
from services.store.tables import ERRANDS, DatasetRow, JobRow, NetworkRow
from services.store.workspace import Workspace

_MOST_ASKED_SINGLY = 20
# What is under a key never changes, so each process measures it once.
_measured: WeakKeyDictionary[BulkStore, dict[str, int]] = WeakKeyDictionary()


class QuotaError(ConflictError):
    """Storing this would take the organisation past its quota."""


class StorageUse(BaseModel):
    organisation: str
    quota_bytes: int | None = Field(description="Null if there is no limit.")
    used_bytes: int = Field(description="The sum of the four parts.")
    datasets_bytes: int = Field(description="The latest version of each dataset, as it is stored.")
    produced_bytes: int = Field(description="The AIS files that analyses made.")
    networks_bytes: int
    results_bytes: int


def quota_bytes(workspace: Workspace) -> int | None:
    settings = workspace.settings
    gb = settings.organisation_quotas_gb.get(workspace.organisation, settings.storage_quota_gb)
    return None if gb is None or math.isinf(gb) else round(gb * 1e9)


def storage_use(workspace: Workspace) -> StorageUse:
    with workspace.database.reading() as session:
        return _use(workspace, session)


def require_room(workspace: Workspace, more_bytes: int = 0, session: Session | None = None) -> None:
    """With no bytes, it refuses an organisation that is full.

    In the transaction that adds a record, before adding it, two cannot both take the last room.
    """
    if quota_bytes(workspace) is None:
        return
    if session and not workspace.database.is_sqlite:
        session.execute(select(func.pg_advisory_xact_lock(func.hashtext(workspace.organisation))))
    _require(_use(workspace, session) if session else storage_use(workspace), more_bytes)


def require_room_for_dataset(
    workspace: Workspace, dataset_id: str, folder: Path, replaced_checksum: str | None = None
) -> int:
    """The bytes that the version in `folder` adds, with any file that an analysis made for it."""
    if quota_bytes(workspace) is None:
        return 0
    more_bytes = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    if replaced_checksum:
        more_bytes -= _folder_bytes(workspace.bulk, f"datasets/{dataset_id}/{replaced_checksum}")
    else:
        more_bytes += _folder_bytes(workspace.bulk, f"produced/{dataset_id}")
    require_room(workspace, more_bytes)
    return more_bytes


@contextmanager
def growing_within_quota(workspace: Workspace, file: Path) -> Iterator[None]:
    """Stop the writing of a file at the first check point at which it no longer fits."""
    use = None if quota_bytes(workspace) is None else storage_use(workspace)

    def check() -> None:
        if use:
            with suppress(FileNotFoundError):
                _require(use, file.stat().st_size)

    with checking(check):
        yield
    check()


def _require(use: StorageUse, more_bytes: int) -> None:
    if use.quota_bytes is not None and use.used_bytes + (more_bytes or 1) > use.quota_bytes:
        more = f", and this needs at least {_amount(more_bytes)} more" if more_bytes > 0 else ""
        raise QuotaError(
            f"Your organisation uses {_amount(use.used_bytes)} of its storage quota of "
            f"{_amount(use.quota_bytes)}{more}. Delete datasets, networks or jobs, or ask the "
            "operator for more (SEARISK_STORAGE_QUOTA_GB). GET /storage shows the use."
        )


def _amount(count: int) -> str:
    for unit, size in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if count >= size:
            return f"{count / size:,.2f} {unit}"
    return f"{count} bytes"


def _use(workspace: Workspace, session: Session) -> StorageUse:
    """Sizes come from the store, so they hold for whatever any version has stored."""
    bulk, own = workspace.bulk, {"organisation": workspace.organisation}
    datasets = session.execute(select(DatasetRow.id, DatasetRow.checksum).filter_by(**own)).all()
    network_ids = session.scalars(select(NetworkRow.id).filter_by(**own))
    result_bytes = func.octet_length(JobRow.result_json)
    if workspace.database.is_sqlite:
        result_bytes = func.length(cast(JobRow.result_json, LargeBinary))
    results = select(func.sum(result_bytes)).where(
        JobRow.organisation == workspace.organisation, JobRow.analysis_id.not_in(ERRANDS)
    )
    parts = {
        "datasets_bytes": sum(
            _kept_bytes(bulk, f"datasets/{id_}/{sum_}") for id_, sum_ in datasets
        ),
        "produced_bytes": sum(_kept_bytes(bulk, f"produced/{id_}") for id_, _ in datasets),
        "networks_bytes": _network_bytes(bulk, [f"networks/{id_}.npz" for id_ in network_ids]),
        "results_bytes": session.scalar(results) or 0,
    }
    return StorageUse(
        **own, **parts, quota_bytes=quota_bytes(workspace), used_bytes=sum(parts.values())
    )


def _kept_bytes(bulk: BulkStore, folder: str) -> int:
    """Of a folder that has a record, and so is whole."""
    known = _measured.setdefault(bulk, {})
    if folder not in known:
        known[folder] = _folder_bytes(bulk, folder)
    return known[folder]


def _folder_bytes(bulk: BulkStore, folder: str) -> int:
    return sum(size for key, size in bulk.sizes(folder).items() if not key.endswith(PARTIAL_SUFFIX))


def _network_bytes(bulk: BulkStore, keys: list[str]) -> int:
    known = _measured.setdefault(bulk, {})
    if sum(key not in known for key in keys) > _MOST_ASKED_SINGLY:
        known |= bulk.sizes("networks")
    for key in keys:
        if key not in known:
            with suppress(FileNotFoundError):
                known[key] = bulk.size(key)
    return sum(known.get(key, 0) for key in keys)
