"""`outflow-over-time`: oil in the sea against time, once a cargo tank is breached."""

from services.analyses.outflow_over_time.inputs import OutflowOverTimeInputs
from services.analyses.outflow_over_time.report import outflow_over_time_report
from services.analyses.outflow_over_time.result import OutflowOverTimeResult
from services.analyses.outflow_over_time.run import (
    run_outflow_over_time,
)
from services.contract.analysis import Analysis

OUTFLOW_OVER_TIME = Analysis(
    id="outflow-over-time",
    title="Oil outflow over time",
    description="Oil in the sea against time from a breached double-hull tanker, after "
    "Goerlandt (2017), with a release for drift models. Given a `collision`, it finds the "
    "opening too, and answers at once.",
    inputs=OutflowOverTimeInputs,
    result=OutflowOverTimeResult,
    run=run_outflow_over_time,
    report=outflow_over_time_report,
    example={
        "tanker": {"design": "T12"},
        "hand_over": {
            "percentile": 95,
            "start_time": "2026-03-01T06:00:00Z",
            "lon": 25,
            "lat": 59.8,
        },
    },
    quick=True,
    needs_job=lambda inputs: inputs.collision is None,
)
