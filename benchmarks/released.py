"""The source of version 0.1.0, to measure against side by side."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import unpack_archive
from tempfile import TemporaryDirectory

_FIRST_RELEASE = "6dd9e36"


@contextmanager
def first_release() -> Iterator[Path]:
    """A temporary folder. Run this Python in it, with it as PYTHONPATH."""
    with TemporaryDirectory() as folder:
        archive, source = Path(folder, "source.zip"), Path(folder, "source")
        command = ["git", "archive", f"--output={archive}", _FIRST_RELEASE]
        if subprocess.run(command, cwd=Path(__file__).parents[1], check=False).returncode:
            raise SystemExit("Version 0.1.0 comes from the history: run this in a full git clone.")
        unpack_archive(archive, source)
        yield source
