"""Mark a store as this installation's, and refuse any other."""

import json
from contextlib import suppress

from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from services.errors import ConflictError
from services.store.bulk import MARK_KEY
from services.store.tables import DatasetRow, InstallationRow, NetworkRow, new_id
from services.store.workspace import Workspace

_CHECK = "Check SEARISK_STORE_URL and SEARISK_HOME, and that the volume is mounted."
_FORCE = "run `searisk mark-store --force`."


class WrongStoreError(ConflictError):
    """The store is not the one that the database goes with."""


def check_store(workspace: Workspace, *, may_be_new: bool = False) -> None:
    """It creates nothing. A store that `may_be_new` need not exist before one has been chosen."""
    if not may_be_new and not workspace.bulk.exists(""):
        raise WrongStoreError(
            f"The store {workspace.bulk.name} does not exist. {_CHECK} "
            "For a new installation, run `searisk migrate`."
        )
    with workspace.database.reading() as session:
        _check(workspace, session, session.scalar(select(InstallationRow)))


def claim_store(workspace: Workspace, *, if_empty: bool = True) -> None:
    """Check the store, and make it the installation's if that has none yet.

    Without `if_empty`, a store that no dataset or network vouches for is marked but not chosen.
    """
    give_id(workspace)
    with workspace.database.writing() as session:
        installation = lock_installation(session)
        _check(workspace, session, installation)
        if installation.store_id is None:
            write_mark(workspace, installation)
            if not (if_empty or listed_files(session)):
                installation.store_id = None


def mark_store(workspace: Workspace, *, force: bool = False) -> None:
    """The operator's word that this is the store, in place of any that was chosen before."""
    give_id(workspace)
    with workspace.database.writing() as session:
        installation = lock_installation(session)
        if not force:
            _refuse_anothers(workspace, installation, read_mark(workspace))
            _require_listed_files(workspace, session)
        write_mark(workspace, installation)


def lock_installation(session: Session) -> InstallationRow:
    installation = session.scalar(select(InstallationRow).with_for_update())
    if installation is None:
        session.add(installation := InstallationRow(id=new_id()))
    return installation


def read_mark(workspace: Workspace) -> dict[str, str]:
    """Empty if there is none, or if it is damaged."""
    if workspace.bulk.exists(MARK_KEY):
        with suppress(ValueError, TypeError, KeyError):
            mark = json.loads(workspace.bulk.read(MARK_KEY))
            return {name: mark[name] for name in ("installation", "store")}
    return {}


def write_mark(workspace: Workspace, installation: InstallationRow) -> None:
    """The store's id is new each time, so no store that was marked before still passes."""
    installation.store_id = new_id()
    mark = {"installation": installation.id, "store": installation.store_id}
    workspace.bulk.write(MARK_KEY, json.dumps(mark).encode())


def listed_files(session: Session) -> set[str]:
    """How the keys of each record's files begin."""
    datasets = session.execute(select(DatasetRow.id, DatasetRow.checksum))
    return {f"datasets/{dataset_id}/{checksum}" for dataset_id, checksum in datasets} | {
        f"networks/{network_id}" for network_id in session.scalars(select(NetworkRow.id))
    }


def give_id(workspace: Workspace) -> None:
    """Committed before a mark names it, or a kill would leave a mark that looks like another's."""
    with suppress(IntegrityError), workspace.database.writing() as session:
        lock_installation(session)


def _check(workspace: Workspace, session: Session, installation: InstallationRow | None) -> None:
    mark = read_mark(workspace)
    _refuse_anothers(workspace, installation, mark)
    if installation is None or installation.store_id is None:
        _require_listed_files(workspace, session)
    elif mark.get("store") != installation.store_id:
        fault = "is one that it no longer uses" if mark else f"has no mark ({MARK_KEY})"
        raise WrongStoreError(
            f"This installation has marked its store, and {workspace.bulk.name} {fault}. {_CHECK} "
            "If this is the right store, run `searisk mark-store`."
        )


def _refuse_anothers(
    workspace: Workspace, installation: InstallationRow | None, mark: dict[str, str]
) -> None:
    if mark and (installation is None or mark["installation"] != installation.id):
        raise WrongStoreError(
            f"The store {workspace.bulk.name} belongs to another installation than "
            f"{workspace.database.name}. Check SEARISK_STORE_URL and SEARISK_DATABASE_URL. If its "
            f"own database is lost, restore a backup. To take the store over, {_FORCE}"
        )


def _require_listed_files(workspace: Workspace, session: Session) -> None:
    if listed := listed_files(session):
        keys = [*workspace.bulk.keys("datasets"), *workspace.bulk.keys("networks")]
        present = {"/".join(key.split("/")[:3]).removesuffix(".npz") for key in keys}
        if lost := sorted(listed - present):
            raise WrongStoreError(
                f"The store {workspace.bulk.name} lacks {len(lost)} of the {len(listed)} datasets "
                f"and networks that the database lists, such as {lost[0]}. {_CHECK} If this is the "
                f"right store and those files are lost, {_FORCE}"
            )
