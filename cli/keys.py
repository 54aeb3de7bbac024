"""searisk keys: the operator makes, lists and revokes API keys."""

import getpass
import json
from typing import TYPE_CHECKING, Annotated

import typer

from services.store.roles import Role

if TYPE_CHECKING:
    from services.store.database import Database

app = typer.Typer(no_args_is_help=True, help="Make, list and revoke API keys.")


@app.command()
def create(
    name: Annotated[str, typer.Argument(help="Who or what holds it. The audit log shows this.")],
    organisation: Annotated[
        str, typer.Option(help="Records made before the first key belong to `default`.")
    ] = "default",
    role: Annotated[Role, typer.Option(help="Each may do all that those before it may.")] = "read",
) -> None:
    """Print a new key, once. From the first key on, every caller needs one."""
    from services.access.keys import NewKey, create_key

    new = NewKey(name=name, organisation=organisation, role=role)
    database = _database()
    key, secret = create_key(database, new, by=_operator())
    typer.echo(
        f"Made key {key.id} for {key.name} of {key.organisation}, with the role {key.role}, "
        f"in {database.name}.\n"
        "It is not shown again. Send it as Authorization: Bearer KEY.",
        err=True,
    )
    typer.echo(secret)


@app.command("list")
def list_keys(as_json: Annotated[bool, typer.Option("--json", help="As JSON.")] = False) -> None:
    """List every organisation's keys."""
    from services.access.keys import all_keys

    keys = all_keys(_database())
    if as_json:
        typer.echo(json.dumps([key.model_dump(mode="json") for key in keys], indent=2))
        return
    rows = [("id", "organisation", "name", "role", "created", "revoked")]
    for key in keys:
        times = (f"{time:%Y-%m-%d %H:%MZ}" if time else "" for time in (key.created, key.revoked))
        rows.append((key.id, key.organisation, key.name, key.role, next(times), next(times)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        typer.echo("  ".join(map(str.ljust, row, widths)).rstrip())


@app.command()
def revoke(key: Annotated[str, typer.Argument(help="Its id, its name or the key itself.")]) -> None:
    """Revoke a key, at once. Revoking the last one does not open the service."""
    from services.access.keys import revoke_any_key

    revoked = revoke_any_key(_database(), key, by=_operator())
    typer.echo(f"Key {revoked.id} ({revoked.name} of {revoked.organisation}) is revoked.")


def _database() -> "Database":
    from migrations.schema import prepare
    from services.settings import read_settings
    from services.store.database import Database

    database = Database(read_settings())
    prepare(database)
    return database


def _operator() -> str:
    try:
        return f"operator {getpass.getuser()}"
    except (KeyError, OSError):  # a container's user may have no name
        return "operator"
