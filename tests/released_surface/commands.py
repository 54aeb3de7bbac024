"""The commands, with their flags and arguments."""

import typer

from tests.released_surface.schemas import Requests

_TYPES = {"int": "integer", "integer": "integer", "float": "number", "boolean": "boolean"}


def describe(app):
    return dict(_commands(typer.main.get_command(app), "searisk"))


def _commands(command, name):
    arguments, flags = [], {}
    for parameter in command.params:
        described = {
            "required": parameter.required,
            "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
            "schema": _schema(parameter.type),
        }
        if parameter.param_type_name == "argument":
            arguments.append({"name": parameter.name} | described)
        else:
            for spelling in (*parameter.opts, *parameter.secondary_opts):
                flags[spelling] = described | {
                    "name": parameter.name,
                    "repeats": parameter.multiple,
                }
    yield name, {"arguments": arguments, "flags": flags}
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(subcommand, f"{name} {word}")


def _schema(kind):
    if hasattr(kind, "choices"):
        return {"enum": [str(choice) for choice in kind.choices]}
    schema = {"type": _TYPES.get(kind.name.removesuffix(" range"), "string")}
    for attribute, bound in (("min", "minimum"), ("max", "maximum")):
        if getattr(kind, attribute, None) is not None:
            schema[bound] = getattr(kind, attribute)
    return schema


def breaks(old, new):
    for command, before in old.items():
        if now := new.get(command):
            yield from _flag_breaks(before["flags"], now["flags"], command)
            yield from _argument_breaks(before["arguments"], now["arguments"], command)
        else:
            yield f"{command} is gone"


def _flag_breaks(before, now, command):
    for spelling, flag in before.items():
        if spelling in now:
            yield from _value_breaks(flag, now[spelling], f"{command}: {spelling}")
        else:
            yield f"{command}: {spelling} is gone"
    required = {now[s]["name"] for s, flag in before.items() if flag["required"] and s in now}
    for spelling, flag in now.items():
        if flag["required"] and flag["name"] not in required:
            yield f"{command}: {spelling} is newly required"


def _argument_breaks(before, now, command):
    names = [argument["name"] for argument in now]
    for place, argument in enumerate(before):
        where = f"{command}: argument {argument['name']}"
        if argument["name"] not in names:
            yield f"{where} is gone"
        elif names.index(argument["name"]) != place:
            yield f"{where} has moved"
        else:
            yield from _value_breaks(argument, now[place], where)
    required = {argument["name"] for argument in before if argument["required"]}
    for argument in now:
        if argument["required"] and argument["name"] not in required:
            yield f"{command}: argument {argument['name']} is newly required"


def _value_breaks(before, now, where):
    if now["values"] not in (before["values"], -1):  # -1 is any number
        yield f"{where} takes another number of values"
    if before.get("repeats") and not now["repeats"]:
        yield f"{where} can no longer be repeated"
    yield from Requests({}, {}).breaks(before["schema"], now["schema"], where)
