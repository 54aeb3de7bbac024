"""`ropax-risk`: the F-N curve of a struck RoPax."""

from services.analyses.ropax_risk.inputs import RopaxInputs
from services.analyses.ropax_risk.report import ropax_report
from services.analyses.ropax_risk.result import (
    RopaxResult,
)
from services.analyses.ropax_risk.run import (
    run_ropax_risk,
)
from services.contract.analysis import Analysis

ROPAX_RISK = Analysis(
    id="ropax-risk",
    title="Risk to life on a RoPax",
    description="How often a collision with a RoPax costs N lives or more, by the model of "
    "Montewka et al. (2014).",
    inputs=RopaxInputs,
    result=RopaxResult,
    run=run_ropax_risk,
    report=ropax_report,
    example={"criteria": [{"name": "A made-up criterion", "points": [[1, 0.1], [1000, 0.0001]]}]},
)
