"""AIS that an analysis made: a dataset like any other, whose file can be downloaded."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from sqlalchemy.exc import IntegrityError

from services.datasets.stored import add_dataset, get_dataset, produced_key
from services.errors import NotFoundError
from services.files.sources import PRODUCED_FILE, ImportOptions, SourceFile
from services.store.code_version import code_version
from services.store.fingerprint import fingerprints
from services.store.products import producing
from services.store.quota import growing_within_quota
from services.store.workspace import Workspace


def store_produced_ais(
    workspace: Workspace, name: str, write: Callable[[Path], None], job_id: str = ""
) -> str:
    """The id follows from what is written, so a replayed job finds its dataset already there."""
    dataset_id = fingerprints([(workspace.organisation, code_version(), write)])[0][:32]
    with producing(workspace, job_id, "dataset", dataset_id):
        try:
            get_dataset(workspace, dataset_id)
        except NotFoundError:
            _produce(workspace, dataset_id, name, write)
    return dataset_id


def _produce(
    workspace: Workspace, dataset_id: str, name: str, write: Callable[[Path], None]
) -> None:
    with workspace.bulk.scratch() as scratch:
        file = SourceFile(PRODUCED_FILE, Path(scratch, PRODUCED_FILE))
        with growing_within_quota(workspace, file.path):
            write(file.path)
        workspace.bulk.write_folder(produced_key(dataset_id), Path(scratch))
        with suppress(IntegrityError):  # another job made the same meanwhile
            add_dataset(workspace, "ais", name, [file], ImportOptions(), dataset_id=dataset_id)


def produced_file(workspace: Workspace, dataset_id: str) -> Path:
    key = produced_key(get_dataset(workspace, dataset_id).id)
    if not workspace.bulk.exists(key):
        raise NotFoundError("Only AIS that an analysis made has a file. Uploads are not kept.")
    return workspace.bulk.local_folder(key) / PRODUCED_FILE
