"""Every module, and the public functions, classes and constants in it.

Only recording reads source files. Checking imports the old path and asks for the old name, as a
user's program does, so a name may live anywhere.
"""

import ast
import dataclasses
import inspect
from enum import Enum
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Generic, Protocol, TypeVar, is_typeddict

from pydantic import BaseModel

from tests.released_surface import signatures

_SCRIPTS = {"migrations.env"}  # Alembic runs it; it cannot be imported
_OPERATORS = {
    *("__call__", "__enter__", "__exit__", "__iter__", "__next__", "__len__", "__getitem__"),
    *("__contains__", "__add__", "__sub__", "__mul__", "__or__", "__geo_interface__"),
}
_ABSENT = object()


def describe(packages):
    modules = {}
    for package in packages:
        [folder] = map(Path, find_spec(package).submodule_search_locations)
        for file in sorted(folder.rglob("*.py")):
            parts = file.relative_to(folder.parent).with_suffix("").parts
            name = ".".join(parts).removesuffix(".__init__")
            if name not in _SCRIPTS and not any(part[0] == "_" for part in name.split(".")):
                modules[name] = describe_module(import_module(name), file.read_bytes(), packages)
    return modules


def describe_module(module, source, packages):
    described = {}
    for name in sorted({*_defined(ast.parse(source).body), *getattr(module, "__all__", ())}):
        value = getattr(module, name, _ABSENT)
        if name.startswith("_") or value is _ABSENT or isinstance(value, TypeVar):
            continue
        if _is_class(value) and value.__module__.partition(".")[0] in packages:
            described[name] = _class(value, _own_members(value, packages))
        elif _is_function(value):
            described[name] = _function(value)
        elif name[0].isupper() or name in getattr(module, "__all__", ()):
            described[name] = "value"
    return described


def _defined(statements):
    for statement in statements:
        match statement:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                yield statement.name
            case ast.If() | ast.Try():
                yield from _defined(statement.body + statement.orelse)
            case ast.Assign() | ast.AnnAssign():
                for target in getattr(statement, "targets", None) or [statement.target]:
                    for node in ast.walk(target):
                        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                            yield node.id


def _is_class(value):
    return isinstance(value, type)


def _is_function(value):
    is_wrapper = callable(value) and hasattr(value, "__wrapped__")
    return inspect.isroutine(value) or isinstance(value, partial) or is_wrapper


def _function(function, kind="function", without_self=False):
    prefix = "async " if inspect.iscoroutinefunction(function) else ""
    return f"{prefix}{kind}({signatures.describe(function, without_self)})"


def _declared(bases):
    names = {name for base in bases for name in (*vars(base), *inspect.get_annotations(base))}
    return {name for name in names if not name.startswith("_") or name in _OPERATORS}


def _own_members(cls, packages):
    own = [base for base in cls.__mro__ if base.__module__.partition(".")[0] in packages]
    return (_declared(own) | _fields(cls)) - {"model_config", "model_post_init"}


def _fields(cls):
    if issubclass(cls, BaseModel):
        return set(cls.model_fields)
    if issubclass(cls, Enum):
        return set(cls.__members__)
    if dataclasses.is_dataclass(cls):
        return {field.name for field in dataclasses.fields(cls) if field.name[0] != "_"}
    return {n for base in cls.__mro__ for n in inspect.get_annotations(base) if n[0] != "_"}


def _class(cls, names):
    described = {}
    if Protocol in cls.__bases__:
        bases = [base for base in cls.__mro__ if base not in (Protocol, Generic, object)]
        described["to_implement"] = sorted(_declared(bases))
    elif not issubclass(cls, Enum):
        described["arguments"] = _constructor(cls)
        if inspect.isabstract(cls):
            described["to_implement"] = sorted(cls.__abstractmethods__)
    members = {name: _member(cls, name) for name in sorted(names)}
    attributes = [name for name, member in members.items() if member == "attribute"]
    others = {name: member for name, member in members.items() if member not in (None, "attribute")}
    return described | {"attributes": attributes, "members": others}


def _constructor(cls):
    if issubclass(cls, BaseModel):
        optional = {name: not field.is_required() for name, field in cls.model_fields.items()}
    elif is_typeddict(cls):
        optional = {name: name in cls.__optional_keys__ for name in cls.__annotations__}
    else:
        return signatures.describe(cls)
    return ", ".join(["*", *(name + "=" * has_default for name, has_default in optional.items())])


def _member(cls, name):
    if issubclass(cls, Enum) and name in cls.__members__:
        return f"enum member {cls[name].value!r}"
    if name in _fields(cls):
        return "attribute"
    member = next((vars(base)[name] for base in cls.__mro__ if name in vars(base)), _ABSENT)
    if member is _ABSENT:
        return None
    if isinstance(member, classmethod | staticmethod):
        return _function(getattr(cls, name), "class method")
    if callable(member) and _is_function(member):
        return _function(member, "method", without_self=True)
    return "attribute"


def breaks(old, load=import_module):
    for path, names in old.items():
        try:
            module = load(path)
        except ImportError as error:
            yield f"The module {path} cannot be imported: {error}"
            continue
        for name, before in names.items():
            value, where = getattr(module, name, _ABSENT), f"{path}.{name}"
            if value is _ABSENT:
                yield f"{where} is gone"
            elif isinstance(before, dict):
                yield from _class_breaks(before, value, where)
            elif before != "value":
                now = _function(value) if callable(value) else "value"
                yield from _member_breaks(before, now, where)


def _class_breaks(before, cls, where):
    if not _is_class(cls):
        yield f"{where} is no longer a class"
        return
    now = _class(cls, ())
    if "arguments" in before and "arguments" not in now:
        yield f"{where} can no longer be constructed"
    elif "arguments" in before:
        yield from signatures.breaks(before["arguments"], now["arguments"], where)
    for name in now.get("to_implement", []):
        if name not in before.get("to_implement", []):
            yield f"{where}: those who implement it must now add {name}"
    for name, member in (
        dict.fromkeys(before["attributes"], "attribute") | before["members"]
    ).items():
        yield from _member_breaks(member, _member(cls, name), f"{where}.{name}")


def _member_breaks(before, now, where):
    if now is None:
        yield f"{where} is gone"
        return
    (kind, _, arguments), (new_kind, _, new_arguments) = before.partition("("), now.partition("(")
    if kind.endswith(("function", "method")) and kind in (new_kind, new_kind.replace("class ", "")):
        yield from signatures.breaks(arguments[:-1], new_arguments[:-1], where)
    elif before != now:
        yield f"{where} changed from {before} to {now}"
