"""`chemical-spill-risk`: chemical spill frequency, volume and hazard on a grid."""

from services.analyses.chemical_spill_risk.inputs import (
    ChemicalSpillInputs,
)
from services.analyses.chemical_spill_risk.report import chemical_spill_report
from services.analyses.chemical_spill_risk.result import (
    ChemicalSpillResult,
)
from services.analyses.chemical_spill_risk.run import (
    run_chemical_spill_risk,
)
from services.contract.analysis import Analysis

CHEMICAL_SPILL_RISK = Analysis(
    id="chemical-spill-risk",
    title="Chemical spill risk map",
    description="How often chemical tankers are struck, and how much they spill of how hazardous "
    "a cargo, on a grid. It follows Sormunen et al. (2015), from simulated traffic.",
    inputs=ChemicalSpillInputs,
    result=ChemicalSpillResult,
    run=run_chemical_spill_risk,
    report=chemical_spill_report,
    example={
        "traffic": "gulf-of-finland",
        "years": 2,
        "approach": {
            "striking_length_m": 180,
            "striking_speed_kn": 18,
            "struck_deadweight_t": 9000,
        },
    },
)
