"""searisk study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.ais import Ships
from cli.import_flags import with_import_flags
from cli.progress import progress_bars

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
    from services.analyses.oil_spill_risk import GULF_STUDY, OIL_SPILL_RISK
    from services.analyses.oil_spill_risk.inputs import OilSpillInputs
    from services.local.context import LocalContext
    from services.local.inputs_file import read_inputs
    from services.outputs.folder import write_outputs
    from services.reports.wording import significant

    given = read_inputs(inputs_file) if inputs_file else {}
    # Check the inputs and the folder before a long import.
    if files:
        given |= {"ais": files[0].name}  # replaced once they are read
    inputs = OilSpillInputs.model_validate(given if "ais" in given else GULF_STUDY | given)
    out.mkdir(parents=True, exist_ok=True)
    base_folder = inputs_file.parent if inputs_file else Path()
    with progress_bars() as progress, LocalContext(base_folder, progress) as context:
        references = {
            "area": area and context.add_files("area", [area]),
            "ships": ships and context.add_files("ships", [ships]),
            "ais": files and context.add_files("ais", files, options),
        }
        named = {name: reference for name, reference in references.items() if reference}
        result = OIL_SPILL_RISK.run(inputs.model_copy(update=named), context)
    written = write_outputs(OIL_SPILL_RISK, result, context.networks, out)

    for warning in result.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    for name, (low, high) in result.intervals.items():
        value, low_text, high_text = map(significant, (getattr(result, name), low, high))
        typer.echo(f"{name:<34}{value}  (95 % for the data: {low_text} to {high_text})")
    typer.echo(f"Wrote {len(written)} files. The report is {out / 'report.html'}")
