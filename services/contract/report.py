"""What a report is made of. All text is plain, and the page escapes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROWS_LISTED = 25  # of a long table; the result has them all


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Chart:
    name: str  # of its file
    title: str
    caption: str
    draw: Callable[["Axes"], None]
    height_in: float = 4.0


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str | float | None]]  # a float is rounded to two digits, an int is not
    note: str = ""


Part = Chart | Table


@dataclass(frozen=True)
class Report:
    title: str
    finding: str  # in plain words
    key_figures: Sequence[KeyFigure] = ()
    overview: Sequence[Part] = ()  # for the decision maker
    details: Sequence[Part] = ()  # for the reviewer
    warnings: Sequence[str] = field(default=())  # beyond those of its result

    @property
    def charts(self) -> dict[str, Chart]:
        return {p.name: p for p in (*self.overview, *self.details) if isinstance(p, Chart)}


Limits = tuple[float, float]


@dataclass(frozen=True)
class Judged:
    """One series of stage two, with its intervals by the index of their class."""

    title: str
    strength: str
    intervals: dict[int, Limits]


class Evidence(Protocol):
    """What the report of an analysis may ask of a result's assessments."""

    def judged_series(self) -> list[Judged]:
        """The assessors' own probabilities, to draw beside the model's."""
