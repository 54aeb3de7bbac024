"""A model's fields in the schema dialect of OpenAPI 3.0, which process descriptions use."""

from typing import Any

_KEPT = {
    *("title", "description", "default", "type", "format", "enum", "pattern", "required"),
    *("minimum", "maximum", "multipleOf", "minLength", "maxLength", "deprecated", "readOnly"),
    *("minItems", "maxItems", "uniqueItems", "minProperties", "maxProperties"),
}
_NULL = {"type": "null"}


def field_schemas(model_schema: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each stands alone, so none holds a $ref."""
    return dict(_converted(model_schema, model_schema.get("$defs", {}), ())["properties"])


def _converted(
    schema: dict[str, Any], definitions: dict[str, Any], within: tuple[str, ...]
) -> dict[str, Any]:
    def convert(inner: dict[str, Any]) -> dict[str, Any]:
        return _converted(inner, definitions, within)

    own = {key: value for key, value in schema.items() if key in _KEPT} | _bounds(schema)
    if "const" in schema:
        own["enum"] = [schema["const"]]
    if schema.get("examples"):
        own["example"] = schema["examples"][0]
    if "properties" in schema:
        own["properties"] = {name: convert(inner) for name, inner in schema["properties"].items()}
    for key in ("items", "additionalProperties"):
        if key in schema:
            own[key] = convert(schema[key]) if isinstance(schema[key], dict) else schema[key]
    if positions := [convert(inner) for inner in schema.get("prefixItems", [])]:
        alike = all(position == positions[0] for position in positions)
        own["items"] = positions[0] if alike else {"anyOf": positions}
    if own.get("type") == "array":
        own.setdefault("items", {})
    if own.get("type") == "null":
        del own["type"]
        own |= {"nullable": True, "enum": [None]}
    for key in schema.keys() & {"anyOf", "oneOf", "allOf"}:
        branches = [convert(inner) for inner in schema[key] if inner != _NULL]
        # The standard asks for oneOf. A test holds that no value fits two branches.
        keyword = "allOf" if key == "allOf" else "oneOf"
        own = (branches[0] if len(branches) == 1 else {keyword: branches}) | own
        if _NULL in schema[key]:
            own["nullable"] = True
    name = schema.get("$ref", "").rpartition("/")[2]
    if name and name not in within:
        return _converted(definitions[name], definitions, (*within, name)) | own
    return own


def _bounds(schema: dict[str, Any]) -> dict[str, Any]:
    bounds: dict[str, Any] = {}
    for exclusive, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in schema:
            bounds |= {bound: schema[exclusive], exclusive: True}
    return bounds
