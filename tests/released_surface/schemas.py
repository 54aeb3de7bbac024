"""JSON schemas: what is kept of them, and whether a later one still serves the same callers."""

import math

_RULES = {"type", "format", "pattern", "multipleOf", "uniqueItems"}
_LOWER = ("minLength", "minItems", "minProperties")
_UPPER = ("maxLength", "maxItems", "maxProperties")
_RANGE = ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum")
_KEPT = {*_RULES, *_LOWER, *_UPPER, *_RANGE, "enum", "required"}
_JSON_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", type(None): "null"}


def essentials(schema):
    """The schema without its prose, and with one spelling for each rule."""
    if isinstance(schema, bool):
        return schema and {}
    kept = {key: value for key, value in schema.items() if key in _KEPT}
    if "$ref" in schema:
        kept["$ref"] = schema["$ref"].rpartition("/")[2]
    if "const" in schema:
        kept["enum"] = [schema["const"]]
    if "properties" in schema:
        kept["properties"] = each_essentials(schema["properties"])
    for key in ("items", "additionalProperties", "propertyNames"):
        if key in schema:
            kept[key] = essentials(schema[key])
    for pattern, values in schema.get("patternProperties", {}).items():
        kept["additionalProperties"] = essentials(values)
        kept["propertyNames"] = kept.get("propertyNames", {}) | {"pattern": pattern}
    for key, spelling in (("prefixItems", "prefixItems"), ("anyOf", "anyOf"), ("oneOf", "anyOf")):
        if key in schema:
            kept[spelling] = [essentials(inner) for inner in schema[key]]
    return kept


def each_essentials(schemas):
    return {name: essentials(schema) for name, schema in schemas.items()}


def _alternatives(schema, definitions):
    if schema is False:
        return []
    if "$ref" in schema:
        return _alternatives(definitions[schema["$ref"]], definitions)
    if "anyOf" in schema:
        beside = {key: value for key, value in schema.items() if key != "anyOf"}
        found = [one for inner in schema["anyOf"] for one in _alternatives(inner, definitions)]
        return [one | beside for one in found]
    if "enum" in schema:
        return [{**schema, "type": _JSON_TYPES[type(one)], "enum": [one]} for one in schema["enum"]]
    return [schema]


def _type(schema):
    return schema.get("type", "anything")


class _Comparison:
    """Follows references, so the names of definitions do not matter."""

    def __init__(self, old_definitions, new_definitions):
        self._definitions = old_definitions, new_definitions
        self._known = {}

    def breaks(self, old, new, where):
        return [f"{where}{rest}" for rest in self._compare(old, new)]

    def _compare(self, old, new):
        pair = repr(old), repr(new)
        if pair not in self._known:
            self._known[pair] = []  # ends the descent into a schema that holds itself
            olds, news = map(_alternatives, (old, new), self._definitions)
            self._known[pair] = list(dict.fromkeys(self._among(olds, news)))
        return self._known[pair]

    def _closest(self, old, candidates):
        """The breaks against the member of a union that is most like the old one."""
        fields = old.get("properties", {})

        def likeness(candidate):
            theirs = candidate.get("properties", {})
            return sum(1 + (theirs[name] == fields[name]) for name in fields.keys() & theirs.keys())

        tried = []
        for candidate in sorted(candidates, key=likeness, reverse=True):
            tried.append(list(self._one(old, candidate)))
            if not tried[-1]:
                return []
        return tried[0]

    def _inside(self, old, new):
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.breaks(field, new["properties"][name], f".{name}")
            else:
                yield f".{name} is gone"
        if _type(old) == "array":
            olds, news = old.get("prefixItems", []), new.get("prefixItems", [])
            for place, item in enumerate(olds):
                later = news[place] if place < len(news) else new.get("items", {})
                yield from self.breaks(item, later, f"[{place}]")
            if not olds:
                for later in news or [new.get("items", {})]:
                    yield from self.breaks(old.get("items", {}), later, "[]")
        if (values := old.get("additionalProperties", False)) is not False:
            yield from self.breaks(values, new.get("additionalProperties", {}), ".*")


class Requests(_Comparison):
    """Whatever could be sent must still be accepted."""

    def _among(self, olds, news):
        if {} in news:
            return
        for old in olds:
            types = {_type(old), "number"} if _type(old) == "integer" else {_type(old)}
            candidates = [new for new in news if _type(new) in types]
            fitting = [new for new in candidates if new.get("enum") in (None, old.get("enum"))]
            if fitting:
                yield from self._closest(old, fitting)
            elif "enum" in old:
                yield f" no longer accepts {old['enum'][0]!r}"
            elif candidates:
                yield " now accepts only listed values"
            else:
                yield f" no longer accepts {_type(old)}"

    def _one(self, old, new):
        for name in new.get("required", []):
            if name not in old.get("required", []):
                yield f".{name} is newly required"
        for rule in sorted(_RULES - {"type"}):
            if rule in new and new[rule] != old.get(rule):
                yield f" has a new {rule}: {new[rule]}"
        for bounds, sign, unbounded in ((_LOWER, 1, 0), (_UPPER, -1, math.inf)):
            for bound in bounds:
                if sign * new.get(bound, unbounded) > sign * old.get(bound, unbounded):
                    yield f" is narrowed: {bound} is now {new[bound]}"
        for bounds, sign in ((_RANGE[:2], 1), (_RANGE[2:], -1)):
            if _limit(new, bounds, sign) > _limit(old, bounds, sign):
                bound = next(bound for bound in bounds if bound in new)
                yield f" is narrowed: {bound} is now {new[bound]}"
        if "propertyNames" in new:
            keys = ({"type": "string"} | one.get("propertyNames", {}) for one in (old, new))
            yield from self.breaks(*keys, " (its keys)")
        yield from self._inside(old, new)


def _limit(schema, bounds, sign):
    """Sorts higher the tighter it is."""
    given = [(sign * schema[key], key.startswith("exclusive")) for key in bounds if key in schema]
    return max(given, default=(-math.inf, False))


class Responses(_Comparison):
    """Whatever could be read must still be there. Lists of values and unions may grow."""

    def _among(self, olds, news):
        if olds == [{}]:
            return
        before, now = ({_type(one) for one in side} for side in (olds, news))
        if before - {"null"} != now - {"null"}:
            yield f" changed from {' or '.join(sorted(before))} to {' or '.join(sorted(now))}"
            return
        if "null" in now - before:
            yield " may now be null"
        for old in olds:
            candidates = [new for new in news if _type(new) == _type(old)]
            if _type(old) == "null":
                continue
            if "enum" in old:
                if all(new.get("enum") not in (None, old["enum"]) for new in candidates):
                    yield f" has lost the value {old['enum'][0]!r}"
            elif sum(_type(other) == _type(old) for other in olds) > 1:
                yield from self._closest(old, candidates)
            else:  # callers had no union to tell apart, so every new form must serve them
                for new in candidates:
                    yield from self._one(old, new)

    def _one(self, old, new):
        for name in old.get("required", []):
            if name in new.get("properties", {}) and name not in new.get("required", []):
                yield f".{name} may now be absent"
        if "format" in old and old["format"] != new.get("format"):
            yield f" is no longer in the format {old['format']}"
        yield from self._inside(old, new)
