"""Which ships met which tankers, where and how."""

from services.analyses.encounters.inputs import EncounterInputs
from services.analyses.encounters.report import encounters_report
from services.analyses.encounters.result import EncounterResult
from services.analyses.encounters.run import (
    find_encounters,
)
from services.contract.analysis import Analysis

ENCOUNTERS = Analysis(
    id="encounters",
    title="Tanker encounters",
    description="Which ships met which tankers, where and how: one record for each pair of ships, "
    "day and sector (Goerlandt & Montewka 2015, B.2).",
    inputs=EncounterInputs,
    result=EncounterResult,
    run=find_encounters,
    report=encounters_report,
    example={"ais": "sample", "radius_nm": 1.0},
)
