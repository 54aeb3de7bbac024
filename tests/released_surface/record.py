"""Record the surface of a release: python -m tests.released_surface.record"""

import json
import sys
import tomllib
from pathlib import Path

import services
from tests.released_surface.installed import INTERFACES, describe_python

RECORDS = Path(__file__).parent
_WIDTH = 140


def record(records=RECORDS):
    root = Path(services.__file__).parents[1]
    # An editable install's metadata keeps the version that it was installed with.
    version = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    folder = records / version
    if folder.exists():
        sys.exit(f"{folder} exists, and a release's record never changes. Raise the version first.")
    parts = {name: describe() for name, (describe, _) in INTERFACES.items()}
    parts["python"] = describe_python(root)
    folder.mkdir()
    for name, part in parts.items():
        (folder / f"{name}.json").write_text(_laid_out(part) + "\n", "utf-8")
    return folder


def _laid_out(value, indent=""):
    """JSON in which whatever is short stands on one line."""
    line = json.dumps(value, sort_keys=True)
    if not isinstance(value, dict) or len(line) <= _WIDTH:
        return line
    inner = indent + " "
    rows = (f"{inner}{json.dumps(key)}: {_laid_out(value[key], inner)}" for key in sorted(value))
    return "{\n" + ",\n".join(rows) + f"\n{indent}}}"


if __name__ == "__main__":
    print(f"Wrote {record()}")
