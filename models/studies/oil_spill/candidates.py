"""The collision candidates of oil tankers, from samples of the tracks."""

from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Arrays, Bools, Floats, Ints
from models.ships.fleet import tanker_fleet
from models.ships.kinds import CARGO_SHIPS, OIL_TANKERS, PASSENGER_SHIPS, TANKERS, ShipKind
from models.ships.vessels import Vessels
from models.traffic.candidates.legs import Legs, Motion
from models.traffic.candidates.pairs import Hulls, Pairs, find_pairs, thinned
from models.traffic.derivation.derive import plausible_breadth_m
from models.traffic.encounter_records import ENCOUNTER_TYPES
from models.traffic.encounter_type import encounter_type
from models.traffic.hearing import Hearing
from models.units import SECONDS_PER_DAY

_PAIRS_TRIED = 3_000_000
_DRAWS = 500
_CASES_KEPT = 60_000
_USUAL_LENGTH_M = 140.0  # assumed, of a merchant ship where none of its type has a length
_STAY_S = 3 * SECONDS_PER_DAY  # assumed: longer than a passage, so that one is seldom cut in two


@dataclass(frozen=True)
class CandidateShips:
    vessels: Vessels  # with the sizes that the count takes
    as_reported: Vessels  # but for a length that is missing
    counts: Bools
    is_tanker: Bools  # an oil tanker that counts
    is_unsized: Bools  # given the median length of its kind

    @property
    def missed_factor(self) -> float:
        """On the tanker collisions, if ships without a type or a length were like the others."""
        is_untyped = self.vessels.kind == ShipKind.UNKNOWN
        could_count = is_untyped | self.vessels.is_one_of(OIL_TANKERS)
        ships = np.sum(self.counts | (could_count & np.isnan(self.vessels.length_m)))
        typed, counted = np.sum(self.counts & ~is_untyped), self.counts.sum()
        return float(ships**2 / (typed * counted)) if typed else 1.0


def candidate_ships(vessels: Vessels, min_length_m: float) -> CandidateShips:
    """Any ship that is long enough can strike, but service craft go alongside on purpose."""
    is_oil_tanker = vessels.is_one_of(OIL_TANKERS)
    length_m = np.where(is_oil_tanker | ~(vessels.length_m > 0), np.nan, vessels.length_m)
    breadth_m = vessels.breadth_m.copy()
    for index, tanker in tanker_fleet(vessels, is_oil_tanker).tankers.items():
        length_m[index], breadth_m[index] = tanker.length_m, tanker.breadth_m
    is_unsized = np.isnan(length_m) & vessels.is_one_of(TANKERS | CARGO_SHIPS | PASSENGER_SHIPS)
    known_m = length_m.copy()
    for kind in np.unique(vessels.kind[is_unsized]):
        own = vessels.kind == kind
        # A tanker's size decides its spill, so only other tankers may stand in for it.
        is_oil = kind in OIL_TANKERS
        groups = (known_m[own], known_m[is_oil_tanker] if is_oil else np.array([_USUAL_LENGTH_M]))
        known = [group[np.isfinite(group)] for group in groups if np.isfinite(group).any()]
        length_m[own & is_unsized] = np.median(known[0]) if known else np.nan
    counts = (length_m >= min_length_m) & (vessels.kind != ShipKind.SERVICE)
    sized = replace(vessels, length_m=length_m, breadth_m=plausible_breadth_m(length_m, breadth_m))
    reported = replace(vessels, length_m=np.where(is_unsized, length_m, vessels.length_m))
    return CandidateShips(sized, reported, counts, counts & is_oil_tanker, counts & is_unsized)


def count_candidates(
    samples: Legs,
    is_inside: Bools,
    ships: CandidateShips,
    hearing: Hearing,
    radius_m: float,
    seed: int,
) -> Arrays:
    """Weighted candidates with a tanker under way and at anchor, and sums of the others.

    The samples are of times and places that were heard. A pair of two tankers under way is
    found from both sides, and counts half each time.
    """
    random = np.random.default_rng([seed, 2])
    ship = ships.vessels.index_of(samples.mmsi)
    course_deg = np.degrees(np.arctan2(samples.east_m_s, samples.north_m_s)) % 360
    hulls = Hulls(
        samples,
        samples.duration_s / (3600 * hearing.hours_at(samples.lon, samples.lat)),
        ships.vessels.length_m[ship],
        ships.vessels.breadth_m[ship],
        # Nothing says how a ship at anchor lies.
        np.where(samples.is_at_rest, random.uniform(0, 360, len(samples)), course_deg),
    )
    is_tanker, under_way = ships.is_tanker[ship], samples.motion == Motion.UNDER_WAY
    manoeuvring = samples.motion == Motion.MANOEUVRING

    def pairs(ones: Bools, others: Bools, share_of_effort: float) -> Pairs:
        one, other = np.flatnonzero(ones & is_inside), np.flatnonzero(others)
        most = round(share_of_effort * _PAIRS_TRIED)
        found = find_pairs(hulls[one], hulls[other], radius_m, most, random)
        return replace(found, one=one[found.one], other=other[found.other])

    def once(found: Pairs, found_twice: Bools) -> Pairs:
        return replace(found, per_year=found.per_year / (1 + found_twice[found.other]))

    sailing = once(pairs(is_tanker & under_way, under_way, 1), is_tanker)
    anchored = pairs(is_tanker & samples.is_at_rest, under_way, 0.1)
    in_harbour = [
        once(pairs(is_tanker & manoeuvring, under_way | manoeuvring, 0.05), is_tanker),
        once(pairs(is_tanker & under_way, manoeuvring, 0.05), is_tanker),
    ]
    rest = under_way & ~is_tanker
    without_tanker = once(pairs(rest, rest, 0.2), rest)

    cases = [
        _kept(sailing, ship, _CASES_KEPT, random),
        _kept(anchored, ship, _CASES_KEPT // 6, random),
    ]
    one, other, angle_deg, per_year = (
        np.concatenate([getattr(part, name) for part in cases]) for name in vars(sailing)
    )
    stay = _stays(ship, samples.time_s)
    return {
        "per_year": per_year,
        "angle_deg": angle_deg,
        "lon": samples.lon[one],
        "lat": samples.lat[one],
        "at_anchor": samples.is_at_rest[one],
        "draught_m": samples.draught_m[one],
        **{
            f"{role}_{name}": column[rows]
            for role, rows in (("tanker", one), ("other", other))
            for name, column in {
                "ship": ship,
                "stay": stay,
                "speed_kn": samples.speed_kn,
                "course_deg": hulls.heading_deg,
            }.items()
        },
        "in_harbour": sum(map(_by_type, in_harbour), np.zeros(len(ENCOUNTER_TYPES))),
        "without_tanker": _by_type(without_tanker),
    }


def stay_draws(
    tanker_stay: Ints, other_stay: Ints, figures: Floats, random: np.random.Generator
) -> Floats:
    """[draw, figure]: what the sums of `figures` [figure, candidate] might be, given so few ships.

    Each stay of a ship is weighed anew, and a candidate by both of its own. The weights have the
    mean and variance of a Poisson count, so the amount of traffic varies too. A short sample that
    missed its heavy ships would look certain, so each role's heaviest gets Jeffreys' half count.
    """
    stays, stay = np.unique([tanker_stay, other_stay], return_inverse=True)
    pairs, pair = np.unique(np.array([len(stays), 1]) @ stay.reshape(2, -1), return_inverse=True)
    by_pair = np.array([np.bincount(pair, figure) for figure in figures])
    one, other = np.divmod(pairs, len(stays))
    heaviest = np.unique([np.bincount(role, by_pair[0]).argmax() for role in (one, other)])

    def draw() -> Floats:
        weight = random.exponential(size=len(stays))
        weight[heaviest] += random.gamma(0.5, size=len(heaviest))
        return np.asarray(by_pair @ (weight[one] * weight[other]))

    return np.array([draw() for _ in range(_DRAWS)])


def _kept(pairs: Pairs, ship: Ints, most: int, random: np.random.Generator) -> Pairs:
    """In order of the two ships, so that each pair of them keeps its weight."""
    ships = ship[pairs.one] * (ship.max(initial=0) + 1) + ship[pairs.other]
    order = np.argsort(ships, kind="stable")
    rows, per_year = thinned(pairs.per_year[order], most, random)
    return replace(pairs[order[rows]], per_year=per_year)


def _by_type(pairs: Pairs) -> Floats:
    kind = encounter_type(pairs.angle_deg)
    return np.bincount(kind, pairs.per_year, len(ENCOUNTER_TYPES)).astype(float)


def _stays(ship: Ints, time_s: Floats) -> Ints:
    first_s = np.full(ship.max(initial=0) + 1, np.inf)
    np.minimum.at(first_s, ship, time_s)
    return np.asarray(((time_s - first_s[ship]) // _STAY_S).astype(np.int64) * len(first_s) + ship)
