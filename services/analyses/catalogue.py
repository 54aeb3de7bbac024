"""Look an analysis up by the id that a user gave."""

from typing import Any

from services.analyses.registry import ANALYSES
from services.contract.analysis import Analysis
from services.errors import NoSuchProcessError


def find_analysis(analysis_id: str) -> Analysis[Any, Any]:
    if analysis_id not in ANALYSES:
        known = ", ".join(ANALYSES)
        raise NoSuchProcessError(
            f"There is no analysis '{analysis_id}'. The analyses are: {known}."
        )
    return ANALYSES[analysis_id]
