"""searisk validate."""

import json
from pathlib import Path
from typing import Annotated

import typer

from searisk.progress import progress_bars


def validate(
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
    picture: Annotated[
        Path | None,
        typer.Option(help="Also draw the real collisions, in this .svg file.", dir_okay=False),
    ] = None,
) -> None:
    """Compute published figures and real collisions, and print ours beside them."""
    from services.validation.bench import Bench
    from services.validation.collision_picture import collision_picture
    from services.validation.page import compare_on, markdown_page
    from services.validation.real_collisions import predictions

    if picture and (picture.suffix.lower() != ".svg" or not picture.parent.is_dir()):
        raise typer.BadParameter(
            "Name an .svg file in a folder that exists.", param_hint="--picture"
        )
    with progress_bars() as progress, Bench(progress) as bench:
        rows, predicted = compare_on(bench), predictions(bench)
    if as_json:
        typer.echo(json.dumps([row.model_dump() for row in rows], indent=2).encode())
    else:
        typer.echo(markdown_page(rows, predicted).encode())
    if picture:
        picture.write_bytes(collision_picture(predicted))
