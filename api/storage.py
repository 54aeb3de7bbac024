"""What the caller's organisation stores."""

from fastapi import APIRouter

from api.dependencies import CallersWorkspace
from services.store.quota import StorageUse, storage_use

router = APIRouter(tags=["Access"])


@router.get("/storage")
def get_storage(workspace: CallersWorkspace) -> StorageUse:
    """The bytes that your organisation stores, and its quota."""
    return storage_use(workspace)
