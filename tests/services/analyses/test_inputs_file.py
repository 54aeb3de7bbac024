import pytest

from models.errors import InputError
from services.local.inputs_file import read_inputs


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", '{"angle": 45, "name": "Åland"}'),
        ("a.JSON", '{"inputs": {"angle": 45, "name": "Åland"}}'),
        ("a.yml", "angle: 045\r\nname: Åland\r\n"),
        ("a.toml", 'angle = 45\r\nname = "Åland"\r\n'),
    ],
)
def test_files_as_people_save_them(tmp_path, name, text, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert read_inputs(tmp_path / name) == {"angle": 45, "name": "Åland"}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.json", b" \n", "is empty"),
        ("a.json", b'{"a": 1, "a": 2}', "given twice"),
        ("a.yaml", b"a: 1\na: 2", "given twice"),
        ("a.yaml", b"- 1", "by name"),
        ("a.toml", b"a = ", "not valid TOML"),
    ],
)
def test_the_cause_is_named(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_inputs(tmp_path / name)


def test_a_windows_code_page_and_a_no_break_space(tmp_path):
    path = tmp_path / "inputs.yaml"
    path.write_bytes("area: Åland\nseed:\u00a01\n".encode("cp1252"))
    assert read_inputs(path) == {"area": "Åland", "seed": 1}
