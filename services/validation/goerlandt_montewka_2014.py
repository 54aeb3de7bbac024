"""The outflow from a struck product tanker."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from models.arrays import Floats
from models.networks.inference import query
from models.networks.network import Network
from models.networks.sensitivity import sensitivities
from models.networks.tables import normalised
from models.ships.tank_layout import lay_out_tanks
from models.ships.tanker import Tanker, estimate_tanker
from models.studies.collision_outflow.fleet import MadeUpFleet
from models.studies.collision_outflow.learned_submodel import SHIP
from models.studies.collision_outflow.states import BOW, CLASSES, OUTFLOW
from services.analyses.collision_outflow import COLLISION_OUTFLOW
from services.analyses.collision_outflow.inputs import EqualTanks
from services.ships.described import table_3_tanker
from services.validation.bench import Bench
from services.validation.comparison import (
    CHOICE,
    INDEPENDENT,
    REPEAT,
    Cause,
    Comparison,
    Kind,
    Paper,
    factor,
    within,
)

Span = tuple[float, float]

_PAPER = Paper(COLLISION_OUTFLOW.id, "Goerlandt & Montewka 2014")
_PUBLISHED = {"preset": "published"}
_TABLE_7 = {
    # m1, L, B and v1. In both, v2 is 12 to 15 kn and η is over 20 degrees.
    1: ((10_000, 20_000), (145, 160), (23, 26), (21, 24)),
    2: ((120_000, 130_000), (160, 175), (26, 29), (12, 15)),
}
_TABLE_8 = {
    "impact_location": 0.62,
    "striking_speed_kn": 0.43,
    "struck_mass_t": 0.23,
    "impact_angle_deg": 0.18,
    "striking_mass_t": 0.12,
    "struck_speed_kn": 0.07,
    BOW: 0.06,
    "deadweight_t": 0.06,
    "length_m": 0.06,
    "breadth_m": 0.04,
}
_SIZES = ("struck_mass_t", "length_m", "breadth_m", "deadweight_t")
AFT, MIDSHIP = (0, 0.2), (0.4, 0.6)
OBLIQUE, SQUARE = ((0, 36), (144, 180)), (72, 108)


def scenario_inputs(number: int, location: Span, angle_deg: Span) -> dict[str, Any]:
    spans = (*_TABLE_7[number], (12, 15), location, angle_deg)
    m1, length, breadth, v1, v2, place, angle = ({"min": a, "max": b} for a, b in spans)
    return {
        **_PUBLISHED,
        "struck": {"length_m": length, "breadth_m": breadth, "speed_kn": v2},
        "striking": {"mass_t": m1, "speed_kn": v1, "bow_half_angle_deg": 23},
        "impact_location": place,
        "impact_angle_deg": angle,
    }


def comparisons(bench: Bench) -> Iterator[Comparison]:
    network = bench.network(COLLISION_OUTFLOW, **COLLISION_OUTFLOW.example | _PUBLISHED, network={})
    # The scenarios chose the regression's units, and their limits were set after a first run.
    yield from _scenarios("direct", partial(_direct, bench), CHOICE)
    yield from _scenarios("network", partial(_posterior, network), REPEAT)
    yield from _sensitivities(bench, network)
    ratio = float(cargo_over_deadweight(MadeUpFleet().generate()).mean())
    quantity = "Cargo over deadweight, made-up fleet"
    yield _PAPER.figure(
        "§4.2.2", quantity, 1.15, ratio, within(0.1), _with_real_tankers, INDEPENDENT
    )


def cargo_over_deadweight(tankers: Iterable[Tanker]) -> Floats:
    design = EqualTanks()
    return np.array(
        [0.9 * lay_out_tanks(t, design).cargo_m3.sum() / t.deadweight_t for t in tankers]
    )


def _with_real_tankers() -> str:
    tankers = [table_3_tanker(f"T{number}") for number in range(4, 9)]  # 10,000 to 60,000 dwt
    real = cargo_over_deadweight(tankers)
    estimated = cargo_over_deadweight(
        estimate_tanker(length_m=tanker.length_m, breadth_m=tanker.breadth_m) for tanker in tankers
    )
    return (
        "The made-up fleet's depths and deadweights are estimates. The five product tankers of "
        f"Goerlandt (2017, Table 3) give {real.mean():.2f} with their own, ranging from "
        f"{real.min():.2f} to {real.max():.2f}, and {estimated.mean():.2f} with estimated ones."
    )


def _direct(bench: Bench, number: int, location: Span, angle_deg: Span) -> Floats:
    result = bench.result(COLLISION_OUTFLOW, **scenario_inputs(number, location, angle_deg))
    return np.array([spill.probability for spill in result.spill_classes])


def _posterior(network: Network, number: int, location: Span, angle_deg: Span) -> Floats:
    names = (
        *("striking_mass_t", "length_m", "breadth_m", "striking_speed_kn", "struck_speed_kn"),
        *("impact_location", "impact_angle_deg"),
    )
    spans = (*_TABLE_7[number], (12, 15), location, angle_deg)
    evidence = {name: f"{a:g}-{b:g}" for name, (a, b) in zip(names, spans, strict=True)}
    return query(network, [OUTFLOW], evidence | {BOW: CLASSES[BOW].labels[-1]}).probabilities


def _scenarios(
    method: str, classes: Callable[[int, Span, Span], Floats], kind: Kind
) -> Iterator[Comparison]:
    def row(quantity: str, said: str, value: float, low: float, high: float = 1) -> Comparison:
        tolerance = f"{low:.2g} to {high:g}"
        quantity = f"{quantity} ({method})"
        agrees = low < value <= high
        return _PAPER.statement("§7.2.3", quantity, said, value, tolerance, agrees, kind=kind)

    for number in _TABLE_7:
        name = f"Scenario {number}"
        dry_aft, dry_midship = (
            float(np.mean([classes(number, place, angle)[0] for angle in OBLIQUE]))
            for place in (AFT, MIDSHIP)
        )
        aft, midship = (float(classes(number, place, SQUARE)[0]) for place in (AFT, MIDSHIP))
        yield row(f"{name}: no spill, aft, oblique", "almost certain", dry_aft, 0.95)
        yield row(f"{name}: spill, aft, square", "more than oblique", 1 - aft, 1 - dry_aft)
        yield row(f"{name}: no spill, midship, oblique", "not zero", dry_midship, 0.01)
        yield row(f"{name}: spill, midship, square", "always", 1 - midship, 0.95)
    first, second = (float(classes(number, MIDSHIP, SQUARE)[2:].sum()) for number in _TABLE_7)
    yield row("Scenario 2: over 4,000 t, midship, square", "more than scenario 1", second, first)


def _sensitivities(bench: Bench, network: Network) -> Iterator[Comparison]:
    found = _largest_derivatives(network)
    leaders = ", ".join(list(found)[:2])
    published = ", ".join(list(_TABLE_8)[:2])
    yield _PAPER.statement(
        "Table 8", "Top two", published, leaders, "exact", leaders == published, kind=REPEAT
    )
    causes: dict[str, Cause] = dict.fromkeys(_SIZES, cache(partial(_with_turned_arcs, network)))
    causes["struck_speed_kn"] = partial(_with_other_angles, bench, network)
    for name, value in _TABLE_8.items():
        quantity = f"Sensitivity: {name}"
        yield _PAPER.figure(
            "Table 8", quantity, value, found[name], factor(2), causes.get(name), INDEPENDENT
        )


def _with_turned_arcs(network: Network) -> str:
    turned = _largest_derivatives(_rooted_at_mass(network))
    values = ", ".join(f"{name} {turned[name]:.3f}" for name in _SIZES)
    agreeing = sum(factor(2).allows(_TABLE_8[name], turned[name]) for name in _SIZES)
    return (
        "The four sizes of a tanker stand in for each other, so their sensitivities depend on the "
        "direction of the arcs, which the data do not fix and the paper's text does not give. The "
        f"same joint distribution with arcs in this order gives {values}. Then {agreeing} of the "
        "4 agree. That shows what the arcs can do, not which ones the paper used."
    )


def _with_other_angles(bench: Bench, network: Network) -> str:
    def at(angle_deg: Span) -> float:
        states = np.array(network["impact_angle_deg"].states)
        prior = (states == "{:g}-{:g}".format(*angle_deg)).astype(float)
        narrowed = network.with_tables({"impact_angle_deg": prior})
        return _largest_derivatives(narrowed)["struck_speed_kn"]

    def without_classes(low_kn: float, high_kn: float) -> Floats:
        struck = {"length_m": {"min": 115, "max": 190}, "speed_kn": {"min": low_kn, "max": high_kn}}
        result = bench.result(COLLISION_OUTFLOW, struck=struck, **_PUBLISHED)
        return np.array([spill.probability for spill in result.spill_classes])

    direct = np.abs(without_classes(0, 3) - without_classes(3, 18)).max()
    return (
        "It depends on the prior of the impact angle, which is even here and which the paper's "
        f"text does not give: {at(SQUARE):.3f} with impacts at 72 to 108 degrees alone, and "
        f"{at(OBLIQUE[1]):.3f} at 144 to 180. That shows what the prior can do, not which one the "
        "paper used. The network's classes explain little: sampled without them, the slowest "
        f"class against the rest gives {direct:.3f}."
    )


def _largest_derivatives(network: Network) -> dict[str, float]:
    outputs = list(np.eye(len(network[OUTFLOW].states)))
    found = {s.node.id: abs(s.derivative) for s in sensitivities(network, OUTFLOW, outputs, {})}
    return found | {name: 0.0 for name in SHIP if name not in found}


def _rooted_at_mass(network: Network) -> Network:
    order = tuple(dict.fromkeys((*_SIZES, *SHIP)))
    joint = query(network, order).probabilities
    turned = {
        name: replace(
            network[name],
            parents=order[:place],
            table=normalised(joint.sum(axis=tuple(range(place + 1, len(order))))),
        )
        for place, name in enumerate(order)
    }
    return replace(network, nodes=tuple(turned.get(node.id, node) for node in network.nodes))
