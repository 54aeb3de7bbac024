"""Many weighted cases as few events with the same sums."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Ints
from models.events.sources import Sources

_ROUNDING = 1e-12  # of a case's accidents
_WORST_EXCESS = 1e-6


@dataclass(frozen=True)
class CondensedEvents:
    case: Ints  # whose place and ship the event has
    spill_t: Floats
    rate_per_year: Floats


def outcome_rates(sources: Sources) -> Floats:
    """A year, by outcome and case. The first outcome is no spill, and the spill classes follow."""
    accidents, spills = sources.accidents_per_year, sources.spills_per_year
    dry = accidents - spills.sum(axis=1)
    if not (np.all(dry >= -_WORST_EXCESS * accidents) and np.all(spills >= 0)):
        raise ValueError("A case's spills a year must lie between none and its accidents.")
    if np.any((spills == 0) & (sources.spill_t_per_year != 0)):
        raise ValueError("A case has tonnes in a class in which it has no spills.")
    return np.vstack([np.where(dry > _ROUNDING * accidents, dry, 0), spills.T])


def condense(sources: Sources, group: Ints, random: np.random.Generator) -> CondensedEvents:
    """One event for each group of cases and outcome, with their rate and mean tonnes.

    It stands at one of the cases, drawn by its share of that rate.
    """
    order = np.argsort(group, kind="stable")
    _, starts, member_of = np.unique(group[order], return_index=True, return_inverse=True)
    rates = outcome_rates(sources)[:, order]
    tonnes = np.vstack([np.zeros(len(sources)), sources.spill_t_per_year.T])[:, order]
    group_rates = np.add.reduceat(rates, starts, axis=1)
    group_tonnes = np.add.reduceat(tonnes, starts, axis=1)
    # Of Poisson processes, each is the first to fire with a chance in proportion to its rate.
    # Unlike a running sum over all groups, this loses no rare case to rounding.
    with np.errstate(divide="ignore"):
        log_wait = np.log(random.standard_exponential(rates.shape)) - np.log(rates)
    is_first = log_wait == np.minimum.reduceat(log_wait, starts, axis=1)[:, member_of]
    drawn = np.maximum.reduceat(np.where(is_first, order, -1), starts, axis=1)
    occurs = group_rates.T > 0
    rate_per_year = group_rates.T[occurs]
    return CondensedEvents(drawn.T[occurs], group_tonnes.T[occurs] / rate_per_year, rate_per_year)
