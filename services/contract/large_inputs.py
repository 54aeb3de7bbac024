"""Validation whose cost does not grow with the number of faults in a large input."""

from functools import cache, partial
from itertools import islice
from typing import Any, TypeVar

from pydantic import TypeAdapter
from pydantic_core import SchemaValidator, core_schema

_Model = TypeVar("_Model")

_MOST_VALUES_CHECKED_IN_FULL = 5_000
_MOST_UNKNOWN_FIELDS = 100
_COLLECTIONS = ("list", "tuple", "set", "frozenset", "dict")
_NOT_SCHEMAS = ("default", "metadata", "serialization", "config")


def validated(model: type[_Model], given: object) -> _Model:
    """As `model_validate`, but each list of a large input is left at its first faulty item.

    Pydantic otherwise keeps every fault, and holds the interpreter's lock while it does.
    """
    validator = _stopping_early(model) if _is_large(given) else _adapter(model)
    valid: _Model = validator.validate_python(given)
    return valid


def _is_large(given: object) -> bool:
    waiting, count = [given], 0
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict | list | tuple):
            count += len(value)
            if count > _MOST_VALUES_CHECKED_IN_FULL:
                return True
            waiting.extend(value.values() if isinstance(value, dict) else value)
    return False


@cache
def _adapter(model: type) -> TypeAdapter[Any]:
    return TypeAdapter(model)


@cache
def _stopping_early(model: type) -> SchemaValidator:
    # Each inner model would otherwise bring the validator that was built with its class.
    return SchemaValidator(_failing_fast(_adapter(model).core_schema), _use_prebuilt=False)


def _failing_fast(schema: Any) -> Any:
    if isinstance(schema, list | tuple):
        return type(schema)(_failing_fast(inner) for inner in schema)
    if not isinstance(schema, dict):
        return schema
    kind = schema.get("type")
    kept = _NOT_SCHEMAS if isinstance(kind, str) else ()  # else its keys are names of fields
    copy = {key: inner if key in kept else _failing_fast(inner) for key, inner in schema.items()}
    if kind in _COLLECTIONS:
        copy["fail_fast"] = True
    if kind == "model" and schema["cls"].model_config.get("extra") == "forbid":
        copy["schema"] = _with_few_unknown_fields(copy["schema"])
    return copy


def _with_few_unknown_fields(schema: Any) -> Any:
    """Goes inside the model's own validators, which may take members out."""
    if schema["type"] != "model-fields":
        return schema | {"schema": _with_few_unknown_fields(schema["schema"])}
    names = {field.get("validation_alias", name) for name, field in schema["fields"].items()}
    return core_schema.no_info_before_validator_function(partial(_trimmed, names), schema)


def _trimmed(names: set[str], given: object) -> object:
    """What is cut off was bound to be refused, and so is what remains."""
    most = len(names) + _MOST_UNKNOWN_FIELDS
    if not isinstance(given, dict) or len(given) <= most:
        return given
    return dict(islice(given.items(), most)) | {name: given[name] for name in names & given.keys()}
