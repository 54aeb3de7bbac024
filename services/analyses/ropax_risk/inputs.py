"""The inputs of `ropax-risk`."""

from pydantic import Field

from models.studies.ropax.parameters import RopaxParameters
from models.studies.ropax.risk import Influence
from services.analyses.ropax_risk.result import AccidentRecord, CriterionLine
from services.traffic.ropax_collisions import (
    RopaxSimulation,
)


class RopaxInputs(RopaxParameters):
    """Whatever should differ from the published study."""

    simulation: RopaxSimulation | None = Field(
        None, description="Take the collisions' frequency, speeds and masses from this traffic."
    )
    influence: Influence = Influence()
    criteria: tuple[CriterionLine, ...] = Field((), max_length=10, description="Your own lines.")
    accident_record: AccidentRecord | None = None
