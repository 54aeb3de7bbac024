"""One published figure beside ours, and what kind of evidence that is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, Literal

from models.parameters import Strict

Kind = Literal["closed form", "independent figure", "repeat", "input", "used for a choice"]
CLOSED_FORM: Final = "closed form"
INDEPENDENT: Final = "independent figure"
REPEAT: Final = "repeat"
INPUT: Final = "input"
CHOICE: Final = "used for a choice"  # also a row whose tolerance was set after seeing our figure
COUNTED: Final = (CLOSED_FORM, INDEPENDENT)


class Comparison(Strict):
    analysis: str
    source: str
    quantity: str
    published: float | str
    computed: float | str
    tolerance: str
    status: Literal["agrees", "differs"]
    cause: str | None
    kind: Kind | None = None  # a row without one does not count


@dataclass(frozen=True)
class Tolerance:
    text: str
    allows: Callable[[float, float], bool]  # published, computed


def factor(times: float) -> Tolerance:
    return Tolerance(f"factor of {times:g}", lambda p, c: p / times <= c <= p * times)


def within(difference: float) -> Tolerance:
    return Tolerance(f"±{difference:.2g}", lambda p, c: abs(c - p) <= difference * (1 + 1e-9))


def within_percent(percent: float) -> Tolerance:
    return Tolerance(f"±{percent:g} %", lambda p, c: abs(c - p) <= abs(p) * percent / 100)


# The papers' own traffic is not available, so figures for a whole sea can only agree roughly.
AREA_WIDE = factor(2)

# Called only if the figures differ, so that it can run the experiment that shows why.
Cause = Callable[[], str] | str | None


@dataclass(frozen=True)
class Paper:
    analysis: str
    citation: str

    def figure(
        self,
        place: str,
        quantity: str,
        published: float,
        computed: float,
        tolerance: Tolerance = AREA_WIDE,
        cause: Cause = None,
        kind: Kind | None = None,
    ) -> Comparison:
        agrees = tolerance.allows(published, computed)
        return self.statement(
            place, quantity, published, computed, tolerance.text, agrees, cause, kind
        )

    def statement(
        self,
        place: str,
        quantity: str,
        published: float | str,
        computed: float | str,
        tolerance: str,
        agrees: bool,
        cause: Cause = None,
        kind: Kind | None = None,
    ) -> Comparison:
        if not agrees and callable(cause):
            cause = cause()
        return Comparison(
            analysis=self.analysis,
            source=f"{self.citation}, {place}",
            quantity=quantity,
            published=published,
            computed=computed,
            tolerance=tolerance,
            status="agrees" if agrees else "differs",
            cause=None if agrees else str(cause or "Not established."),
            kind=kind,
        )
