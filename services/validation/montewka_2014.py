"""The RoPax model's probabilities and rankings, under both readings of the paper."""

from collections.abc import Iterator

import numpy as np

from models.networks.hypotheses import reweighted
from models.networks.information import mutual_information
from models.networks.network import Network
from models.networks.sensitivity import sensitivities
from models.studies.ropax.parameters import READINGS
from services.analyses.ropax_risk import ROPAX_RISK
from services.validation.bench import Bench
from services.validation.comparison import (
    INDEPENDENT,
    INPUT,
    REPEAT,
    Comparison,
    Kind,
    Paper,
    within,
)
from services.validation.montewka_2014_causes import READING_NAMES, causes, nearly_all_lost

_PAPER = Paper(ROPAX_RISK.id, "Montewka et al. 2014")
_PUBLISHED = {
    "inner_hull_rupture": ("§4.3", 0.61),
    "capsize_in_band": ("§4.5", 0.17),
    "significant_damage": ("§4.6", 0.15),
    "ships_separated": ("§4.7", 0.94),
    "capsize_by_flooding": ("§4.8", 0.018),
    "machinery_damaged": ("§4.12", 0.16),
    "loss_of_life_in_flooding": ("§4.13", 0.82),
    "loss_of_life_as_dead_ship": ("§4.13", 0.98),
}
_SAME_IN_BOTH_READINGS = ("inner_hull_rupture", "capsize_in_band")
# A capsize is the product of three other rows, and Eq. 13 gives the machinery from the rupture.
_DERIVED = ("capsize_by_flooding", "machinery_damaged")
_OTHER_STUDIES = (  # Table 9
    ("capsize_by_flooding", "accident statistics", 0.0176),
    ("capsize_by_flooding", "another RoPax", 0.0189),
    ("capsize_by_flooding", "a RoPax in the Atlantic", 0.042),
    ("significant_damage", "accident statistics", 0.16),
)
_TABLE_6 = ("stability", "mass_ratio", "collision", "capsize_by_flooding", "evacuation_time")
_TABLE_7 = (
    "capsize_by_flooding",
    "collision",
    "stability",
    "evacuation_time",
    "inner_hull_rupture",
    "mass_ratio",
)


def comparisons(bench: Bench) -> Iterator[Comparison]:
    result, network = bench.result(ROPAX_RISK), bench.network(ROPAX_RISK)
    low, high = result.collisions_per_year_range or (0, 0)
    yield _PAPER.figure(
        "§4.1", "Collisions a year, from accidents", 0.0075, low, within(0.00005), kind=INPUT
    )
    yield _PAPER.figure(
        "§4.1", "Collisions a year, from simulation", 0.07, high, within(0.005), kind=INPUT
    )
    for reading in READINGS:
        figures, name = result.by_reading[reading], READING_NAMES[reading]
        computed, why = dict(figures.probabilities), causes(reading)
        for quantity, (place, published) in _PUBLISHED.items():
            last_digit = within(0.01 if published > 0.1 else 0.001)
            label = f"{quantity}, by {name}"
            is_second = reading != READINGS[0] and quantity in _SAME_IN_BOTH_READINGS
            kind: Kind = REPEAT if is_second or quantity in _DERIVED else INDEPENDENT
            yield _PAPER.figure(
                place, label, published, computed[quantity], last_digit, why.get(quantity), kind
            )
        for quantity, source, published in _OTHER_STUDIES:
            label = f"{quantity}, by {name}, against {source}"
            cause = why.get("atlantic" if "Atlantic" in source else quantity)
            yield _PAPER.figure(
                "Table 9", label, published, computed[quantity], cause=cause, kind=REPEAT
            )
        yield _PAPER.figure(
            "§5.4",
            f"Fatality rate above 0.95 in flooding, by {name}",
            0.16,
            nearly_all_lost(reading),
            within(0.01),
            why["nearly_all_lost"],
            kind=INDEPENDENT,
        )
        yield from _rankings(reweighted(network, {"reading": {reading: 1}}), name)


def _rankings(network: Network, name: str) -> Iterator[Comparison]:
    def sensitivity(target: str) -> dict[str, float]:
        outputs = list(np.eye(len(network[target].states)))
        return {p.node.id: abs(p.derivative) for p in sensitivities(network, target, outputs, {})}

    per_collision, per_year = sensitivity("fatalities"), sensitivity("annual_fatalities")
    bits = mutual_information(network, "annual_fatalities", {})
    capsize_bits = mutual_information(network, "capsize_by_flooding", {})["capsize_by_flooding"]
    flooded = {"significant_damage": "yes", "ships_separated": "yes"}
    flooded_bits = mutual_information(network, "annual_fatalities", flooded)
    flooded_order = sorted(_TABLE_7, key=lambda node: -flooded_bits[node])[:4]
    tables = (
        (
            "Table 6",
            _TABLE_6,
            per_year,
            f"The published values roughly match a mix of two outputs. "
            f"By {name}, a year's fatalities give "
            f"collision {per_year['collision']:.3f}, capsize {per_year['capsize_by_flooding']:.4f} "
            f"and evacuation {per_year['evacuation_time']:.5f}, against 0.01, 0.002 and 0.0001. "
            f"Stability and mass ratio, published as 0.02 each, have {per_year['stability']:.4f} "
            f"and {per_year['mass_ratio']:.4f} there, but {per_collision['stability']:.2f} and "
            f"{per_collision['mass_ratio']:.2f} for the fatalities of one collision.",
        ),
        (
            "Table 7",
            _TABLE_7,
            bits,
            "The published values cannot be bits of this model: the capsize is given 0.60, and by "
            f"{name} its whole entropy is {capsize_bits:.2f}. Given a flooded ship, the order "
            f"begins {', '.join(flooded_order)}, which is nearer. No setting tried gives the "
            "published order, and the paper's classes are not printed.",
        ),
    )
    for place, published, scores, cause in tables:
        computed = tuple(sorted(published, key=lambda node: -scores[node]))
        orders = (", ".join(order) for order in (published, computed))
        yield _PAPER.statement(
            place,
            f"Ranking, by {name}",
            next(orders),
            next(orders),
            "order",
            computed == published,
            cause,
            kind=INDEPENDENT,
        )
