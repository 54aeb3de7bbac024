"""Which lane a job takes."""

from models.parameters import Strict
from services.analyses.registry import ANALYSES
from services.store.tables import Lane


def lane_of(analysis_id: str, inputs: Strict) -> Lane:
    """Short for what could have been answered within the request."""
    analysis = ANALYSES.get(analysis_id)
    return "short" if analysis and analysis.quick and not analysis.needs_job(inputs) else "long"
