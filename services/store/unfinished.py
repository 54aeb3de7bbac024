"""Undo the writes that a failure or a killed process left half done."""

import shutil
from contextlib import suppress
from pathlib import Path

from services.store.bulk import BulkStore
from services.store.scratch import abandoned_scratch

_NOTE = "unfinished"  # lies beside a scratch folder's files, where no upload can reach


def write_new_folder(bulk: BulkStore, key: str, folder: Path) -> None:
    """Whole or, in the end, not at all. Nothing else may write under `key`, now or later."""
    with bulk.scratch() as scratch:
        draft, note = Path(scratch, _NOTE), Path(scratch).with_name(_NOTE)
        draft.write_text(key)
        draft.rename(note)  # half a key would name other folders too
        try:
            bulk.write_folder(key, folder)
        except BaseException:
            with suppress(OSError):
                bulk.delete(key)
            raise
        note.unlink()


def remove_unfinished(bulk: BulkStore) -> None:
    for folder in abandoned_scratch(bulk.scratches):
        with suppress(FileNotFoundError):
            if key := (folder / _NOTE).read_text():  # a power cut may have emptied it
                bulk.delete(key)
        shutil.rmtree(folder, ignore_errors=True)
