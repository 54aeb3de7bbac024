"""The outlines of land within a window."""

import gzip
import json
from functools import cache
from importlib.resources import files

import numpy as np
import shapely

from models.arrays import Bools, Floats
from models.traffic.simulation.lanes import METRES_PER_DEG


def land_rings(west: float, south: float, east: float, north: float) -> list[Floats]:
    """Rings of longitude and latitude, pressed flat just outside the window. East may pass 180."""
    rings, bounds = _rings()
    margin = 0.05 * max(east - west, north - south)
    low, high = np.array([west, south]) - margin, np.array([east, north]) + margin
    found = []
    for turn in np.array([(-360, 0), (0, 0), (360, 0)]):
        near = np.all((bounds[:, 0] + turn < high) & (bounds[:, 1] + turn > low), axis=1)
        for index in np.flatnonzero(near):
            outline = shapely.LineString(np.clip(rings[index] + turn, low, high))
            finest = (north - south) / 1500  # less than a pixel
            found.append(shapely.get_coordinates(outline.simplify(finest, preserve_topology=False)))
    return [ring for ring in found if len(ring) > 3]


def is_near_land(lon: Floats, lat: Floats, within_km: float) -> Bools:
    """On land too. The coastline itself is good to about a kilometre."""
    near = np.zeros(len(lon), dtype=bool)
    squares, square = np.unique(np.floor(lon) + 1j * np.floor(lat), return_inverse=True)
    for number, corner in enumerate(squares):
        west, south, own = corner.real, corner.imag, square == number
        km_per_deg = METRES_PER_DEG / 1000 * np.array([np.cos(np.radians(south + 0.5)), 1])
        points = shapely.points(np.column_stack([lon[own], lat[own]]) * km_per_deg)
        for ring in land_rings(west - 0.5, south - 0.5, west + 1.5, south + 1.5):
            land = shapely.make_valid(shapely.Polygon(ring * km_per_deg), method="structure")
            if land.area:
                shapely.prepare(land)
                near[own] |= shapely.dwithin(land, points, within_km)
    return near


@cache
def _rings() -> tuple[list[Floats], Floats]:
    """TopoJSON: rings name arcs of steps on a grid by number, reversed if negative."""
    text = gzip.decompress(files(__package__).joinpath("land-10m.json.gz").read_bytes())
    # As lists, the 400,000 steps would keep Python's garbage collector busy for a second.
    start, end = text.rindex(b'"arcs":[[['), text.rindex(b"]]],")
    steps_by_arc = [
        np.fromstring(arc.translate(None, b"[]"), np.int64, sep=",").reshape(-1, 2)
        for arc in text[start:end].removeprefix(b'"arcs":').split(b"]],[[")
    ]
    topology = json.loads(text[:start] + text[end:].removeprefix(b"]]],"))
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + origin for steps in steps_by_arc]
    rings = []
    for geometry in topology["objects"]["land"]["geometries"]:
        for numbers in (ring for polygon in geometry["arcs"] for ring in polygon):
            ring = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in numbers])
            if np.ptp(ring[:, 0]) > 180:
                ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            if abs(ring[-1, 0] - ring[0, 0]) > 180:  # Antarctica closes over the pole
                ring = np.vstack([ring, (ring[-1, 0], -90), (ring[0, 0], -90)])
            rings.append(ring)
    return rings, np.array([(ring.min(axis=0), ring.max(axis=0)) for ring in rings])
