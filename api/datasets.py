"""Upload, list, download and delete datasets."""

from pathlib import Path
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse
from pydantic import Field, ValidationError

from api.dependencies import CallersWorkspace
from api.importing import IMPORT_ACCEPTED, Prefer, hand_over, import_accepted, imported, is_polled
from api.links import Listing, listing_fields, url_of
from api.uploads import UNNAMED_FILE, receive_files
from services.contract.dataset import DatasetKind
from services.datasets import stored
from services.datasets.produced import produced_file
from services.datasets.stored import StoredDataset
from services.errors import as_input_error
from services.files.sources import ImportOptions
from services.jobs.imports import AddedFiles, NewDataset
from services.store.quota import require_room
from services.store.workspace import Name, Paging

router = APIRouter(tags=["Datasets"])
Options = TypeVar("Options", bound=ImportOptions)

_FILE = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"files": {"type": "array", "items": _FILE}}}
_UPLOAD_BODY = {
    "required": True,
    "content": {
        "multipart/form-data": {"schema": _FORM},
        "application/octet-stream": {"schema": _FILE},
    },
}


class Upload(ImportOptions):
    kind: DatasetKind = "ais"
    name: Name | None = Field(None, description="By default, the names of the files.")


class DatasetFilter(Paging):
    kind: DatasetKind | None = None


class DatasetList(Listing):
    datasets: list[StoredDataset]


@router.post(
    "/datasets",
    status_code=201,
    response_model=StoredDataset,
    responses=IMPORT_ACCEPTED,
    openapi_extra={"requestBody": _UPLOAD_BODY},
)
async def upload_dataset(
    request: Request,
    response: Response,
    workspace: CallersWorkspace,
    upload: Annotated[Upload, Query()],
    prefer: Prefer = None,
) -> StoredDataset | Response:
    """Import the files of a form, or the body as one file. Form fields may carry the parameters."""
    await run_in_threadpool(require_room, workspace)
    with workspace.bulk.scratch() as scratch:
        files, fields = await receive_files(
            request, Path(scratch), upload.name or UNNAMED_FILE, workspace.settings.max_upload_gb
        )
        upload = _with_fields(upload, fields)
        options = ImportOptions(**upload.model_dump(exclude={"kind", "name"}, exclude_unset=True))
        name = upload.name or ", ".join(file.name for file in files)
        wanted = NewDataset(kind=upload.kind, name=name, options=options)
        job = await hand_over(request, workspace, wanted, Path(scratch), files)
    if is_polled(job):
        return import_accepted(request, job)
    dataset = StoredDataset.model_validate_json(await imported(request, workspace, job))
    response.headers["Location"] = url_of(request, f"/datasets/{dataset.id}")
    return dataset


@router.post(
    "/datasets/{dataset_id}/files",
    response_model=StoredDataset,
    responses=IMPORT_ACCEPTED,
    openapi_extra={"requestBody": _UPLOAD_BODY},
)
async def append_to_dataset(
    request: Request,
    workspace: CallersWorkspace,
    dataset_id: str,
    options: Annotated[ImportOptions, Query()],
    prefer: Prefer = None,
) -> StoredDataset | Response:
    """Add files to an AIS dataset. Options that are left out are those of its first import."""
    await run_in_threadpool(stored.require_own_dataset, workspace, dataset_id)
    await run_in_threadpool(require_room, workspace)
    with workspace.bulk.scratch() as scratch:
        files, fields = await receive_files(
            request, Path(scratch), UNNAMED_FILE, workspace.settings.max_upload_gb
        )
        wanted = AddedFiles(dataset_id=dataset_id, options=_with_fields(options, fields))
        job = await hand_over(request, workspace, wanted, Path(scratch), files)
    if is_polled(job):
        return import_accepted(request, job)
    return StoredDataset.model_validate_json(await imported(request, workspace, job))


@router.get("/datasets")
def list_datasets(
    request: Request, workspace: CallersWorkspace, wanted: Annotated[DatasetFilter, Query()]
) -> DatasetList:
    page = stored.list_datasets(workspace, wanted, kind=wanted.kind)
    return DatasetList(datasets=page.items, **listing_fields(request, page, wanted))


@router.get("/datasets/{dataset_id}")
def get_dataset(workspace: CallersWorkspace, dataset_id: str) -> StoredDataset:
    return stored.get_dataset(workspace, dataset_id)


@router.get("/datasets/{dataset_id}/csv", response_class=FileResponse)
def download_dataset(workspace: CallersWorkspace, dataset_id: str) -> FileResponse:
    """The AIS that an analysis made."""
    path = produced_file(workspace, dataset_id)
    return FileResponse(path, media_type="text/csv", filename=path.name)


@router.delete("/datasets/{dataset_id}", status_code=204)
def delete_dataset(workspace: CallersWorkspace, dataset_id: str) -> None:
    stored.delete_dataset(workspace, dataset_id)


def _with_fields(upload: Options, fields: dict[str, Any]) -> Options:
    filled = {name: value for name, value in fields.items() if value}
    try:
        return type(upload)(**{**upload.model_dump(exclude_unset=True), **filled})
    except ValidationError as error:
        raise as_input_error(error) from None
