"""The caller, and an organisation's keys, shares and audit log."""

from typing import Annotated

from fastapi import APIRouter, Query, Request

from api.dependencies import CallersWorkspace
from api.json_body import JsonBodyRoute
from api.links import Listing, listing_fields
from services.access import audit, keys, shares
from services.store.workspace import Paging

router = APIRouter(tags=["Access"], route_class=JsonBodyRoute)


class KeyList(Listing):
    keys: list[keys.Key]


class ShareList(Listing):
    shares: list[shares.Share]


class AuditLog(Listing):
    entries: list[audit.AuditEntry]


@router.get("/caller")
async def get_caller(request: Request) -> keys.Caller:
    """The organisation and role that the server takes you for."""
    caller: keys.Caller = request.state.caller
    return caller


@router.get("/keys")
def list_keys(
    request: Request, workspace: CallersWorkspace, paging: Annotated[Paging, Query()]
) -> KeyList:
    """Your organisation's keys. The operator makes them, with `searisk keys create`."""
    page = keys.list_keys(workspace, paging)
    return KeyList(keys=page.items, **listing_fields(request, page, paging))


@router.delete("/keys/{key_id}", status_code=204)
def revoke_key(workspace: CallersWorkspace, key_id: str) -> None:
    keys.revoke_key(workspace, key_id)


@router.post("/shares", status_code=201)
def create_share(
    request: Request, workspace: CallersWorkspace, new: shares.NewShare
) -> shares.Share:
    """Let another organisation read a record of yours, and use it as an input."""
    share = shares.create_share(workspace, new)
    request.state.audit_detail = _described(share)
    return share


@router.get("/shares")
def list_shares(
    request: Request, workspace: CallersWorkspace, paging: Annotated[Paging, Query()]
) -> ShareList:
    """Those that your organisation gave, and those that it received."""
    page = shares.list_shares(workspace, paging)
    return ShareList(shares=page.items, **listing_fields(request, page, paging))


@router.delete("/shares/{share_id}", status_code=204)
def revoke_share(request: Request, workspace: CallersWorkspace, share_id: str) -> None:
    """The receiver keeps the results that it has computed from the record."""
    request.state.audit_detail = _described(shares.revoke_share(workspace, share_id))


@router.get("/audit")
def read_audit_log(
    request: Request, workspace: CallersWorkspace, wanted: Annotated[audit.AuditFilter, Query()]
) -> AuditLog:
    """Your organisation's writes, refused ones too, newest first."""
    page = audit.list_entries(workspace, wanted)
    return AuditLog(entries=page.items, **listing_fields(request, page, wanted))


def _described(share: shares.Share) -> str:
    return f"Share {share.id} of {share.kind} {share.record_id} with {share.receiver}"
