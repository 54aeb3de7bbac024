"""The defaults against the tables printed in Goerlandt & Montewka (2015), row by row."""

import numpy as np
import pytest

from models.ships.brown_2002 import HullForms
from models.ships.bunker_tanks import BunkerDesign
from models.studies.oil_spill import states
from models.studies.oil_spill.accident_statistics import AccidentStatistics
from models.studies.oil_spill.hypotheses import TEST_CASES, HypothesisWeights
from models.studies.oil_spill.spill_nodes import CAN_BREACH
from models.studies.oil_spill.trade import Trade

SECTORS = ("Finnish GOFREP", "Estonian GOFREP", "Russian sector")


@pytest.mark.parametrize(
    ("classes", "unit", "printed"),
    [
        (states.LENGTH_M, 1, [0, 80, 100, 120, 140, 160, 180, 200, 220, 240, 260]),
        (states.BREADTH_M, 1, [0, 15, 20, 25, 30, 32.5, 40, 45, 50]),
        (states.TANKER_MASS_T, 1000, [0, 10, 15, 20, 30, 40, 60, 80, 100, 120, 140, 190]),
        (states.TANKER_SPEED_KN, 1, [0, 4, 8, 12, 16]),
        (states.DEADWEIGHT_T, 1000, [0, 10, 20, 30, 40, 80, 120, 160]),
        (states.OTHER_MASS_T, 1000, [0, 10, 20, 40, 80, 180]),
        (states.OTHER_SPEED_KN, 1, [0, 8, 12, 16]),
        (states.ANGLE_DEG, 1, [0, 36, 72, 108, 144, 180]),
        (states.LOCATION, 0.01, [0, 20, 40, 60, 80, 100]),
        (states.SPILL_T, 1, [1, 1250, 2500, 5000, 10e3, 15e3, 20e3, 25e3, 30e3, 35e3]),
    ],
)
def test_classes_begin_as_in_table_a1(classes, unit, printed):
    np.testing.assert_allclose(classes.edges[: len(printed)], unit * np.array(printed))


def test_weights_of_tables_a1_b7_and_b8():
    assert [weights for _, weights in HypothesisWeights()] == [
        (0.5, 0.5),
        (0.1, 0.1, 0.1, 0.7),
        (0.1, 0.1, 0.1, 0.7),
        (0.25, 0.75),
        (0.05, 0.2, 0.1, 0.2, 0.05, 0.4),
        (0.5, 0.5),
        (0.5, 0.5),
        (0.1, 0.9),
        (0.2, 0.8),
        (0.6, 0.3, 0.1),  # AH10, which is assumed and not the paper's
    ]
    assert CAN_BREACH.T.tolist() == [[1, 1, 1, 1, 1], [0, 1, 1, 1, 0]]


def test_tables_b2_and_b4():
    trades = Trade().by_sector(SECTORS)
    bulk, general, container = zip(*(trade.cargo_ship_shares for trade in trades), strict=True)
    assert (container, bulk, general) == ((0.42, 0.42, 0.44), (0.08, 0.08, 0.07), (0.5, 0.5, 0.49))
    assert [trade.product_tanker_share for trade in trades] == [0.7, 0.7, 0.56]


def test_table_b3():
    forms = HullForms()
    rows = [getattr(forms, name) for name in (*states.DETAILED_TYPES[2:], "passenger")]
    assert [(form.c, form.a, form.bow_angle_deg) for form in rows] == [
        (6.6, 0.332, 40),
        (6.93, 0.325, 40),
        (5.49, 0.353, 34),
        (8.22, 0.299, 34),
    ]
    assert forms.tanker_bow_angle_deg == 76


@pytest.mark.parametrize(
    ("sectors", "direction", "trade", "by_deadweight_class"),
    [
        (SECTORS[:2], "inbound", "oil_product", [0.5] * 7),
        (SECTORS[:2], "inbound", "crude_oil", [0.33, 0.33, 0.084, 0.084, 0.084, 0.07, 0.06]),
        (SECTORS, "outbound", "oil_product", [0.5] * 6 + [0.99]),
        (SECTORS[:2], "outbound", "crude_oil", [0.99] * 4 + [0.98, 0.98, 0.995]),
        (SECTORS[2:], "inbound", "oil_product", [0.5] * 3 + [0.01] * 4),
        (SECTORS[2:], "inbound", "crude_oil", [0.01] * 7),
        (SECTORS[2:], "outbound", "crude_oil", [0.99] * 7),
    ],
)
def test_every_cell_of_table_b5(sectors, direction, trade, by_deadweight_class):
    table = Trade().laden_probabilities(sectors)[states.TRADES.index(trade), :7]
    by_sector = table[..., states.DIRECTIONS.index(direction)].T
    assert by_sector.tolist() == [by_deadweight_class] * len(sectors)


def test_table_b6():
    rows = BunkerDesign().capacities
    assert [(r.from_deadweight_t / 1000, r.volume_m3, " ".join(r.layouts)) for r in rows] == [
        (0, 500, "B1 B2"),
        (10, 1000, "B1 B2"),
        (60, 2000, "B1 B2 B4"),
        (80, 2500, "B1 B2 B4"),
        (120, 4000, "B2 B3 B5 B6"),
    ]


def test_collision_frequencies_of_b4():
    rates = AccidentStatistics().tanker_collisions_per_year
    assert rates == pytest.approx([3.58e-2, 5.50e-2], rel=2e-3)


def test_table_c1():
    cases = [
        " ".join(f"{name[2]}:{model}" for name, model in case.items())
        for case in TEST_CASES.values()
    ]
    single = "1:M1 1:M2 2:M1 2:M3 3:M1 3:M3 4:M2 4:M1 5:M4 5:M5 6:M2 6:M1 7:M2 7:M1 8:M1 8:M2"
    assert cases == [
        "",
        *single.split(),
        "9:M1",
        "9:M2",
        "1:M1 2:M1 3:M1 4:M2 5:M4 6:M2 7:M2 8:M1 9:M1",
        "1:M2 2:M3 3:M3 4:M1 5:M5 6:M1 7:M1 8:M2 9:M2",
    ]
