"""`collision-outflow`: spill size for an uncertain impact on a tanker."""

from services.analyses.collision_outflow.inputs import CollisionOutflowInputs
from services.analyses.collision_outflow.report import collision_outflow_report
from services.analyses.collision_outflow.result import (
    CollisionOutflowResult,
)
from services.analyses.collision_outflow.run import (
    run_collision_outflow,
)
from services.contract.analysis import Analysis

COLLISION_OUTFLOW = Analysis(
    id="collision-outflow",
    title="Collision outflow",
    description="Spill size and each tank's chance of being breached, from what is known of two "
    "ships and their impact, after Goerlandt & Montewka (2014). It answers at once, unless "
    "`network` asks for the paper's Bayesian network too.",
    inputs=CollisionOutflowInputs,
    result=CollisionOutflowResult,
    run=run_collision_outflow,
    report=collision_outflow_report,
    example={
        "struck": {"length_m": 183, "speed_kn": {"min": 10, "max": 13}},
        "striking": {"kind": "passenger", "length_m": 190, "speed_kn": 18},
        "impact_angle_deg": {"mean": 80, "deviation": 15},
    },
    quick=True,
    needs_job=lambda inputs: inputs.network is not None,
)
