"""The role that each route needs. The rules go by method and path, so they cover any new route."""

import re
from typing import Any

from services.store.roles import Role

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_OPEN = re.compile(r"/app(/.*)?|/health/(live|ready)|/docs(/.*)?|/openapi\.json")
_ADMINISTRATION = ("/keys", "/shares", "/audit", "/metrics")
_QUESTION = re.compile(
    r"/jobs/[^/]+/importance|/networks/[^/]+/(query|marginals|sensitivity|value-of-information"
    r"|explanation|hypotheses|features-test|importance)"
)

_SCHEME = {
    "type": "http",
    "scheme": "bearer",
    "description": "A key from `searisk keys create`. A server without keys needs none, and "
    "answers only on loopback.",
}
_RETRY_AFTER = {"description": "Seconds to wait.", "schema": {"type": "integer"}}


def is_write(method: str, path: str) -> bool:
    return method not in _SAFE_METHODS and not (method == "POST" and _QUESTION.fullmatch(path))


def needed_role(method: str, path: str) -> Role | None:
    """None for what anyone may read."""
    if method in _SAFE_METHODS and _OPEN.fullmatch(path):
        return None
    if path.startswith(_ADMINISTRATION):
        return "admin"
    if not is_write(method, path):
        return "read"
    return "assess" if path.startswith("/assessments") else "analyse"


def describe_access(document: dict[str, Any]) -> None:
    """Add the key and the refusals to an OpenAPI document whose operations have a default."""
    document["components"]["securitySchemes"] = {"key": _SCHEME}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            if (role := needed_role(method.upper(), path)) is None:
                operation["security"] = []
                continue
            operation["security"] = [{"key": []}]
            refusals: dict[str, dict[str, Any]] = {
                "401": {"description": "The key is missing, unknown or revoked"},
                "403": {"description": f"Not allowed. This needs the role `{role}` or above"},
                "429": {
                    "description": "Past a limit on requests or queued jobs",
                    "headers": {"Retry-After": _RETRY_AFTER},
                },
            }
            if "requestBody" in operation:
                refusals["413"] = {"description": "The body is past its size limit"}
            responses = operation["responses"]
            for status, refusal in sorted(refusals.items()):
                responses[status] = {**refusal, "content": responses["default"]["content"]}
