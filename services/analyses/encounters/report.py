"""The report of `encounters`."""

from functools import partial

import numpy as np

from models.traffic.encounter_records import ENCOUNTER_TYPES
from services.analyses.encounters.result import EncounterResult
from services.contract.report import ROWS_LISTED, Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import maps
from services.reports.wording import significant, words


def encounters_report(result: EncounterResult, evidence: Evidence) -> Report:
    closest = sorted(result.encounters, key=lambda e: e.distance_nm)[:ROWS_LISTED]
    places = {
        words(kind): np.reshape(
            [(e.lon, e.lat) for e in result.encounters if e.encounter_type == kind], (-1, 2)
        )
        for kind in ENCOUNTER_TYPES
    }
    chart = Chart(
        "encounters",
        "Where they met",
        "Each mark is a tanker at its closest to the other ship.",
        partial(maps.draw_points, points=places),
        maps.HEIGHT_IN,
    )
    return Report(
        "Encounters of tankers",
        f"In {significant(result.covered_hours)} hours of data a ship came within "
        f"{result.provenance.inputs['radius_nm']} nm "
        f"of a tanker {result.encounter_count:,} times, between {result.distinct_pairs:,} pairs "
        "of ships. An encounter is no near miss: "
        "it only shows which ships meet.",
        [KeyFigure(words(kind), f"{len(places[words(kind)]):,}") for kind in ENCOUNTER_TYPES],
        overview=[
            *([chart] if result.encounters else []),
            Table(
                "The closest",
                ("Time, UTC", "Tanker", "Other ship", "Its kind", "Encounter", "Distance, nm"),
                [
                    (
                        f"{e.time:%Y-%m-%d %H:%M}",
                        e.tanker_name or str(e.tanker_mmsi),
                        e.other_name or str(e.other_mmsi),
                        words(e.other_kind),
                        e.encounter_type,
                        e.distance_nm,
                    )
                    for e in closest
                ],
            ),
        ],
    )
