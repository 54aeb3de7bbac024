"""API keys. Only their hashes are kept, and a revoked key keeps its row."""

import hashlib
import secrets
from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from sqlalchemy import bindparam, select

from models.errors import InputError
from models.parameters import Strict
from services.access.audit import command_entry
from services.errors import ConflictError, NotFoundError, UnknownCallerError
from services.store.database import Database
from services.store.roles import Role
from services.store.tables import KeyRow, new_id, now
from services.store.workspace import DEFAULT_ORGANISATION, Name, Page, Paging, Workspace, page_of

Organisation = Annotated[Name, AfterValidator(str.lower)]

_ANY_KEY = select(KeyRow.id).limit(1)
_KEY_BY_HASH = select(
    KeyRow.id, KeyRow.name, KeyRow.organisation, KeyRow.role, KeyRow.revoked
).where(KeyRow.secret_hash == bindparam("secret_hash"))


class Caller(BaseModel):
    organisation: str
    role: Role
    key_id: str | None = Field(description="Null on a server without keys.")
    key_name: str | None


KEYLESS = Caller(organisation=DEFAULT_ORGANISATION, role="admin", key_id=None, key_name=None)


class NewKey(Strict):
    name: Name
    organisation: Organisation
    role: Role


class Key(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    organisation: str
    role: Role
    created: datetime
    revoked: datetime | None


def create_key(database: Database, new: NewKey, *, by: str) -> tuple[Key, str]:
    """The key's record, and its secret, which cannot be had again."""
    secret = f"searisk_{secrets.token_hex(32)}"
    row = KeyRow(id=new_id(), secret_hash=_hash(secret), **dict(new))
    namesakes = _ANY_KEY.filter_by(organisation=new.organisation, name=new.name, revoked=None)
    with database.writing() as session:
        if session.scalar(namesakes):
            raise ConflictError(
                f"'{new.organisation}' has a key named '{new.name}'. Revoke it, or choose another "
                "name."
            )
        session.add_all([row, command_entry("keys create", row, by)])
    return Key.model_validate(row), secret


def all_keys(database: Database) -> list[Key]:
    with database.reading() as session:
        rows = session.scalars(select(KeyRow).order_by(KeyRow.organisation, KeyRow.created))
        return [Key.model_validate(row) for row in rows]


def revoke_any_key(database: Database, reference: str, *, by: str) -> Key:
    """For the operator, who may give a key's id, its name, or the secret itself."""
    named = (KeyRow.name == reference) & KeyRow.revoked.is_(None)
    matches = (KeyRow.id == reference) | (KeyRow.secret_hash == _hash(reference)) | named
    with database.writing() as session:
        rows = session.scalars(select(KeyRow).where(matches).with_for_update()).all()
        if not rows:
            raise NotFoundError("There is no such key. `searisk keys list` shows them all.")
        if len(rows) > 1:
            raise InputError("Several keys have that name. Give the id from `searisk keys list`.")
        if rows[0].revoked is None:
            rows[0].revoked = now()
            session.add(command_entry("keys revoke", rows[0], by))
        return Key.model_validate(rows[0])


def list_keys(workspace: Workspace, paging: Paging) -> Page[Key]:
    with workspace.database.reading() as session:
        page = page_of(session, workspace.select(KeyRow), paging)
        return Page([Key.model_validate(row) for row in page.items], page.total)


def revoke_key(workspace: Workspace, key_id: str) -> None:
    with workspace.database.writing() as session:
        row = workspace.find(session, KeyRow, key_id, lock=True)
        row.revoked = row.revoked or now()


def has_keys(database: Database) -> bool:
    """Revoked keys count, so that revoking the last one does not open the service."""
    with database.engine.connect() as connection:
        return connection.scalar(_ANY_KEY) is not None


def identify(database: Database, secret: str | None) -> Caller:
    """Asks the database every time, so that a new or revoked key counts at once everywhere."""
    if secret is None:
        if has_keys(database):
            raise UnknownCallerError("Send an API key, as the header Authorization: Bearer KEY.")
        return KEYLESS
    with database.engine.connect() as connection:
        key = connection.execute(_KEY_BY_HASH, {"secret_hash": _hash(secret)}).first()
    if key is None:
        hint = "" if has_keys(database) else " This server has no keys: send none."
        raise UnknownCallerError(f"The API key is not known.{hint}")
    if key.revoked:
        raise UnknownCallerError("The API key was revoked.")
    return Caller(organisation=key.organisation, role=key.role, key_id=key.id, key_name=key.name)


def _hash(secret: str) -> str:
    """256 random bits cannot be guessed, so a slow or salted hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
