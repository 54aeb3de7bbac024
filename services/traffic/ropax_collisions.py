"""The collisions of RoPax ships in simulated traffic, and how far tugs are from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.errors import InputError
from models.parameters import Strict, assumed
from models.ships.brown_2002 import HullForms
from models.ships.displacement import laden_mass_t
from models.ships.kinds import ShipKind
from models.studies.ropax.collisions import SimulatedApproaches
from models.traffic.sea_areas import lies_in_gulf_of_finland
from models.traffic.simulation.yearly import yearly_mean
from models.traffic.sphere import distance_nm
from models.units import SECONDS_PER_YEAR
from services.contract.analysis import Context
from services.traffic.simulated import SimulatedTraffic, SimulationInputs, simulate_traffic

_FARTHEST_TUG_NM = 500
_MIDWINTER_MONTHS = 1.5  # assumed: the ice season is centred on mid-February


class TugStation(Strict):
    name: str = ""
    lon: float = Field(ge=-180, le=180)
    lat: float = Field(ge=-90, le=90)
    speed_kn: float = assumed(12.0, "In good weather, along a great circle.", gt=0, le=60)
    mobilisation_min: float = assumed(15.0, "From the alarm until it is under way.", ge=0, le=1e4)


class RopaxSimulation(SimulationInputs):
    """Traffic in which the passenger ships are taken for the RoPax that is studied."""

    min_length_m: float = assumed(100.0, "A shorter passenger ship is no RoPax.", ge=0, le=400)
    tug_stations: tuple[TugStation, ...] = Field((), max_length=200)
    hull_forms: HullForms = HullForms()


@dataclass(frozen=True)
class RopaxCollisions:
    traffic: SimulatedTraffic
    per_year: float  # outside the ice season
    standard_error: float
    mean_length_m: float  # of the ships that are struck
    approaches: SimulatedApproaches
    tug_min: Floats | None  # for each candidate
    in_gulf: bool


def simulate_ropax_collisions(
    inputs: RopaxSimulation, ice_months: float, context: Context
) -> RopaxCollisions:
    traffic = simulate_traffic(inputs, context)
    found = traffic.candidates
    is_ropax = (found.struck.kind == ShipKind.PASSENGER) & (
        found.struck.length_m >= inputs.min_length_m
    )
    months_from_midwinter = np.abs(
        (12 * found.time_s / SECONDS_PER_YEAR - _MIDWINTER_MONTHS + 6) % 12 - 6
    )
    rows = is_ropax & (traffic.causation > 0) & (months_from_midwinter >= ice_months / 2)
    if not rows.any():
        raise InputError(
            f"In {traffic.years:,} simulated years no passenger ship of {inputs.min_length_m:g} m "
            "or more is struck outside the ice season. That does not show that there is no risk: "
            "check the traffic model, or simulate more years.",
            field="simulation",
        )
    striking, lon, lat = found.striking, found.lon[rows], found.lat[rows]
    approaches = SimulatedApproaches(
        causation=traffic.causation[rows],
        striking_speed_kn=striking.speed_kn[rows],
        struck_speed_kn=found.struck.speed_kn[rows],
        striking_mass_t=laden_mass_t(
            striking.kind[rows],
            striking.length_m[rows],
            striking.breadth_m[rows],
            striking.deadweight_t[rows],
            inputs.hull_forms,
        ),
    )
    mean, error = yearly_mean(found.year[rows], approaches.causation, traffic.years)
    tug_min = _tug_min(inputs.tug_stations, lon, lat) if inputs.tug_stations else None
    length_m = float(np.average(found.struck.length_m[rows], weights=approaches.causation))
    return RopaxCollisions(
        traffic, mean, error, length_m, approaches, tug_min, lies_in_gulf_of_finland(lon, lat)
    )


def _tug_min(stations: Sequence[TugStation], lon: Floats, lat: Floats) -> Floats:
    times_min = []
    for number, station in enumerate(stations):
        away_nm = distance_nm(
            np.full_like(lon, station.lon), np.full_like(lat, station.lat), lon, lat
        )
        if away_nm.min() > _FARTHEST_TUG_NM:
            raise InputError(
                f"The tug station '{station.name or number + 1}' is {away_nm.min():,.0f} nm from "
                "the nearest collision. Are its longitude and latitude swapped?",
                field=f"simulation.tug_stations.{number}",
            )
        times_min.append(station.mobilisation_min + 60 * away_nm / station.speed_kn)
    return np.asarray(np.min(times_min, axis=0))
