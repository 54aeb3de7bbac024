"""The spatial index against a test of every pair."""

from itertools import combinations

import numpy as np
import pytest
import shapely

from models.traffic.detection import OUTSIDE
from services.areas.sectors import Sector, empty_sector_warnings, locate, overlap_warnings


def triangles(count, seed, size=4):
    """On whole degrees about the 180th meridian, counted on past it from either side."""
    random = np.random.default_rng(seed)
    places = random.integers(-8, 8, (count, 2))
    places[:, 0] += random.choice([-180, 180], count)
    shapes = [shapely.Polygon([(x, y), (x + size, y), (x, y + size)]) for x, y in places]
    return [Sector(str(number), shape.wkb_hex, None) for number, shape in enumerate(shapes)]


@pytest.mark.parametrize("count", [0, 3, 60])
def test_a_position_is_in_the_first_sector_that_holds_it(count, monkeypatch):
    monkeypatch.setattr("services.areas.sectors._MOST_PAIRS", 5_000)
    sectors = triangles(count, seed=count)
    half = np.arange(170, 180.5, 0.5)  # many lie on edges and corners
    lon, lat = (grid.ravel() for grid in np.meshgrid([*half, *-half, np.nan], np.arange(-9.0, 12)))
    expected = np.full(len(lon), OUTSIDE)
    for index, sector in reversed(list(enumerate(sectors))):
        west, _, east, _ = sector.outline.bounds
        for turn in (0, 360 * (east > 180), -360 * (west < -180)):
            expected[shapely.intersects_xy(sector.outline, lon + turn, lat)] = index
    assert (locate(sectors, lon, lat) == expected).all()
    assert (expected != OUTSIDE).any() == bool(count)


@pytest.mark.parametrize(("count", "size"), [(20, 2), (60, 4)])
def test_the_first_ten_overlaps_are_named(count, size):
    sectors = triangles(count, 1, size)
    pairs = [
        f"Sectors {one.name!r} and {other.name!r} overlap"
        for one, other in combinations(sectors, 2)
        if one.outline.intersection(other.outline).area > 0
    ]
    told = [warning.partition(":")[0] for warning in overlap_warnings(sectors)]
    assert pairs and told == pairs[:10] + ["More sectors overlap"] * (len(pairs) > 10)


def test_ten_empty_sectors_are_named_and_the_rest_counted():
    warnings = empty_sector_warnings(triangles(60, 1), np.arange(60) % 2)
    assert len(warnings) == 11 and "'18'" in warnings[9] and "20 more" in warnings[10]
