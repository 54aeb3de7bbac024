"""searisk run."""

from pathlib import Path
from typing import Annotated

import typer

from cli.progress import progress_bars


def run(
    analysis_id: Annotated[
        str, typer.Argument(metavar="ANALYSIS", help="Its id, such as collision-damage.")
    ],
    inputs_file: Annotated[
        Path | None,
        typer.Argument(help="JSON, YAML or TOML. Paths in it are relative to its folder."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(help="Also write result.json and any report, network or AIS here."),
    ] = None,
) -> None:
    """Run any analysis without a server, and print its result as JSON."""
    from services.analyses.catalogue import find_analysis
    from services.local.context import LocalContext
    from services.local.inputs_file import read_inputs
    from services.outputs.folder import write_outputs

    analysis = find_analysis(analysis_id)
    if inputs_file is None:
        typer.echo(f"No inputs file: running the made-up example of {analysis.id}.", err=True)
    inputs = analysis.inputs.model_validate(
        read_inputs(inputs_file) if inputs_file else analysis.example
    )
    if out:
        out.mkdir(parents=True, exist_ok=True)  # fail before the work, not after it
    base_folder = inputs_file.parent if inputs_file else Path()
    with progress_bars() as progress, LocalContext(base_folder, progress, out) as context:
        result = analysis.run(inputs, context)
    if out:
        write_outputs(analysis, result, context.networks, out)
    typer.echo(result.model_dump_json(indent=2))
