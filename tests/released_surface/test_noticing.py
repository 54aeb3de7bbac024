"""Each kind of break is noticed and named, and additions pass."""

from types import ModuleType, SimpleNamespace
from typing import Annotated, Literal

import pytest
import typer
from fastapi import FastAPI
from pydantic import Field, create_model
from pydantic_settings import BaseSettings

from tests.released_surface import analyses, commands, python_names, routes, settings
from tests.released_surface.schemas import Requests, essentials


def check(breaks, expected):
    found = list(breaks)
    assert any(expected in text for text in found) if expected else found == [], found


def model(name="Ship", /, **fields):
    return create_model(name, **fields)


def bounded(**bounds):
    return Annotated[float, Field(**bounds)]


TANKER, FERRY = model("Tanker", dwt=float), model("Ferry", seats=int)
TREE = model("Tree", size=int, children=(list["Tree"], []))  # noqa: F821

# Fields before, fields after, the break in a request, the break in a response.
FIELDS = [
    ({"a": int}, {"a": int, "b": (int, 0)}, None, None),
    ({"a": int}, {}, ".a is gone", ".a is gone"),
    ({}, {"a": int}, ".a is newly required", None),
    ({"a": (int, 0)}, {"a": int}, ".a is newly required", None),
    ({"a": int}, {"a": (int, 0)}, None, ".a may now be absent"),
    ({"a": int}, {"a": int | None}, None, ".a may now be null"),
    ({"a": int | None}, {"a": int}, ".a no longer accepts null", None),
    ({"a": int}, {"a": float}, None, ".a changed from integer to number"),
    ({"a": float}, {"a": int}, ".a no longer accepts number", ".a changed from number"),
    ({"a": Literal["x"]}, {"a": Literal["x", "y"]}, None, None),
    ({"a": Literal["x", "y"]}, {"a": Literal["x"]}, "no longer accepts 'y'", "lost the value 'y'"),
    ({"a": str}, {"a": Literal["x"]}, "only listed values", None),
    ({"a": bounded(ge=0)}, {"a": bounded(gt=0)}, "exclusiveMinimum is now 0", None),
    ({"a": float}, {"a": bounded(le=9)}, "maximum is now 9", None),
    ({"a": bounded(gt=0, le=9)}, {"a": bounded(ge=0, le=10)}, None, None),
    ({"a": str}, {"a": (str, Field(max_length=3))}, "maxLength is now 3", None),
    ({"a": str}, {"a": (str, Field(pattern="x"))}, "new pattern", None),
    ({"a": list[TANKER]}, {"a": list[FERRY]}, ".a[].dwt is gone", ".a[].dwt is gone"),
    ({"a": dict[str, int]}, {"a": dict[str, str]}, ".a.* no longer", ".a.* changed"),
    ({"a": tuple[int, int]}, {"a": tuple[int, str]}, ".a[1] no longer", ".a[1] changed"),
    ({"a": TANKER | FERRY}, {"a": FERRY | model("Renamed", dwt=float)}, None, None),
    ({"a": TANKER | FERRY}, {"a": TANKER}, ".a.seats is gone", ".a.seats is gone"),
    ({"a": TANKER}, {"a": TANKER | FERRY}, None, ".a.dwt is gone"),
    ({"a": TREE}, {"a": TREE}, None, None),
]


def service(takes=TANKER, gives=TANKER, query=lambda limit=1: None, status=200, hidden="/hidden"):
    def post(body: takes) -> gives: ...

    app = FastAPI()
    app.post("/ships", status_code=status)(post)
    app.get("/ships")(query)
    app.get(hidden, include_in_schema=False)(query)
    return routes.describe(app)


@pytest.mark.parametrize(("before", "after", "in_request", "in_response"), FIELDS)
def test_fields_of_routes_and_analyses(before, after, in_request, in_response):
    old, new = model("Old", **before), model("New", **after)
    check(routes.breaks(service(takes=old), service(takes=new)), in_request)
    check(routes.breaks(service(gives=old), service(gives=new)), in_response)

    def analysis(inputs, result):
        return analyses.describe({"spill": SimpleNamespace(inputs=inputs, result=result)})

    check(analyses.breaks(analysis(old, old), analysis(new, old)), in_request)
    check(analyses.breaks(analysis(old, old), analysis(old, new)), in_response)


def test_one_of_is_any_of():
    members = [{"type": "string"}, {"type": "integer"}]
    old, new = essentials({"anyOf": members}), essentials({"oneOf": members[:1]})
    assert Requests({}, {}).breaks(old, new, "a") == ["a no longer accepts integer"]


def test_an_analysis_that_is_gone():
    old = analyses.describe({"spill": SimpleNamespace(inputs=TANKER, result=FERRY)})
    check(analyses.breaks(old, analyses.describe({})), "The analysis spill is gone")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"query": lambda limit=1, offset=0: None}, None),
        ({"query": lambda: None}, "GET /ships: query parameter limit is gone"),
        ({"query": lambda limit: None}, "GET /ships: query parameter limit is newly required"),
        ({"status": 201}, "POST /ships: response 200 is gone"),
        ({"hidden": "/other"}, "GET /hidden is gone"),
    ],
)
def test_routes(change, expected):
    check(routes.breaks(service(), service(**change)), expected)


def executed(source):
    module = ModuleType("toy")
    exec(
        "from dataclasses import dataclass\nfrom enum import Enum\nfrom typing import *\n"
        "from pydantic import BaseModel\nfrom typer import Argument, Option\n" + source,
        vars(module),
    )
    return module


def command(arguments, name="add"):
    app, group = typer.Typer(add_completion=False), typer.Typer()
    group.command(name)(executed(f"def add({arguments}): ...").add)
    app.add_typer(group, name="keys")
    return commands.describe(app)


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("a: str", "a: str, b: str = Argument(''), c: int = 0", None),
        ("a: str, b: str", "b: str, a: str", "argument a has moved"),
        ("a: str", "", "argument a is gone"),
        ("a: str", "a: str, b: str", "argument b is newly required"),
        ("out: str = Option('', '--out', '-o')", "out: str = ''", "keys add: -o is gone"),
        ("out: str = ''", "out: str = Option()", "--out is newly required"),
        ("out: str = Option()", "out: str = Option(..., '--out', '-o')", None),
        ("x: bool = True", "x: bool = Option(True, '--x')", "--no-x is gone"),
        ("x: bool = Option(True, '--x')", "x: int = 0", "--x takes another number of values"),
        ("x: list[str] = []", "x: str = ''", "--x can no longer be repeated"),
        ("x: float = 0", "x: int = 0", "--x no longer accepts number"),
        ("x: int = 1", "x: int = Option(1, min=1)", "minimum is now 1"),
        ("x: Literal['a', 'b'] = 'a'", "x: Literal['a'] = 'a'", "no longer accepts 'b'"),
    ],
)
def test_flags_and_arguments(before, after, expected):
    check(commands.breaks(command(before), command(after)), expected)


def test_a_subcommand_that_is_gone():
    check(commands.breaks(command(""), command("", "create")), "searisk keys add is gone")


class Prefixed(BaseSettings, env_prefix="SEARISK_"): ...


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ({"days": (float, 30), "more": (int, 1)}, None),
        ({}, "SEARISK_DAYS is gone"),
        ({"days": (float, 7)}, "SEARISK_DAYS now defaults to 7, not 30"),
        ({"days": (int, 30)}, "SEARISK_DAYS no longer accepts number"),
        ({"days": float}, "SEARISK_DAYS is newly required"),
        ({"days": (float, 30), "more": int}, "SEARISK_MORE is newly required"),
    ],
)
def test_settings(after, expected):
    old, new = (model(__base__=Prefixed, **fields) for fields in ({"days": (float, 30)}, after))
    check(settings.breaks(settings.describe(old), settings.describe(new)), expected)


DATACLASS = "@dataclass\nclass C: "
PROTOCOL = "class C(Protocol):\n def f(self): ..."


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("def f(a, *, b): ...", "def f(a=1, b=1, c=2, *, d=3): ...\ndef g(): ...", None),
        ("def _f(): ...\nfrom math import sin\nT = TypeVar('T')", "", None),
        ("from math import sin\n__all__ = ['sin']", "", "toy.sin is gone"),
        ("LIMIT = 1", "", "toy.LIMIT is gone"),
        ("Kind = Literal['a']", "", "toy.Kind is gone"),
        ("def f(a): ...", "def f(b): ...", "toy.f: argument a is gone"),
        ("def f(a, b=1): ...", "def f(a, c=1, b=1): ...", "argument b has moved"),
        ("def f(a=1): ...", "def f(a): ...", "argument a is newly required"),
        ("def f(): ...", "def f(*, a): ...", "argument a is newly required"),
        ("def f(a): ...", "def f(*, a): ...", "argument a is now keyword-only"),
        ("def f(a): ...", "def f(a, /): ...", "argument a is now positional-only"),
        ("def f(**a): ...", "def f(): ...", "argument **kwargs is gone"),
        ("def f(): ...", "async def f(): ...", "to async function"),
        ("class C: ...", "def C(): ...", "no longer a class"),
        ("class C:\n def f(self): ...", "class C: ...", "toy.C.f is gone"),
        ("class C:\n def f(self): ...", "class B:\n def f(self): ...\nclass C(B): ...", None),
        ("class C:\n def f(self): ...", "class C:\n def f(self, a): ...", "C.f: argument a"),
        ("class C:\n @property\n def f(self): ...", "class C:\n def f(self): ...", "to method"),
        (DATACLASS + "a: int", DATACLASS + "a: int; b: int = 0", None),
        (DATACLASS + "a: int = 0", DATACLASS + "b: int = 0; a: int = 0", "a has moved"),
        ("class C(NamedTuple): a: int", "class C(NamedTuple): b: int", "toy.C.a is gone"),
        ("class C(BaseModel): a: int", "class C(BaseModel): b: int = 0; a: int", None),
        ("class C(BaseModel): a: int", "class C(BaseModel): a: int; b: int", "b is newly required"),
        ("class C(Enum): A = 1", "class C(Enum): A = 1; B = 2", None),
        ("class C(Enum): A = 1", "class C(Enum): B = 1", "toy.C.A is gone"),
        ("class C(Enum): A = 1", "class C(Enum): A = 2", "to enum member 2"),
        (PROTOCOL, PROTOCOL + "\n def g(self): ...", "must now add g"),
    ],
)
def test_python_names(before, after, expected):
    old = {"toy": python_names.describe_module(executed(before), before, ["toy"])}
    proxy = ModuleType("proxy")
    proxy.__getattr__ = executed(after).__getattribute__
    check(python_names.breaks(old, lambda _: proxy), expected)


def test_a_module_that_is_gone():
    check(python_names.breaks({"models.vanished": {}}), "models.vanished cannot be imported")
