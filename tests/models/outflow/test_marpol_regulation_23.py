from dataclasses import replace

import numpy as np
import pytest

from models.damage.imo_2003 import SideDamageExtent, SideDamageStatistics
from models.errors import InputError
from models.outflow import marpol_regulation_23 as marpol
from models.ships.tank_layout import TankDesign, lay_out_tanks
from models.ships.tanker import Tanker, estimate_tanker

BARGE = Tanker(length_m=100, breadth_m=40, depth_m=20, draught_m=9, deadweight_t=33_949)
AFT, FORE = marpol.Tank(20, 35, 2, 38, 2, 20, 9_430), marpol.Tank(35, 80, 2, 38, 2, 20, 28_291)
SHARES = np.linspace(0, 1, 21)
QUANTILES = (np.arange(20_000) + 0.5) / 20_000
LAST_DIGIT = 0.001  # of the tables


def test_the_barge_of_mepc_122_52():
    outflow = marpol.mean_outflow(BARGE, [AFT, FORE])
    assert (outflow.side_m3, outflow.bottom_m3) == pytest.approx((4_172, 1_673), rel=0.001)
    assert round(outflow.parameter, 3) == 0.071
    assert [round(marpol.side_breach_probability(t, BARGE), 4) for t in (AFT, FORE)] == [
        0.0542,
        0.1294,
    ]
    assert [round(marpol.bottom_breach_probability(t, BARGE), 4) for t in (AFT, FORE)] == [
        0.0348,
        0.1452,
    ]
    assert [round(marpol.balanced_height_m(AFT, 9, 0.9, tide, 5), 3) for tide in (0, -2.5)] == [
        7.406,
        4.559,
    ]


def test_the_side_densities_integrate_to_the_tables():
    side = SideDamageStatistics()
    half_length, half_height = (
        side.length.quantile(QUANTILES) / 2,
        side.height.quantile(QUANTILES) / 2,
    )
    for share in SHARES:
        integrals = {
            "PSa": np.clip(share - half_length, 0, 1).mean(),
            "PSf": np.clip(1 - share - half_length, 0, 1).mean(),
            "PSl": side.centre.cdf(share - half_height).mean(),
            "PSu": 1 - side.centre.cdf(share + half_height).mean(),
        }
        tabled = {name: marpol.tabled(name, share) for name in integrals}
        assert integrals == pytest.approx(tabled, abs=LAST_DIGIT)


def test_the_density_of_penetration_integrates_to_psy():
    shares = np.linspace(0, 0.5, 101)
    by_rule = [marpol.side_stops_short(share) for share in shares]
    assert SideDamageExtent().penetration.cdf(shares) == pytest.approx(by_rule, abs=LAST_DIGIT)


def test_the_bottom_outflow_of_one_tank_at_its_extremes():
    def lost(tank, draught_m, tide_m=0):
        return marpol.bottom_outflow_m3(tank, draught_m, 0.9, tide_m, 0) / tank.oil_m3

    on_shell = replace(AFT, bottom_m=0)
    assert lost(AFT, 19.5) == 0  # the sea holds all of it up
    assert lost(on_shell, 19.5) == pytest.approx(0.01)
    assert lost(AFT, 3, -2.5) == pytest.approx(0.6)  # high and dry, over a double bottom
    assert lost(replace(AFT, is_over_oil=True), 3, -2.5) == 1
    assert lost(on_shell, 9) == pytest.approx(1 - 9 * 1.025 / 0.9 / 19.6)


@pytest.mark.parametrize("deadweight_t", [20_000, 45_000, 110_000, 300_000])
def test_a_layout_keeps_its_cargo_and_more_tanks_spill_less(deadweight_t):
    ship = estimate_tanker(deadweight_t=deadweight_t)
    layouts = [lay_out_tanks(ship, TankDesign(tanks_across=across)) for across in (1, 2, 3)]
    outflows = [marpol.mean_outflow_of_layout(ship, layout) for layout in layouts]
    for outflow, layout in zip(outflows, layouts, strict=True):
        assert outflow.cargo_m3 == pytest.approx(0.98 * 0.99 * layout.cargo_m3.sum())
    assert [outflow.side_factor for outflow in outflows] == [1, 1, 0.77]
    assert outflows[0].parameter > outflows[1].parameter > outflows[2].parameter > 0


def test_no_tank_and_a_tank_back_to_front_are_refused():
    with pytest.raises(InputError, match="at least one"):
        marpol.mean_outflow(BARGE, [])
    with pytest.raises(InputError, match="needs a length"):
        replace(AFT, fore_m=10)
