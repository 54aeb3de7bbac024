"""The surface of the code that this process imports."""

from unittest.mock import MagicMock

from api.app import create_app
from cli.main import app
from services.analyses.registry import ANALYSES
from services.settings import Settings
from tests.released_surface import analyses, commands, python_names, routes, settings

_PACKAGES = ("api", "cli", "migrations", "models", "searisk", "services", "worker")

# By file name: how to describe the part, and how to list what breaks between two descriptions.
INTERFACES = {
    "routes": (lambda: routes.describe(create_app(MagicMock())), routes.breaks),
    "analyses": (lambda: analyses.describe(ANALYSES), analyses.breaks),
    "commands": (lambda: commands.describe(app), commands.breaks),
    "settings": (lambda: settings.describe(Settings), settings.breaks),
}


def describe_python(root):
    """The packages of the source tree at `root`."""
    present = [name for name in _PACKAGES if (root / name).is_dir()]
    return python_names.describe(present)
