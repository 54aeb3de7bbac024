import os
import subprocess
import sys

import pytest

from tests.servers import SEARISK

USE = [sys.executable, "-c", "import searisk; searisk.InputError"]


def beside(folder, file, command, **environment):
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text("MINE = 1")
    environment = os.environ | environment
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("file", "named", "package"),
    [("models.py", "models.py", "models"), ("services/__init__.py", "services", "services")],
)
def test_what_the_package_needs(tmp_path, file, named, package):
    message = f"{tmp_path / named} hides searisk's own package '{package}'"
    assert f"ImportError: {message}" in beside(tmp_path, file, USE).stderr
    done = beside(tmp_path, file, [SEARISK, "--help"], PYTHONPATH=str(tmp_path))
    assert done.returncode == 1 and done.stderr.startswith(f"Error: {message}")


def test_a_module_that_was_imported_first(tmp_path):
    command = [sys.executable, "-c", "import searisk, models; from searisk import study"]
    assert "models.py hides" in beside(tmp_path, "models.py", command).stderr


@pytest.mark.parametrize("package", ["api", "cli"])
def test_what_only_the_command_needs(tmp_path, package):
    message = f"{tmp_path / package}.py hides searisk's own package '{package}'"
    done = beside(tmp_path, f"{package}.py", USE)
    assert done.returncode == 0 and message in done.stderr
    done = beside(tmp_path, f"{package}.py", [sys.executable, "-m", "searisk", "--help"])
    assert done.returncode == 1 and done.stderr.startswith(f"Error: {message}")


@pytest.mark.parametrize("command", [USE, [sys.executable, "-m", "searisk", "--help"]])
def test_a_plain_folder_hides_nothing(tmp_path, command):
    done = beside(tmp_path, "models/mine.py", command)
    assert (done.returncode, done.stderr) == (0, "")
