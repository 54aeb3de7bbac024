"""Each analysis's inputs and result, which the command and stored jobs use without HTTP."""

from pydantic.json_schema import models_json_schema

from tests.released_surface.schemas import Requests, Responses, each_essentials, essentials


def describe(analyses):
    parts = {
        name: {"inputs": (one.inputs, "validation"), "result": (one.result, "serialization")}
        for name, one in analyses.items()
    }
    schemas, shared = models_json_schema([key for part in parts.values() for key in part.values()])
    return {
        "analyses": {
            name: {side: essentials(schemas[key]) for side, key in part.items()}
            for name, part in parts.items()
        },
        "definitions": each_essentials(shared.get("$defs", {})),
    }


def breaks(old, new):
    definitions = old["definitions"], new["definitions"]
    sides = {"inputs": Requests(*definitions), "result": Responses(*definitions)}
    for name, before in old["analyses"].items():
        if now := new["analyses"].get(name):
            for side, comparison in sides.items():
                yield from comparison.breaks(before[side], now[side], f"{name}: {side}")
        else:
            yield f"The analysis {name} is gone"
