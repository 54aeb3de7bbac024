from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose

from models.traffic.sphere import distance_nm
from services.events.hot_spots import find_hot_spots, position_text
from services.events.placing import PlacedRisk
from tests.made_up_sources import EDGES_T, NAMES, SECTORS, VESSELS, cloud, placed, sources_at

FIGURES = ("accidents_per_year", "spills_per_year", "spill_t_per_year")


def sums_of_events(events):
    rate, size_t = np.array([(e.rate_per_year, e.spill_t) for e in events]).reshape(-1, 2).T
    return rate.sum(), rate[size_t > 0].sum(), rate @ size_t


def sums_of_cases(sources, chosen):
    return [getattr(sources, figure)[chosen].sum() for figure in FIGURES]


def km_from(spot, other):
    return 1.852 * distance_nm(spot.lon, spot.lat, other.lon, other.lat)


def equal_cases(lon, lat, weight, **fields):
    """Each spills 5 t in one accident of ten."""
    weight = np.asarray(weight, float)
    chances = np.array([0.1, 0, 0])
    return sources_at(lon, lat, accidents_per_year=weight, chances=chances, sizes_t=5, **fields)


@pytest.mark.parametrize(("lon", "lat"), [(-5.5, 36), (25, 60), (180, -17)])
def test_cells_sectors_and_events_agree_with_the_cases(lon, lat):
    sources = cloud(lon, lat)
    risk = placed(sources, grid_km=20)
    assert_allclose(sums_of_events(risk.events), sums_of_cases(sources, ...), rtol=1e-9)
    for cell in risk.risk_map.features:
        square = shapely.Polygon(cell.geometry.coordinates[0])
        expected = sums_of_cases(sources, shapely.contains_xy(square, sources.lon, sources.lat))
        events = [event for event in risk.events if event.cell == cell.id]
        assert cell.properties == pytest.approx(dict(zip(FIGURES, expected, strict=True)), 1e-9)
        assert_allclose(sums_of_events(events), expected, rtol=1e-9)
        assert all(shapely.intersects_xy(square, event.lon, event.lat) for event in events)
    assert tuple(sector.sector for sector in risk.by_sector) == SECTORS
    for index, sector in enumerate(risk.by_sector):
        expected = sums_of_cases(sources, sources.sector == index)
        events = [event for event in risk.events if event.sector == sector.sector]
        assert_allclose([getattr(sector, figure) for figure in FIGURES], expected, rtol=1e-9)
        assert_allclose(sums_of_events(events), expected, rtol=1e-9)
        assert sector.annual_spill_probability == pytest.approx(1 - np.exp(-expected[1]))
        assert sector.share_of_spill_t == pytest.approx(
            expected[2] / sources.spill_t_per_year.sum()
        )


def test_exceedance_is_exact_at_class_edges_for_each_cause():
    sources = cloud(25, 60)
    events = placed(sources).events
    for cause in ("collision", "grounding"):
        for index, edge_t in enumerate(EDGES_T[:-1]):
            rate = sum(e.rate_per_year for e in events if e.cause == cause and e.spill_t >= edge_t)
            expected = sources.spills_per_year[sources.cause == cause, index:].sum()
            assert rate == pytest.approx(expected, rel=1e-9)


def test_an_event_stands_at_a_case_drawn_by_its_share_however_rare_its_group():
    places = np.repeat(np.arange(1000) * 0.1, 3)
    weight = np.tile([3, 1, 0], 1000) * np.repeat(np.geomspace(1, 1e-30, 1000), 3)
    alike = {"sector": [0] * 3000, "cause": ["collision"] * 3000, "mmsi": [1, 2, 3] * 1000}
    sources = equal_cases(places, np.tile([0.001, 0.002, 0.003], 1000), weight, **alike)
    events = placed(sources, grid_km=1).events
    assert {(e.mmsi, e.lat) for e in events} == {(1, 0.001), (2, 0.002)}
    assert np.mean([e.mmsi == 1 for e in events]) == pytest.approx(0.75, abs=0.03)  # 3 errors
    assert events == placed(sources, grid_km=1).events != placed(sources, grid_km=1, seed=1).events


def test_the_chosen_cells_keep_the_result_small_whatever_the_sectors():
    sources = cloud(180, 60, 20_000)
    risk, uncut = placed(sources), placed(replace(sources, sector=0 * sources.sector))
    assert risk.risk_map == uncut.risk_map
    assert 100 < len(risk.risk_map.features) <= 600
    assert len(uncut.model_dump_json()) < 900_000


def test_no_cases_or_no_spills_give_zeros():
    for sources in (sources_at([], []), equal_cases([5], [5], [0])):
        risk = placed(sources)
        assert risk.events == risk.hot_spots == risk.risk_map.features == []
        assert [sector.share_of_spill_t for sector in risk.by_sector] == [0, 0, 0]
    dry = placed(sources_at([5], [5], chances=np.zeros(3), mmsi=[0]))
    assert [(event.spill_t, event.mmsi) for event in dry.events] == [(0, None)]
    assert dry.hot_spots == []
    assert PlacedRisk.model_validate_json("{}").risk_map is None


@pytest.mark.parametrize(
    "fault",
    [{"chances": np.full(3, 0.5)}, {"sector": [-1]}, {"spills_per_year": np.zeros((1, 3))}],
)
def test_cases_that_could_not_add_up_are_refused(fault):
    with pytest.raises(ValueError, match="A case"):
        placed(sources_at([5], [5], **fault))


@pytest.mark.parametrize("middle", [25, 180])
def test_hot_spots_are_the_crossings_on_a_lane(middle):
    random = np.random.default_rng(2)
    east = np.r_[random.uniform(-1, 1, 3000), random.normal([0, 0.6], 0.01, (500, 2)).ravel()]
    weight = np.r_[np.ones(3000), np.tile([4, 2], 500)]
    sources = equal_cases(middle + east, random.normal(60, 0.005, 4000), weight)
    spots = placed(sources).hot_spots
    for spot, lon in zip(spots[:2], (middle, middle + 0.6), strict=True):
        assert 1.852 * distance_nm(spot.lon, spot.lat, lon, 60) < 1
    for spot in spots:
        share = weight[km_from(spot, sources) <= spot.radius_km].sum() / weight.sum()
        assert (spot.share_of_spill_t, spot.share_of_accidents) == pytest.approx((share, share))
        assert spot.radius_km <= 5 and not spot.rests_on_few_ships
    assert all(km_from(a, b) > 2 * a.radius_km for a, b in combinations(spots, 2))
    assert spots == placed(sources, grid_km=50, seed=3).hot_spots


def test_the_flanks_of_a_peak_make_no_chain():
    east = np.linspace(-1, 1, 4001)
    spots = placed(equal_cases(east, 0 * east, 1.01 - abs(east))).hot_spots
    assert len(spots) == 5 and abs(spots[0].lon) < 0.02
    assert all(km_from(a, b) > 4 * a.radius_km for a, b in combinations(spots, 2))


def test_a_hot_spot_names_its_ships():
    ships = {"mmsi": [1, 2, 1], "other_mmsi": [101, 999, 0], "sector": [1, 0, 0]}
    situation = ["crossing", "head_on", "crossing"]
    sources = equal_cases([-5.5] * 3, [35.97] * 3, [6, 3, 1], situation=situation, **ships)
    [spot] = placed(sources).hot_spots
    assert spot.name == "1. East, 35°58\N{PRIME}N 005°30\N{PRIME}W"
    assert [tuple(dict(ship).values()) for ship in spot.ships] == [
        (1, "=SUM(A1)", "tanker", 180, pytest.approx(0.7)),
        (2, "<b>Åland</b>", "crude_tanker", None, pytest.approx(0.3)),
    ]
    assert spot.other_ship_kinds == pytest.approx({"passenger": 0.6, "unknown": 0.3})
    assert spot.situations == pytest.approx({"crossing": 0.7, "head_on": 0.3})
    assert spot.rests_on_few_ships and (spot.ship_count, spot.other_ship_count) == (2, 2)


def test_a_hot_spots_name_leaves_out_the_only_sector():
    sources = equal_cases([-5.5], [35.97], [1], sector=[0])
    [spot] = find_hot_spots(sources, ["all"], VESSELS, NAMES)
    assert (spot.name, spot.sector) == ("1. 35°58\N{PRIME}N 005°30\N{PRIME}W", "all")


def test_sixty_minutes_are_a_degree():
    assert position_text(24.9999, -59.9999) == "60°00\N{PRIME}S 025°00\N{PRIME}E"
