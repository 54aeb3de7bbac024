"""searisk ready, backup, restore, expire and mark-store."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.service import open_workspace
from models.errors import InputError

if TYPE_CHECKING:
    from services.store.workspace import Workspace


def ready(
    workers: Annotated[bool, typer.Option(help="Fail too if no worker takes the tasks.")] = True,
) -> None:
    """Check the database, store and broker from this machine, and exit with 1 if one fails."""
    from services.logs import log_to_stderr
    from services.operation.health import ReadinessProbe

    log_to_stderr()
    readiness = ReadinessProbe(open_workspace()).look(workers=workers)
    for name, verdict in readiness.checks.items():
        typer.echo(f"{name}: {verdict}")
    if readiness.cause:
        typer.echo(readiness.cause)
    raise typer.Exit(0 if readiness.ready else 1)


def backup(file: Annotated[Path, typer.Argument(help="The ZIP archive to make.")]) -> None:
    """Save all records and bulk files. The server may keep running."""
    from services.operation.backup import write_backup

    workspace = _marked_workspace()
    typer.echo(f"Saved {write_backup(workspace, file)} from {workspace.database.name} to {file}.")


def restore(file: Annotated[Path, typer.Argument(help="What `searisk backup` made.")]) -> None:
    """Fill an empty installation from a backup."""
    from migrations.schema import upgrade
    from services.operation.restore import restore_backup

    workspace = open_workspace()
    upgrade(workspace.database)
    manifest = restore_backup(workspace, file)
    typer.echo(f"Restored {manifest}, as they were at {manifest.created:%Y-%m-%d %H:%M} UTC.")


def expire() -> None:
    """Remove now what the SEARISK_KEEP_* settings let go. The scheduler does so by itself."""
    from services.operation import expiry

    typer.echo(f"Removed {expiry.expire(_marked_workspace())}.")


def mark_store(
    force: Annotated[
        bool, typer.Option("--force", help="Even if it is another's, or lacks listed files.")
    ] = False,
) -> None:
    """Make the store in the settings this installation's, in place of any other."""
    from services.store import mark

    workspace = _existing_workspace()
    mark.mark_store(workspace, force=force)
    typer.echo(f"{workspace.bulk.name} is now the store of {workspace.database.name}.")


def _marked_workspace() -> "Workspace":
    """In another installation's store, every file would look like an orphan."""
    from services.store.mark import check_store

    workspace = _existing_workspace()
    check_store(workspace, may_be_new=True)
    return workspace


def _existing_workspace() -> "Workspace":
    """A forgotten variable must not end in a backup of nothing."""
    from migrations.schema import prepare

    workspace = open_workspace()
    file = workspace.database.engine.url.database
    if workspace.database.is_sqlite and not Path(str(file)).exists():
        raise InputError(f"There is no database {file}. Set SEARISK_HOME or SEARISK_DATABASE_URL.")
    prepare(workspace.database)
    return workspace
