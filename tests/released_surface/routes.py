"""The HTTP routes, with what each takes and gives."""

from fastapi.routing import iter_route_contexts

from tests.released_surface.schemas import Requests, Responses, each_essentials, essentials


def describe(app):
    document = app.openapi()
    routes = {
        f"{method} {route.path}": {}  # all that is known of a route left out of the document
        for route in iter_route_contexts(app.routes)
        for method in sorted(route.methods or ["GET"])
    }
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            routes[f"{method.upper()} {path}"] = _operation(operation)
    definitions = each_essentials(document.get("components", {}).get("schemas", {}))
    return {"routes": routes, "definitions": definitions}


def _operation(operation):
    parameters = {
        f"{one['in']} parameter {one['name'].lower() if one['in'] == 'header' else one['name']}": {
            "required": one.get("required", False),
            "schema": essentials(one.get("schema", {})),
        }
        for one in operation.get("parameters", [])
    }
    body = operation.get("requestBody", {})
    responses = {
        status: _content(response) | _headers(response)
        for status, response in operation["responses"].items()
    }
    return {
        "parameters": parameters,
        "body_required": body.get("required", False),
        "body": _content(body),
        "responses": responses,
    }


def _content(message):
    content = message.get("content", {})
    return {media: essentials(form.get("schema", {})) for media, form in content.items()}


def _headers(response):
    headers = response.get("headers", {})
    return {
        f"header {name.lower()}": essentials(h.get("schema", {})) for name, h in headers.items()
    }


def breaks(old, new):
    requests = Requests(old["definitions"], new["definitions"])
    responses = Responses(old["definitions"], new["definitions"])
    for route, before in old["routes"].items():
        now = new["routes"].get(route)
        if now is None:
            yield f"{route} is gone"
        elif before and not now:
            yield f"{route} is gone from the OpenAPI document"
        elif before:
            yield from _request_breaks(before, now, requests, route)
            for status, parts in before["responses"].items():
                where = f"{route}: response {status}"
                if status in now["responses"]:
                    yield from _part_breaks(parts, now["responses"][status], responses, where)
                else:
                    yield f"{where} is gone"


def _request_breaks(before, now, requests, route):
    for name, parameter in before["parameters"].items():
        if later := now["parameters"].get(name):
            yield from requests.breaks(parameter["schema"], later["schema"], f"{route}: {name}")
        else:
            yield f"{route}: {name} is gone"
    for name, parameter in now["parameters"].items():
        if parameter["required"] and not before["parameters"].get(name, {}).get("required"):
            yield f"{route}: {name} is newly required"
    if now["body_required"] and not before["body_required"]:
        yield f"{route}: a body is newly required"
    yield from _part_breaks(before["body"], now["body"], requests, f"{route}: request")


def _part_breaks(before, now, comparison, where):
    for part, schema in before.items():
        if part in now:
            yield from comparison.breaks(schema, now[part], f"{where} ({part})")
        else:
            yield f"{where} ({part}) is gone"
