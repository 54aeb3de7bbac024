"""The version that cached files are kept under."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

import services
from services.contract.provenance import model_checksum


@cache
def code_version() -> str:
    """Chunk functions also read datasets through the services, so their source counts too."""
    digest = hashlib.sha256(f"{version('searisk')} {model_checksum()}".encode())
    for source in sorted(Path(services.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()
