"""`response-demand`: how often a response capacity is exceeded, by hour."""

from services.analyses.response_demand.inputs import (
    ResponseDemandInputs,
)
from services.analyses.response_demand.report import response_demand_report
from services.analyses.response_demand.result import (
    ResponseDemandResult,
)
from services.analyses.response_demand.run import (
    run_response_demand,
)
from services.contract.analysis import Analysis

RESPONSE_DEMAND = Analysis(
    id="response-demand",
    title="Response demand of a sea area",
    description="How often more than a given amount of oil is in the sea at each hour after a "
    "collision, how often a capacity is exceeded, and what capacity meets a return period.",
    inputs=ResponseDemandInputs,
    result=ResponseDemandResult,
    run=run_response_demand,
    report=response_demand_report,
    example={
        "ais": "sample",
        "capacity_by_time": [{"hours": 1, "capacity_t": 2000}, {"hours": 24, "capacity_t": 10_000}],
    },
)
