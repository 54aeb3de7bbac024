"""With this folder on PYTHONPATH, every searisk process also offers the made-up analyses."""

from services.analyses.registry import ANALYSES
from tests.faults.steps import QUICK_STEPS, STEPS

ANALYSES[STEPS.id] = STEPS
ANALYSES[QUICK_STEPS.id] = QUICK_STEPS
