"""searisk study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import searisk
from cli.ais import Ships
from cli.import_flags import with_import_flags

if TYPE_CHECKING:
    from services.files.sources import ImportOptions


@with_import_flags
def study(
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the result, report and network.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[AIS_FILE]...",
            help="Without any, the illustrative Gulf of Finland is studied.",
        ),
    ] = None,
    inputs_file: Annotated[
        Path | None,
        typer.Option(
            "--inputs", metavar="FILE", help="Inputs of oil-spill-risk: JSON, YAML or TOML."
        ),
    ] = None,
    ships: Ships = None,
    area: Annotated[Path | None, typer.Option(metavar="FILE", help="Sectors (GeoJSON).")] = None,
    *,
    options: "ImportOptions",
) -> None:
    """Study the oil spill risk of the sea that AIS files cover."""
    from services.reports.wording import significant

    result = searisk.study(
        *files or (), out=out, inputs_file=inputs_file, ships=ships, area=area, **dict(options)
    )
    for warning in result.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    for name, (low, high) in result.intervals.items():
        value, low_text, high_text = map(significant, (getattr(result, name), low, high))
        typer.echo(f"{name:<34}{value}  (95 % for the data: {low_text} to {high_text})")
    typer.echo(f"Wrote {len(result.written_files)} files. The report is {out / 'report.html'}")
