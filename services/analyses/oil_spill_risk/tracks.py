"""From an AIS dataset to the collision candidates of its oil tankers."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from math import ceil

import numpy as np
from scipy.spatial import KDTree

from models.arrays import Arrays, Bools, Floats, Ints
from models.studies.oil_spill.candidate_cases import TankerCandidates
from models.studies.oil_spill.candidates import CandidateShips, candidate_ships, count_candidates
from models.traffic.candidates.legs import LONGEST_GAP_S, Legs, Motion, legs_of
from models.traffic.candidates.samples import FINEST_STEP_S, sample_legs
from models.traffic.candidates.settings import CandidateCounting
from models.traffic.detection import OUTSIDE
from models.traffic.hearing import Hearing
from models.traffic.sphere import EARTH_RADIUS_NM, unit_vectors
from services.ais.positions import read_fixes
from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.areas.sectors import Sector, bounds_of, locate
from services.contract.analysis import Context
from services.contract.dataset import Dataset
from services.reports.coastline.land import is_near_land
from services.traffic.hearing import hearing_of, hearing_warnings
from services.traffic.observed import ObservedTraffic
from services.traffic.window import period_of

_MOST_CHUNKS = 32
_TANKER_SAMPLES, _OTHER_SAMPLES, _RESTING_SAMPLES = 150_000, 400_000, 30_000
_AREA_MARGIN_DEG = 0.5  # a leg that begins this far outside may still reach in
# All assumed.
_BERTH_TO_COAST_KM = 2.0  # the coastline is coarse, and piers reach out from it
_TRAFFIC_REACH_NM = 3.0
_NOTABLE_SHARE = 0.05


@dataclass(frozen=True)
class TrackCandidates:
    ships: CandidateShips
    candidates: TankerCandidates
    in_harbour: Floats  # a year, by encounter type, as is the next
    without_tanker: Floats
    heard_hours: float
    sailed: Floats  # [place, (lon, lat)]: where ships are seen under way
    warnings: list[str]

    def in_traffic(self, lon: Floats, lat: Floats) -> Bools:
        if not len(self.sailed):
            return np.zeros(len(lon), dtype=bool)
        chord, _ = KDTree(unit_vectors(*self.sailed.T)).query(unit_vectors(lon, lat))
        return np.asarray(chord * EARTH_RADIUS_NM <= _TRAFFIC_REACH_NM)


@dataclass(frozen=True)
class _Days:
    ais: Dataset
    spans: list[tuple[int, int]]
    share: float  # of all the samples, for each day
    mmsi: Ints  # of the ships that count
    tanker_mmsi: Ints
    bounds: tuple[float, float, float, float] | None
    min_speed_kn: float
    max_gap_s: float
    counting: CandidateCounting
    hearing: Hearing


@dataclass(frozen=True)
class _Samples:
    parts: list[Arrays]
    ships: CandidateShips
    area: tuple[Sector, ...]
    hearing: Hearing
    radius_m: float
    seed: int


def candidates_in_tracks(
    inputs: OilSpillInputs, traffic: ObservedTraffic, context: Context
) -> TrackCandidates:
    ais, max_gap_s = traffic.datasets[0], 60 * inputs.max_gap_min
    period = period_of(inputs, ais, traffic.report)
    hearing = hearing_of(ais, period, max_gap_s, context)
    ships = candidate_ships(traffic.vessels, inputs.min_length_m)
    days = ceil(len(period.spans) / _MOST_CHUNKS)
    chunks = [
        _Days(
            ais=ais,
            spans=period.spans[first : first + days],
            share=1 / len(period.spans),
            mmsi=ships.vessels.mmsi[ships.counts],
            tanker_mmsi=ships.vessels.mmsi[ships.is_tanker],
            bounds=bounds_of(traffic.area) if traffic.area else None,
            min_speed_kn=inputs.min_speed_kn,
            max_gap_s=max_gap_s,
            counting=inputs.candidates,
            hearing=hearing,
        )
        for first in range(0, len(period.spans), days)
    ]
    parts = context.map("Sampling tracks", _sample_days, chunks)
    chunk = _Samples(parts, ships, traffic.area, hearing, inputs.candidates.radius_m, inputs.seed)
    [found] = context.map("Counting collision candidates", _count, [chunk])
    candidates = TankerCandidates(*(found[field.name] for field in fields(TankerCandidates)))
    sailed_s, lost_s = np.sum([part["seconds"] for part in parts], axis=0)
    return TrackCandidates(
        ships=ships,
        candidates=candidates,
        in_harbour=found["in_harbour"],
        without_tanker=found["without_tanker"],
        heard_hours=hearing.hours,
        sailed=found["sailed"],
        warnings=[*hearing_warnings(hearing), *_caveats(ships, lost_s / (sailed_s or 1))],
    )


def _sample_days(chunk: _Days) -> Arrays:
    samples, seconds = [], np.zeros(2)
    for start_s, end_s in chunk.spans:
        kept = []
        margin_s = max(LONGEST_GAP_S, ceil(chunk.max_gap_s))
        for fixes in read_fixes(chunk.ais.folder, start_s - margin_s, end_s + margin_s):
            fixes = fixes[np.isin(fixes.mmsi, chunk.mmsi)]
            legs, gaps = legs_of(fixes, chunk.min_speed_kn, chunk.max_gap_s, chunk.counting)
            kept.append(legs[_is_near(legs, chunk.bounds)])
            gaps = gaps[_is_near(gaps, chunk.bounds)]
            seconds[1] += _heard_seconds(gaps, start_s, end_s, chunk.hearing)
        legs = Legs.joined(kept)
        is_tanker, at_rest = np.isin(legs.mmsi, chunk.tanker_mmsi), legs.is_at_rest
        pools = (
            (is_tanker & ~at_rest, _TANKER_SAMPLES, FINEST_STEP_S),
            (~is_tanker & ~at_rest, _OTHER_SAMPLES, FINEST_STEP_S),
            (is_tanker & at_rest, _RESTING_SAMPLES, 12 * FINEST_STEP_S),
        )
        for members, most, finest_s in pools:
            samples.append(sample_legs(legs[members], start_s, end_s, chunk.share * most, finest_s))
    joined = Legs.joined(samples)
    seconds[0] = joined.duration_s[joined.motion == Motion.UNDER_WAY].sum()
    return vars(joined) | {"seconds": seconds}


def _heard_seconds(gaps: Legs, start_s: int, end_s: int, hearing: Hearing) -> float:
    """A gap in an outage is made up for already."""
    samples = sample_legs(gaps, start_s, end_s, 10_000, 6 * FINEST_STEP_S)
    was_heard = hearing.was_heard(samples.lon, samples.lat, samples.time_s)
    return float(samples.duration_s[was_heard].sum())


def _is_near(legs: Legs, bounds: tuple[float, float, float, float] | None) -> Bools:
    if bounds is None:
        return np.ones(len(legs), dtype=bool)
    west, south, east, north = bounds
    margin_deg = _AREA_MARGIN_DEG / np.cos(np.radians(min(max(abs(south), abs(north)), 89)))
    return np.asarray(
        (np.abs(legs.lat - (south + north) / 2) <= (north - south) / 2 + _AREA_MARGIN_DEG)
        & ((legs.lon - west + margin_deg) % 360 <= east - west + 2 * margin_deg)
    )


def _count(chunk: _Samples) -> Arrays:
    samples = Legs.joined([Legs(*(part[f.name] for f in fields(Legs))) for part in chunk.parts])
    still = np.flatnonzero(samples.motion == Motion.MOTIONLESS)
    berthed = still[is_near_land(samples.lon[still], samples.lat[still], _BERTH_TO_COAST_KM)]
    samples = samples[np.delete(np.arange(len(samples)), berthed)]
    is_inside = _sector_of(chunk.area, samples.lon, samples.lat) != OUTSIDE
    found = count_candidates(
        samples, is_inside, chunk.ships, chunk.hearing, chunk.radius_m, chunk.seed
    )
    sailed = np.unique(np.round(50 * (samples.lon + 1j * samples.lat)[~samples.is_at_rest])) / 50
    return found | {
        "sector": _sector_of(chunk.area, found["lon"], found["lat"]),
        "sailed": np.column_stack([sailed.real, sailed.imag]),
    }


def _sector_of(area: tuple[Sector, ...], lon: Floats, lat: Floats) -> Ints:
    return locate(area, lon, lat) if area else np.zeros(len(lon), dtype=np.int64)


def _caveats(ships: CandidateShips, lost_share: float) -> Iterator[str]:
    if lost_share > _NOTABLE_SHARE:
        yield (
            "Tracks have gaps that are too long to bridge, while their waters were heard. Unless "
            f"those ships had left the area, collisions are up to {(1 + lost_share) ** 2:.1f} "
            "times as frequent as counted. A greater max_gap_min bridges the gaps."
        )
    if unsized := int(ships.is_unsized.sum()):
        yield f"Ships of unknown length, which are given the median of their type: {unsized:,}."
