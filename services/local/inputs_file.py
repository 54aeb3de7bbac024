"""Read the inputs of an analysis from a JSON, YAML or TOML file."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import yaml

from models.errors import InputError
from services.files.limits import too_deep
from services.tables.text import STRAY_BYTES


def read_inputs(path: Path) -> dict[str, Any]:
    """What goes under `inputs` in an execution request. A whole request is taken too."""
    text = _decode(path)
    if not text.strip():
        raise InputError(f"{path.name} is empty.")
    # YAML holds JSON too, so it serves for a pipe or any other name.
    language, parse = _PARSERS.get(path.suffix.lower(), _PARSERS[".yaml"])
    try:
        inputs = parse(text)
    except RecursionError:
        raise too_deep(path.name) from None
    except (ValueError, yaml.YAMLError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{path.name} is not valid {language}: {cause}") from None
    if isinstance(inputs, dict) and set(inputs) == {"inputs"}:
        inputs = inputs["inputs"]
    if not isinstance(inputs, dict):
        raise InputError(f"{path.name} must hold the inputs by name, each with its value.")
    return inputs


def _decode(path: Path) -> str:
    data = path.read_bytes()
    text = data.decode(json.detect_encoding(data), STRAY_BYTES)
    text = re.sub(r"(?<=[:=])\u00a0|\u00a0(?==)", " ", text)  # as copied from a web page
    return re.sub(r"\r+\n?", "\n", text).removesuffix("\x1a")


def _without_repeats(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    mapping: dict[Any, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ValueError(f"'{key}' is given twice")
        mapping[key] = value
    return mapping


class _Loader(yaml.SafeLoader):
    """YAML without its silent surprises: a repeated key, 045 as octal, 1:30 as 90, NO as false."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        _without_repeats((str(key.value), None) for key, _ in node.value)
        return super().construct_mapping(node, deep)

    def construct_plain(self, node: yaml.ScalarNode) -> bool | int | float | str:
        text: str = node.value
        if text.lower() in ("true", "false"):
            return text.lower() == "true"
        for number in (int, float):
            try:
                return number(text)
            except ValueError:
                continue
        return text


for _tag in ("bool", "int", "float"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _Loader.construct_plain)

_PARSERS: dict[str, tuple[str, Callable[[str], Any]]] = {
    ".json": ("JSON", lambda text: json.loads(text, object_pairs_hook=_without_repeats)),
    ".toml": ("TOML", tomllib.loads),
    ".yaml": ("YAML", lambda text: yaml.load(text, _Loader)),
}
