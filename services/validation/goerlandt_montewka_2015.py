"""The oil spill risk of the Gulf of Finland."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.stats import spearmanr

from models.networks.hypotheses import likeliest_models, reweighted
from models.networks.inference import query
from models.networks.network import Network
from models.networks.sensitivity import ParameterSensitivity, sensitivities
from models.outflow.breached_tanks import stopped_by_bulkheads
from models.outflow.spill_tables import SpillTableTask
from models.studies.oil_spill.accident_statistics import AccidentStatistics
from services.analyses.oil_spill_risk import GULF_STUDY, OIL_SPILL_RISK
from services.analyses.oil_spill_risk.area_study import study_area
from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.reports.wording import significant
from services.validation.bench import Bench
from services.validation.comparison import (
    AREA_WIDE,
    INDEPENDENT,
    INPUT,
    REPEAT,
    Comparison,
    Kind,
    Paper,
    within,
)
from services.validation.oil_spill_trials import (
    DamageLimit,
    run_trial,
    sensitivity_without_parents,
    wing_tanks_only,
    with_masses_in_tonnes,
    with_tanks,
)

_STUDY = GULF_STUDY | {"preset": "published"}
_PAPER = Paper(OIL_SPILL_RISK.id, "Goerlandt & Montewka 2015")

# Each variable with two states and their published tonnes a year. The paper's angle of 0 to 36
# is nearly head-on, which is 144 to 180 here.
_TABLE_8 = {
    "tanker_length": {"100-120": 7.7, "240-260": 66.1},
    "tanker_speed": {"4-8": 18.2, "12+": 30.2},
    "tanker_loading": {"laden": 55.9, "ballast": 1.3},
    "impact_angle": {"144-180": 7.3, "72-108": 39.2},
    "impact_location": {"0-0.2": 12.9, "0.4-0.6": 39.3},
    "tanker_role": {"striking": 0, "struck": 45.9},
    "ah8_damage_extent": {"M1": 31.6, "M2": 29.6},
}

# The rest are independent. These hold nearly all of the spill, and so restate its total.
_KINDS: dict[str, Kind] = dict.fromkeys(("12+", "laden", "struck", "M1", "M2"), REPEAT)
_KINDS["striking"] = INPUT  # only a struck tanker spills
# Their derivatives are the chance of a spill over a factor of it.
_FACTORS_OF_THE_TOTAL = ("V22", "V23", "V24")

# fmt: off
_TABLE_6 = {
    "V24": 0.2811, "V23": 0.1456, "V28": 0.0187, "V6": 0.0098, "V22": 0.0077, "V7": 0.0051,
    "V21": 0.0050, "V19": 0.0034, "V16": 0.0015, "V15": 0.0009, "V1": 0.0006, "V2": 0.0003,
}
# fmt: on


def comparisons(bench: Bench) -> Iterator[Comparison]:
    rates = AccidentStatistics().tanker_collisions_per_year
    for number, published in enumerate((0.0358, 0.0550)):
        quantity = f"Tanker collisions a year, AH7's M{number + 1}"
        yield _PAPER.figure("B.4", quantity, published, rates[number], within(0.00005), kind=INPUT)

    result = bench.result(OIL_SPILL_RISK, **_STUDY)
    network = bench.network(OIL_SPILL_RISK, **_STUDY)
    above = {c.min_t: c.annual_exceedance_probability for c in result.spill_classes}
    yield _PAPER.figure("§6.2", "Annual probability of a spill", 0.006, above[1], kind=INDEPENDENT)

    fleet = study_area(OilSpillInputs(**_STUDY), bench).ships
    tank_counts = partial(_cause_of_largest_spills, network, fleet)

    for size, low, high, computed, cause in (
        ("under 10,000 t", 4e-3, 1e-2, above[1] - above[10_000], None),
        ("10,000 to 20,000 t", 1e-3, 1e-3, above[10_000] - above[20_000], None),
        ("over 20,000 t", 1e-4, 3e-4, above[20_000], None),
        ("over 30,000 t", 3e-6, 3e-6, above[30_000], tank_counts),
    ):
        published_range = low if low == high else f"{low:g} to {high:g}"
        agrees = low / 2 <= computed <= high * 2
        quantity = f"Annual probability, {size}"
        kind: Kind = REPEAT if size.startswith("under") else INDEPENDENT  # the total less the rest
        yield _PAPER.statement(
            "§5.6", quantity, published_range, computed, "factor of 2", agrees, cause, kind
        )
    yield _PAPER.figure(
        "Table 8", "Tonnes a year", 29.8, result.expected_spill_t_per_year, kind=INDEPENDENT
    )
    yield from _qualitative_features(network, fleet)
    yield from _sensitivity(network)


def _tonnes_a_year(network: Network, **evidence: str) -> float:
    posterior = query(network, ["annual_spill"], evidence)
    return float(posterior.probabilities @ np.array(network["annual_spill"].values))


def _cause_of_largest_spills(network: Network, fleet: list[SpillTableTask]) -> str:
    five_along, one_across = (
        significant(run_trial(network, with_tanks(fleet, *counts)).rate_above(30_000))
        for counts in ((2, 5), (1, 6))
    )
    return (
        "Tank counts. Every tanker here has 2 x 6 tanks, of which two hold under 30,000 t; the "
        f"paper had each ship's own count. With 2 x 5 tanks the figure is {five_along}, and with "
        f"1 x 6 it is {one_across}."
    )


def _cause_at_oblique_angles(network: Network, fleet: list[SpillTableTask]) -> str:
    reversed_t = _tonnes_a_year(network, impact_angle="0-36")
    ungated_t = _tonnes_a_year(network, impact_angle="144-180", ah9_oblique_impacts="M1")
    heavy = with_masses_in_tonnes(fleet)
    oblique_t, square_t = (
        run_trial(network, heavy, impact_angle=angle).tonnes_a_year
        for angle in ("144-180", "72-108")
    )
    return (
        "No cause was found; three were tested. Reading the paper's angle from astern gives "
        f"{significant(reversed_t)} t. Letting every such impact breach the hull, and not AH9's "
        f"fifth, gives {significant(ungated_t)} t. Masses in tonnes in the damage regression give "
        f"{significant(oblique_t)} t, which is {significant(oblique_t / square_t)} of the figure "
        f"square on (the paper has 0.19), but lift that figure to {significant(square_t)} t "
        "against the paper's 39.2."
    )


def _cause_of_bulkhead_share(network: Network, fleet: list[SpillTableTask]) -> str:
    def stopped(ships: list[SpillTableTask], limit: DamageLimit) -> str:
        limited, unlimited = run_trial(network, ships, limit), run_trial(network, ships)
        return significant(1 - limited.tonnes_a_year / unlimited.tonnes_a_year)

    three_across = with_tanks(fleet, 3, 6)
    return (
        "The damage hardly ever passes three bulkheads of a kind. More tanks alone do not explain "
        f"it: 3 x 6 give {stopped(three_across, stopped_by_bulkheads)}. Nor does counting the "
        f"shell as one of the two longitudinal bulkheads: {stopped(fleet, wing_tanks_only)}. Both "
        f"together give {stopped(three_across, wing_tanks_only)}, but the paper's tank counts are "
        "not available to confirm that."
    )


def _qualitative_features(network: Network, fleet: list[SpillTableTask]) -> Iterator[Comparison]:
    causes = {"144-180": partial(_cause_at_oblique_angles, network, fleet)}
    for variable, published in _TABLE_8.items():
        computed = {state: _tonnes_a_year(network, **{variable: state}) for state in published}
        for state, tonnes in published.items():
            yield _PAPER.figure(
                "Table 8",
                f"Tonnes a year, {variable} {state}",
                tonnes,
                computed[state],
                cause=causes.get(state),
                kind=_KINDS.get(state, INDEPENDENT),
            )
        first, second = published
        directions = [
            "rises" if t[second] > t[first] else "falls" if t[second] < t[first] else "stays"
            for t in (published, computed)
        ]
        quantity = f"From {variable} {first} to {second}"
        same = directions[0] == directions[1]
        yield _PAPER.statement(
            "Table 8", quantity, directions[0], directions[1], "direction", same, kind=REPEAT
        )
    limited, unlimited = (_tonnes_a_year(network, ah8_damage_extent=m) for m in ("M2", "M1"))
    yield _PAPER.figure(
        "Table 8",
        "Share of the spill that AH8's M2 stops",
        round(1 - 29.6 / 31.6, 3),
        1 - limited / unlimited,
        cause=partial(_cause_of_bulkhead_share, network, fleet),
        kind=INDEPENDENT,
    )


def _by_symbol(network: Network) -> dict[str, ParameterSensitivity]:
    outputs = list(np.eye(len(network["annual_spill"].states)))
    return {p.node.title.split()[0]: p for p in sensitivities(network, "annual_spill", outputs, {})}


def _sensitivity(network: Network) -> Iterator[Comparison]:
    network = reweighted(network, likeliest_models(network))  # §5.4
    found = _by_symbol(network)
    two_way = _by_symbol(network.with_tables({"direction": np.full((3, 2), 0.5)}))
    computed = {symbol: abs(found[symbol].derivative) for symbol in _TABLE_6}
    trials = {
        symbol: (
            "A derivative is in proportion to the chance of its table's row, and the paper's "
            "figure of the arcs is not available. With this variable's rows merged into one",
            sensitivity_without_parents(network, found[symbol].node.id),
        )
        for symbol in ("V28", "V6", "V7")
    } | {
        symbol: (
            "The illustrative lanes make two sectors almost one-way, laden out and empty in. With "
            "both directions equally likely in every sector",
            abs(two_way[symbol].derivative),
        )
        for symbol in ("V15", "V1")
    }
    tested = computed | {symbol: figure for symbol, (_, figure) in trials.items()}
    for symbol, published in _TABLE_6.items():
        cause = None
        if symbol in trials:
            explained = AREA_WIDE.allows(published, tested[symbol])
            verdict = "within the tolerance" if explained else "which explains only a part"
            cause = f"{trials[symbol][0]} it is {significant(tested[symbol])}, {verdict}."
        quantity = f"Sensitivity to {found[symbol].node.title}"
        kind: Kind = REPEAT if symbol in _FACTORS_OF_THE_TOTAL else INDEPENDENT
        yield _PAPER.figure(
            "Table 6", quantity, published, computed[symbol], cause=cause, kind=kind
        )
    yield _PAPER.figure(
        "Table 6",
        "Rank correlation of the twelve",
        1,
        _rank_correlation(computed),
        within(0.3),
        "The differences above. With their five tested figures it is "
        f"{significant(_rank_correlation(tested))}.",
        kind=REPEAT,
    )


def _rank_correlation(figures: dict[str, float]) -> float:
    return float(spearmanr(list(_TABLE_6.values()), [figures[s] for s in _TABLE_6]).statistic)
