"""searisk validate."""

import json
from typing import Annotated

import typer

from searisk.progress import progress_bars


def validate(
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """Compute the papers' published figures, and print ours beside them."""
    from services.validation.page import compare_all, markdown_page

    with progress_bars() as progress:
        rows = compare_all(progress)
    text = json.dumps([r.model_dump() for r in rows], indent=2) if as_json else markdown_page(rows)
    typer.echo(text.encode())
