"""The process that OGC's test suite runs. It is no analysis, so the registry does not list it."""

import time

from pydantic import Field

from models.parameters import Strict
from services.contract.analysis import Analysis, Context, Result
from services.contract.provenance import provenance_of


class EchoInputs(Strict):
    # The suite takes the first input to be a plain string, with an output of the same name.
    text: str = Field("", description="Any text.")
    numbers: list[int] = Field([], description="Any whole numbers.")
    pause: float = Field(0, ge=0, le=10, description="Seconds to wait before answering.")


class EchoResult(Result):
    text: str
    numbers: list[int]


def _echo(inputs: EchoInputs, context: Context) -> EchoResult:
    time.sleep(inputs.pause)  # not as a chunk, which the cache would skip the second time
    return EchoResult(
        text=inputs.text, numbers=inputs.numbers, warnings=[], provenance=provenance_of(inputs)
    )


ECHO = Analysis(
    id="echo",
    title="Echo",
    description="Gives its inputs back, for testing a client or this server.",
    inputs=EchoInputs,
    result=EchoResult,
    run=_echo,
    example={"text": "Hello"},
    quick=True,
)
