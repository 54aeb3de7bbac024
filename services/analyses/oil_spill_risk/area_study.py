"""From an area's traffic to its oil spill network, for every analysis that starts there."""

from dataclasses import dataclass

from models.outflow.spill_tables import SpillTableTask, build_spill_table
from models.parameters import Parameter
from models.ships.tank_layout import assumed_tank_plan
from models.studies.oil_spill.cases import NARROW, WIDE, Selection, select_cases
from models.studies.oil_spill.caveats import borrowed_statistics, study_caveats
from models.studies.oil_spill.parameters import OilSpillParameters
from models.studies.oil_spill.risk import (
    OilSpillStudy,
    assemble_study,
    draw_spills_if_struck,
    draw_task,
)
from models.studies.oil_spill.spill_nodes import spill_table_tasks
from models.traffic.sea_areas import lies_in_gulf_of_finland
from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.contract.analysis import Context
from services.contract.provenance import Provenance, provenance_of
from services.files.import_reports import MADE_UP_WARNING
from services.traffic.observed import ObservedTraffic, observe_traffic
from services.traffic.tanker_collisions import TankerCollisions, simulate_tanker_collisions

_CONTROLS_WARNING = (
    "These figures are under the risk controls that you set, and are not today's risk. Each "
    "control acts only on what its description names."
)


@dataclass(frozen=True)
class AreaStudy:
    study: OilSpillStudy
    without_controls: OilSpillStudy | None  # on the same random numbers
    ships: list[SpillTableTask]  # for each deadweight class
    traffic: ObservedTraffic
    selection: Selection
    warnings: list[str]
    provenance: Provenance


def study_area(
    inputs: OilSpillInputs, context: Context, *, compare: bool = False, caveat: str | None = None
) -> AreaStudy:
    """With `compare` and controls, the area is also studied without them.

    The caller's `caveat` stands among the leading warnings.
    """
    # Without the references to data, equal studies share their cached chunks.
    parameters = OilSpillParameters(
        **{name: getattr(inputs, name) for name in OilSpillParameters.model_fields}
    )
    traffic = observe_traffic(inputs, context, parameters.radii_nm)
    parameters.trade.by_sector(traffic.sectors)  # refuse an unknown sector before the long work
    selection = select_cases(traffic.vessels, traffic.encounters, traffic.sectors, parameters)
    simulated = None
    if inputs.simulation:
        simulated = simulate_tanker_collisions(
            inputs.simulation, inputs, traffic, inputs.min_length_m, context
        )

    versions = [inputs.controls.applied_to(selection.sample)] if inputs.controls else []
    if compare or not versions:
        versions.append((selection.sample, 1.0))
    tasks = [spill_table_tasks(sample, parameters) for sample, _ in versions]
    distinct = tasks[0] + [task for others in tasks[1:] for task in others if task not in tasks[0]]
    built = context.map("Building spill tables", build_spill_table, distinct)
    tables = [[built[distinct.index(task)] for task in version] for version in tasks]
    draws = context.map(
        "Weighing the data",
        draw_spills_if_struck,
        [draw_task(v[0], parameters, t) for v, t in zip(versions, tables, strict=True)],
    )
    rate = simulated.rate if simulated else None
    study, *baseline = (
        assemble_study(sample, parameters, own_tables, own_draws, rate, frequency_factor)
        for (sample, frequency_factor), own_tables, own_draws in zip(
            versions, tables, draws, strict=True
        )
    )

    in_gulf = lies_in_gulf_of_finland(traffic.encounters[WIDE].lon, traffic.encounters[WIDE].lat)
    warnings = [
        *([] if simulated else borrowed_statistics(inputs.accident_statistics, in_gulf)),
        *([MADE_UP_WARNING] if traffic.report.made_up else []),
        *([_CONTROLS_WARNING] if inputs.controls else []),
        *(simulated.warnings[:1] if simulated else []),
        *assumed_tank_plan(selection.sample.tankers, parameters.tanks),
        *([caveat] if caveat else []),
        *(inputs.controls.caveats(selection.sample) if inputs.controls else []),
        *(simulated.warnings[1:] if simulated else []),
        *traffic.warnings,
        *study_caveats(selection, parameters, traffic.report.covered_hours, in_gulf),
    ]
    return AreaStudy(
        study=study,
        without_controls=baseline[0] if baseline else None,
        ships=tasks[0],
        traffic=traffic,
        selection=selection,
        warnings=list(dict.fromkeys(warnings)),  # a simulation may rest on the same AIS data
        provenance=_provenance(inputs, traffic, selection, simulated),
    )


def _provenance(
    inputs: OilSpillInputs,
    traffic: ObservedTraffic,
    selection: Selection,
    simulated: TankerCollisions | None,
) -> Provenance:
    counts = {
        "oil_tankers": len(selection.sample.tankers),
        "narrow_encounters": selection.sample.encounter_count(NARROW),
        "wide_encounters": selection.sample.encounter_count(WIDE),
    }
    derived = [
        *traffic.parameters,
        *(Parameter(name=name, value=count, origin="measured") for name, count in counts.items()),
    ]
    if not simulated:
        return provenance_of(inputs, datasets=traffic.datasets, derived=derived)
    provenance = provenance_of(
        inputs,
        datasets=dict.fromkeys([*traffic.datasets, *simulated.datasets]),
        derived=[*derived, *simulated.parameters],
    )
    used = [p for p in provenance.parameters if not p.name.startswith("accident_statistics.")]
    return provenance.model_copy(update={"parameters": used})
