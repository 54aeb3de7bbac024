"""Learning arcs from cases: greedy thick thinning (Goerlandt & Montewka 2014, §4.4.1)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations

from scipy.special import gammaln

from models.arrays import Floats, Ints
from models.errors import InputError
from models.networks.tables import count_cases
from models.stopping import check_point

Arc = tuple[str, str]  # parent, child

_LEAST_GAIN = 1e-6  # under this, a change of score is rounding


@dataclass(frozen=True)
class Cases:
    states: Mapping[str, Ints]  # of each variable in each case
    state_counts: Mapping[str, int]
    repeats: Floats | None = None  # how often each case occurred

    def counts(self, variables: Sequence[str]) -> Floats:
        shape = [self.state_counts[name] for name in variables]
        return count_cases([self.states[name] for name in variables], shape, self.repeats)


def k2_score(counts: Floats) -> float:
    """One variable's term of Eq. 12, from counts with its own states last.

    A parent configuration without cases adds nothing. pgmpy 1.1 adds log (r - 1)! for each, which
    rewards needless parents.
    """
    states = counts.shape[-1]
    rows = counts.reshape(-1, states)
    seen = rows[rows.any(axis=1)]
    per_row = gammaln(states) - gammaln(seen.sum(axis=1) + states)
    return float(per_row.sum() + gammaln(seen + 1).sum())


def greedy_thick_thinning(
    cases: Cases, required: Collection[Arc] = (), forbidden: Collection[Arc] = ()
) -> dict[str, tuple[str, ...]]:
    """Each variable's parents: the required ones, then the others in the order they were added."""
    parents: dict[str, tuple[str, ...]] = dict.fromkeys(cases.states, ())
    if unknown := {name for arc in (*required, *forbidden) for name in arc} - parents.keys():
        raise InputError(f"An arc names {min(unknown)}, which the cases lack.")
    for parent, child in dict.fromkeys(required):
        if (parent, child) in forbidden:
            raise InputError(f"The arc {parent} -> {child} is both required and forbidden.")
        if _leads_to(child, parent, parents):
            raise InputError(f"The required arc {parent} -> {child} closes a cycle.")
        parents[child] += (parent,)

    @cache
    def score(child: str, given: tuple[str, ...]) -> float:
        check_point()
        return k2_score(cases.counts([*given, child]))

    def additions() -> Iterator[tuple[str, tuple[str, ...]]]:
        for parent, child in permutations(parents, 2):
            is_free = parent not in parents[child] and (parent, child) not in forbidden
            if is_free and not _leads_to(child, parent, parents):
                yield child, (*parents[child], parent)

    def deletions() -> Iterator[tuple[str, tuple[str, ...]]]:
        for child, given in parents.items():
            for parent in given:
                if (parent, child) not in required:
                    yield child, tuple(name for name in given if name != parent)

    def gain(move: tuple[str, tuple[str, ...]]) -> float:
        return score(*move) - score(move[0], parents[move[0]])

    for moves in (additions, deletions):
        while (best := max(moves(), key=gain, default=None)) and gain(best) > _LEAST_GAIN:
            parents[best[0]] = best[1]
    return parents


def _leads_to(start: str, end: str, parents: Mapping[str, tuple[str, ...]]) -> bool:
    reached, newest = {end}, {end}
    while newest := {parent for name in newest for parent in parents[name]} - reached:
        reached |= newest
    return start in reached
