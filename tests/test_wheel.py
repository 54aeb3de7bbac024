"""The wheel, installed apart from the checkout. It borrows the libraries of this environment."""

import json
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from services.analyses.collision_damage import COLLISION_DAMAGE
from tests import servers

ROOT = Path(__file__).parents[1]
PACKAGES = ("api", "cli", "migrations", "models", "searisk", "services", "worker")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_file_of_the_source(wheel):
    files = {path for package in PACKAGES for path in (ROOT / package).rglob("*") if path.is_file()}
    source = {str(path.relative_to(ROOT)) for path in files if "__pycache__" not in path.parts}
    packed = zipfile.ZipFile(wheel).namelist()
    assert {name for name in packed if ".dist-info/" not in name} == source
    assert any(name.endswith("/LICENSE") for name in packed)


def test_it_studies_and_serves_outside_the_checkout(wheel, tmp_path, monkeypatch):
    venv.create(tmp_path / "env", symlinks=True)
    python = tmp_path / "env/bin/python"
    install = ["--python", python, "install", "--no-deps", "--no-index", "--no-compile", wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    # A folder named in a .pth file does not bring its own, such as that of the editable install.
    [packages] = tmp_path.glob("env/lib/*/site-packages")
    (packages / "libraries.pth").write_text(site.getsitepackages()[0])
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setattr(servers, "SEARISK", str(python.with_name("searisk")))
    installation = servers.Installation(tmp_path)

    Path("quick.yaml").write_text("{ais: sample, min_samples_per_state: 64}")
    done = installation.run("study", "--inputs", "quick.yaml", "--out", "study")
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("Compiling") == 1
    assert list(packages.glob("models/**/*.nbi")), "It did not run the installed code"
    result = json.loads(Path("study/result.json").read_text())
    assert result["expected_spill_t_per_year"] > 0
    assert "<svg" in Path("study/report.html").read_text()

    code = "import searisk; print(searisk.__file__, searisk.run('encounters', {'ais': 'sample'}))"
    printed = subprocess.check_output([python, "-c", code], text=True)
    assert printed.startswith(str(packages)) and "encounter_count" in printed

    with installation.serving() as client:
        assert client.get("/app/main.js").status_code == 200
        job = client.post(
            "/processes/collision-damage/execution",
            json={"inputs": COLLISION_DAMAGE.example},
            headers={"Prefer": "respond-async"},
        ).headers["Location"]
        assert servers.finished(client, job)["status"] == "successful"
        assert "of the side" in client.get(f"{job}/report").text
