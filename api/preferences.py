"""The Prefer header."""

import re

from fastapi import Request


def preferences_of(request: Request) -> dict[str, str]:
    """By name, with their values. RFC 7240 has a server ignore those that it does not know."""
    headers = request.headers.getlist("Prefer")  # there may be several
    pairs = (item.partition("=") for item in re.split("[,;]", ",".join(headers).lower()))
    return {name.strip(): value.strip(' "') for name, _, value in pairs}
