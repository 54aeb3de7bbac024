"""From the inputs of `oil-spill-risk` to its result."""

import numpy as np
from scipy.special import exprel

from models.networks.inference import query
from models.studies.oil_spill.cases import NARROW, WIDE
from models.traffic.sphere import distance_nm
from services.analyses.oil_spill_risk.area_study import AreaStudy, study_area
from services.analyses.oil_spill_risk.change import change_between
from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.analyses.oil_spill_risk.result import (
    OilSpillResult,
    TrafficSummary,
    envelope,
    interval,
    spill_classes,
)
from services.contract.analysis import Context
from services.traffic.grid import Grid, grid_cells


def run_oil_spill_risk(inputs: OilSpillInputs, context: Context) -> OilSpillResult:
    area = study_area(inputs, context, compare=True)
    study, sample = area.study, area.selection.sample
    rate = float(study.risk.collisions_per_year)
    first_only = (
        "The network describes a year's first tanker collision, and the result counts them all. "
        f"So the network's yearly mean is {1 - exprel(-rate):.1%} below the result's."
    )
    return OilSpillResult(
        **{name: float(value) for name, value in study.risk.headline.items()},
        tanker_collisions_per_year=rate,
        intervals={name: interval(values) for name, values in study.draws.headline.items()},
        envelopes={name: envelope(values) for name, values in study.alternatives.headline.items()},
        spill_classes=spill_classes(study),
        change_by_controls=area.without_controls and change_between(area.without_controls, study),
        traffic=TrafficSummary(
            covered_hours=area.traffic.report.covered_hours,
            sectors=list(sample.sectors),
            oil_tankers=len(sample.tankers),
            narrow_encounters=sample.encounter_count(NARROW),
            wide_encounters=sample.encounter_count(WIDE),
            left_out=area.selection.left_out,
            laden_share=query(study.network, ["tanker_loading"]).probabilities[0],
        ),
        grid=_encounter_grid(area),
        network_id=context.store_network(study.network.with_notes([*area.warnings, first_only])),
        warnings=area.warnings,
        monte_carlo_error=study.monte_carlo_error,
        provenance=area.provenance,
    )


def _encounter_grid(area: AreaStudy) -> Grid:
    """In cells of a round size, some fifty to the length of the area."""
    records, counted = area.traffic.encounters[WIDE], area.selection.counted
    lon, lat = records.lon[counted], records.lat[counted]
    extent_km = 2 * 1.852 * distance_nm(lon, lat, lon[:1], lat[:1]).max()
    grid_km = next((km for km in (1, 2, 5, 10, 20, 50) if 100 * km > extent_km), 100)
    once = np.zeros(len(lon), np.int64)
    return grid_cells(lon, lat, once, 1, grid_km, {"encounters": np.ones(len(lon))})
