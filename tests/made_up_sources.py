"""Made-up cases of accidents, with spills in three classes."""

from dataclasses import replace

import numpy as np

from models.events.sources import Sources
from models.ships.vessels import Vessels
from services.events.placing import place_risk

EDGES_T = np.array([1, 100, 1000, 10_000])
SECTORS = ("West", "East", "Empty")
NAMES = {1: "=SUM(A1)", 2: "<b>Åland</b>"}
VESSELS = Vessels(
    np.array([1, 2, 101]),
    np.array(["tanker", "crude_tanker", "passenger"]),
    *[np.array([180.0, np.nan, 90.0])] * 7,
)


def sources_at(lon, lat, **fields):
    random, count = np.random.default_rng(0), len(lon)
    accidents = fields.pop("accidents_per_year", random.lognormal(-9, 2, count))
    spills = accidents[:, None] * fields.pop("chances", random.dirichlet([1] * 4, count)[:, 1:])
    sizes_t = fields.pop("sizes_t", random.uniform(EDGES_T[:-1], EDGES_T[1:], (count, 3)))
    sources = Sources(
        lon=(np.asarray(lon, float) + 180) % 360 - 180,
        lat=np.asarray(lat, float),
        sector=random.integers(2, size=count),
        cause=random.choice(["collision", "grounding"], count),
        situation=random.choice(["crossing", "head_on"], count),
        mmsi=random.integers(1, 50, count),
        other_mmsi=random.integers(100, 150, count),
        accidents_per_year=accidents,
        spills_per_year=spills,
        spill_t_per_year=spills * sizes_t,
    )
    return replace(sources, **{name: np.asarray(value) for name, value in fields.items()})


def cloud(lon, lat, count=3000):
    east, north = np.random.default_rng(1).normal(0, 0.2, (2, count))
    return sources_at(lon + east, lat + north)


def placed(sources, grid_km=None, seed=0):
    return place_risk(
        sources, sectors=SECTORS, vessels=VESSELS, names=NAMES, grid_km=grid_km, seed=seed
    )
