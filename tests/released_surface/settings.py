"""The SEARISK_* variables, with their types and defaults."""

from pydantic_core import to_jsonable_python

from tests.released_surface.schemas import Requests, each_essentials, essentials


def describe(model):
    schema = model.model_json_schema(by_alias=False)
    settings = {}
    for name, field in model.model_fields.items():
        variable = field.validation_alias or model.model_config["env_prefix"] + name
        setting = settings[variable.upper()] = {"schema": essentials(schema["properties"][name])}
        if not field.is_required():
            setting["default"] = to_jsonable_python(field.get_default(call_default_factory=True))
    return {"settings": settings, "definitions": each_essentials(schema.get("$defs", {}))}


def breaks(old, new):
    requests = Requests(old["definitions"], new["definitions"])
    for name, before in old["settings"].items():
        if (now := new["settings"].get(name)) is None:
            yield f"{name} is gone"
            continue
        yield from requests.breaks(before["schema"], now["schema"], name)
        if "default" in before and now.get("default", before["default"]) != before["default"]:
            yield f"{name} now defaults to {now['default']!r}, not {before['default']!r}"
    for name, now in new["settings"].items():
        if "default" not in now and "default" in old["settings"].get(name, {"default": None}):
            yield f"{name} is newly required"
