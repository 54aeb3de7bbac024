"""The few circles of sea that hold most of a weight, such as tonnes a year."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.stopping import check_point
from models.traffic.sphere import EARTH_RADIUS_NM, unit_vectors
from models.units import METRES_PER_NM

EARTH_RADIUS_KM = EARTH_RADIUS_NM * METRES_PER_NM / 1000
_RADII_KM = (1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0)
_BULK_SHARE = 0.9
_RADII_IN_BULK = 10
_BINS_IN_RADIUS = 3
_MOST_PEAKS = 5
_LEAST_SHARE = 0.01


@dataclass(frozen=True)
class Peak:
    lon: float
    lat: float
    radius_km: float
    members: Ints  # the points within the circle


def points_km(lon: Floats, lat: Floats) -> Floats:
    """From the Earth's centre. Over 40 km, a chord is short of its arc by under 0.1 m."""
    return EARTH_RADIUS_KM * unit_vectors(lon, lat)


def find_peaks(lon: Floats, lat: Floats, weight: Floats) -> list[Peak]:
    """Circles where the smoothed weight is densest, heaviest first.

    None overlap. One that is not on a summit of its own keeps a whole circle's width clear, so
    that the flanks of a peak, as along a lane that leads to a crossing, make no chain.
    """
    if not np.any(weight > 0):
        return []
    points, share = points_km(lon, lat), weight / weight.sum()
    radius_km = _radius_km(points, share)
    centres, is_summit = _densest_first(points[share > 0], share[share > 0], radius_km)
    peaks: list[Peak] = []
    while len(centres) and len(peaks) < 2 * _MOST_PEAKS:  # the densest need not hold the most
        check_point()
        x, y, z = centre = centres[0]
        members = np.flatnonzero(_distance_km(points, centre) <= radius_km)
        centre_lon, centre_lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        peaks.append(Peak(float(centre_lon), float(centre_lat), radius_km, members))
        is_clear = _distance_km(centres, centre) > np.where(is_summit, 2, 4) * radius_km
        centres, is_summit = centres[is_clear], is_summit[is_clear]
    first, *others = sorted(peaks, key=lambda peak: -share[peak.members].sum())[:_MOST_PEAKS]
    return [first, *(peak for peak in others if share[peak.members].sum() >= _LEAST_SHARE)]


def _radius_km(points: Floats, share: Floats) -> float:
    """Small beside the waters that hold the bulk of the weight."""
    from_middle_km = _distance_km(points, share @ points)
    bulk_km = np.quantile(from_middle_km, _BULK_SHARE, weights=share, method="inverted_cdf")
    return max((r for r in _RADII_KM if r * _RADII_IN_BULK <= bulk_km), default=_RADII_KM[0])


def _densest_first(points: Floats, share: Floats, radius_km: float) -> tuple[Floats, Bools]:
    """Places by their Epanechnikov kernel density, and whether it is highest within a radius."""
    from scipy.spatial import KDTree

    cubes = ((points - points.min(axis=0)) * _BINS_IN_RADIUS / radius_km).astype(np.int64)
    _, cube = np.unique(np.ravel_multi_index(cubes.T, cubes.max(axis=0) + 1), return_inverse=True)
    mass = np.bincount(cube, share)
    within = share / mass[cube]
    centres = np.array([np.bincount(cube, within * along) for along in points.T], float).T
    one, other = KDTree(centres).query_pairs(radius_km, output_type="ndarray").T
    kernel = 1 - (_distance_km(centres[one], centres[other]) / radius_km) ** 2
    density = mass.copy()
    for here, there in ((one, other), (other, one)):
        density += np.bincount(here, kernel * mass[there], len(mass))
    is_summit = np.ones(len(mass), bool)
    is_summit[np.where(density[one] < density[other], one, other)] = False
    order = np.argsort(-density, kind="stable")
    return centres[order], is_summit[order]


def _distance_km(points: Floats, to: Floats) -> Floats:
    apart = points - to
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", apart, apart)))
