"""Bring a database to this version's schema, or check that it is there."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text
from sqlalchemy.exc import DatabaseError

from services.errors import ConflictError
from services.store.database import Database
from services.store.mark import WrongStoreError, claim_store
from services.store.workspace import Workspace

_SCRIPTS = str(Path(__file__).parent)
_MIGRATION_LOCK = 0x5EA215C


def upgrade(database: Database) -> None:
    """One transaction, under a lock: two processes may start it at once."""
    with _transaction(database) as connection:
        if not database.is_sqlite:
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
        if not _is_current(connection):
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", _SCRIPTS.replace("%", "%%"))
            command.upgrade(config, "head")


def prepare(database: Database) -> None:
    """SQLite migrates itself. A shared database changes only when its operator says so."""
    if database.is_sqlite:
        upgrade(database)
        return
    with _transaction(database) as connection:
        if not _is_current(connection):
            raise ConflictError("The database's schema is not up to date. Run `searisk migrate`.")


def prepare_installation(workspace: Workspace) -> None:
    """For a process that is about to serve or work: the schema is its own, and so is the store."""
    prepare(workspace.database)
    claim_store(workspace)


def migrate_installation(workspace: Workspace) -> str | None:
    """Upgrade the database and mark the store. Gives the cause if the store cannot be marked.

    That is no failure, as this step may run where the store is not. For the same reason an empty
    store is chosen only by a first migration that was told of it. Else the first start chooses.
    """
    database = workspace.database
    with _transaction(database) as connection:
        is_first = MigrationContext.configure(connection).get_current_revision() is None
    upgrade(database)
    knows_store = database.is_sqlite or workspace.settings.store_url is not None
    try:
        claim_store(workspace, if_empty=is_first and knows_store)
    except (WrongStoreError, OSError) as error:
        return str(error)
    return None


def _is_current(connection: Connection) -> bool:
    scripts = ScriptDirectory(_SCRIPTS)
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision and revision not in {script.revision for script in scripts.walk_revisions()}:
        raise ConflictError("A newer version of searisk wrote this database. Upgrade searisk.")
    return revision == scripts.get_current_head()


@contextmanager
def _transaction(database: Database) -> Iterator[Connection]:
    try:
        with database.write_engine.begin() as connection:
            yield connection
    except DatabaseError as error:
        cause = " ".join(str(error.orig).split())
        raise ConnectionError(f"Cannot use the database {database.engine.url}: {cause}") from None
