"""Look an analysis up by the id that a user gave."""

from typing import Any

from services.analyses.echo import ECHO
from services.analyses.registry import ANALYSES
from services.contract.analysis import Analysis
from services.errors import NoSuchProcessError
from services.settings import Settings


def find_analysis(analysis_id: str) -> Analysis[Any, Any]:
    if analysis_id not in ANALYSES:
        known = ", ".join(ANALYSES)
        raise NoSuchProcessError(
            f"There is no analysis '{analysis_id}'. The analyses are: {known}."
        )
    return ANALYSES[analysis_id]


def offered_processes(settings: Settings) -> dict[str, Analysis[Any, Any]]:
    return ANALYSES | ({ECHO.id: ECHO} if settings.ogc_echo else {})


def process_of_job(process_id: str) -> Analysis[Any, Any]:
    """A job that was admitted runs, whatever the settings of its worker."""
    return ECHO if process_id == ECHO.id else find_analysis(process_id)
