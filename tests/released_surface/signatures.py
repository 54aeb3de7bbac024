"""A function's arguments as one line, such as `a, b=, *, c=`, where `=` marks a default."""

import inspect
from inspect import Parameter

_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


def describe(function, without_self=False):
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # a constructor inherited from a built-in class
        return "*args"
    if without_self and parameters and parameters[0].kind in _POSITIONAL:
        del parameters[0]
    bare = [
        Parameter(one.name, one.kind, default=one.empty if one.default is one.empty else None)
        for one in parameters
    ]
    return str(inspect.Signature(bare))[1:-1].replace("=None", "=")


def _parameters(line):
    words = line.split(", ") if line else []
    kind = Parameter.POSITIONAL_ONLY if "/" in words else Parameter.POSITIONAL_OR_KEYWORD
    parameters = {}
    for word in words:
        if word == "/":
            kind = Parameter.POSITIONAL_OR_KEYWORD
        elif word.startswith("**"):
            parameters["**kwargs"] = Parameter.VAR_KEYWORD, True
        elif word.startswith("*"):
            kind = Parameter.KEYWORD_ONLY
            if word != "*":
                parameters["*args"] = Parameter.VAR_POSITIONAL, True
        else:
            parameters[word.rstrip("=")] = kind, word.endswith("=")
    return parameters


def breaks(old, new, where):
    before, now = _parameters(old), _parameters(new)
    for place, (name, (kind, _)) in enumerate(before.items()):
        if name not in now:
            yield f"{where}: argument {name} is gone"
        elif now[name][0] not in (kind, Parameter.POSITIONAL_OR_KEYWORD):
            yield f"{where}: argument {name} is now {now[name][0].description}"
        elif kind in (*_POSITIONAL, Parameter.VAR_POSITIONAL) and list(now).index(name) != place:
            yield f"{where}: argument {name} has moved"
    for name, (_, optional) in now.items():
        if not optional and (name not in before or before[name][1]):
            yield f"{where}: argument {name} is newly required"
