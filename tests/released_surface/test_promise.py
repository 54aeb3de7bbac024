"""Today's code against the recorded surface of every release."""

import json

import pytest

from tests.released_surface import python_names
from tests.released_surface.installed import INTERFACES
from tests.released_surface.record import RECORDS, record

VERSIONS = sorted(folder.name for folder in RECORDS.glob("[0-9]*"))


def recorded(version, part):
    return json.loads((RECORDS / version / f"{part}.json").read_text("utf-8"))


def fail_on(breaks):
    if lines := [f"- {version}: {text}" for version, text in breaks]:
        pytest.fail("\n".join(["This breaks what a release promised:", *lines]), pytrace=False)


def test_the_first_release_is_recorded():
    assert "0.1.0" in VERSIONS


@pytest.mark.parametrize("part", INTERFACES)
def test_released_interfaces_keep_working(part):
    describe, breaks = INTERFACES[part]
    now = describe()
    fail_on((one, text) for one in VERSIONS for text in breaks(recorded(one, part), now))


def test_released_python_names_keep_working():
    fail_on(
        (one, text) for one in VERSIONS for text in python_names.breaks(recorded(one, "python"))
    )


def test_a_record_is_written_once_and_holds_for_the_code_it_was_made_from(tmp_path, monkeypatch):
    for slow in ("routes", "analyses"):
        monkeypatch.delitem(INTERFACES, slow)
    folder = record(tmp_path)
    names = json.loads((folder / "python.json").read_text("utf-8"))
    assert names["cli.main"]["main"] == "function()"
    assert list(python_names.breaks(names)) == []

    (folder / "python.json").write_text("kept")
    with pytest.raises(SystemExit, match="never changes"):
        record(tmp_path)
    assert (folder / "python.json").read_text() == "kept"
