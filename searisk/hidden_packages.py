"""Tell a user whose own `models.py` or `services/` is imported in the place of searisk's."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_OF_THE_LIBRARY = ("models", "services")
_OF_THE_COMMAND = ("api", "cli", "migrations", "worker")


def check_library() -> None:
    """Raise if the package cannot work, and warn if only the command could not."""
    if messages := list(_hidden(_OF_THE_LIBRARY)):
        raise ImportError("\n".join(messages))
    _warn_once()


def check_command() -> None:
    if messages := list(_hidden((*_OF_THE_LIBRARY, *_OF_THE_COMMAND))):
        sys.exit("\n".join(f"Error: {message}" for message in messages))


@cache
def _warn_once() -> None:
    for message in _hidden(_OF_THE_COMMAND):
        warnings.warn(f"{message} Only the searisk command needs that package.", stacklevel=4)


def _hidden(packages: Iterable[str]) -> Iterator[str]:
    for name in packages:
        ours, found = Path(__file__).parents[1] / name, _imported_from(name)
        if found and found.resolve() != ours.resolve():
            yield (
                f"{found} hides searisk's own package '{name}' ({ours}). Rename it, or work in "
                "another folder and keep its folder off PYTHONPATH. Then start Python again."
            )


def _imported_from(name: str) -> Path | None:
    """The file or package folder that `import name` gives. Nothing of it is run."""
    if name in sys.modules:  # a running script has no spec
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = spec.origin if (spec := find_spec(name)) else None
    if origin is None:
        return None
    return Path(origin).parent if Path(origin).stem == "__init__" else Path(origin)
