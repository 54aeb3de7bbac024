"""Figures in words, rounded to what the evidence bears."""

import math
from collections.abc import Sequence

NOT_RESOLVED = "not resolved"

_UNITS = {"t": "tonnes", "m3": "m³", "kn": "knots", "deg": "degrees"}


def significant(value: float, digits: int = 2) -> str:
    if value == 0:
        return "0"
    if abs(value) < 1e-4:
        return f"{value:.{digits - 1}e}".replace("e-0", "e-")
    rounded = float(f"{value:.{digits}g}")
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)
    return f"{rounded:,.{decimals}f}"


def percent(share: float) -> str:
    if 0.995 <= share < 1 - 1e-12:
        return "over 99\N{NO-BREAK SPACE}%"
    return f"{significant(100 * share)}\N{NO-BREAK SPACE}%"


def return_period(annual_probability: float) -> str:
    """The mean time between events of a Poisson process with this chance a year."""
    if annual_probability <= 0:
        return "not in the model"
    if annual_probability > -math.expm1(-1):
        return "more than once a year"
    years = -1 / math.log1p(-annual_probability)
    return (
        "less than once in a million years"
        if years > 1e6
        else f"once in {significant(years)} years"
    )


def once_in(per_year: float) -> str:
    """The same for a yearly rate."""
    if per_year >= 1:
        return f"{significant(per_year)} times a year"
    return return_period(-math.expm1(-per_year))


def span(limits: Sequence[float]) -> str:
    return f"{significant(limits[0])} to {significant(limits[1])}"


def nine_in_ten(mean: float, p5: float, p95: float) -> str:
    """The spread of single cases, which need not hold their mean."""
    if mean > p95 and not math.isclose(mean, p95):
        return f"Rare cases make this mean: 19 of 20 give {significant(p95)} or less"
    if mean < p5 and not math.isclose(mean, p5):
        return f"Rare cases lower this mean: 19 of 20 give {significant(p5)} or more"
    return f"{span((p5, p95))} in nine cases of ten" if p5 < p95 else ""


def size_class(low: float, high: float | None) -> str:
    return f"{low:,.0f} or more" if high is None else f"{low:,.0f} to {high:,.0f}"


def duration(hours: float | None) -> str:
    if hours is None:
        return "in the end"
    return f"after {60 * hours:g} min" if hours < 1 else f"after {hours:g} h"


def words(identifier: str) -> str:
    """A field's name as a label."""
    text = " ".join(_UNITS.get(word, word) for word in identifier.split("_"))
    return text[:1].upper() + text[1:]


def years_between(annual_probabilities: Sequence[float]) -> str:
    """The return periods that an interval of probabilities spans."""
    low, high = annual_probabilities

    def years(chance: float) -> str:
        if chance < 1e-6:
            return "over a million"
        return "under 1" if chance > -math.expm1(-1) else significant(-1 / math.log1p(-chance))

    shortest, longest = years(high), years(low)
    unit = "year" if longest == "under 1" else "years"
    return f"{longest} {unit}" if shortest == longest else f"{shortest} to {longest} {unit}"
