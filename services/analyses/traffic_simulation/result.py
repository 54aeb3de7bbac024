"""What `traffic-simulation` answers."""

from typing import Literal

from pydantic import Field

from models.parameters import Strict
from models.ships.kinds import ShipKind
from models.traffic.simulation.traffic_model import TrafficModel
from services.contract.analysis import Result
from services.traffic.grid import Grid

EncounterName = Literal["overtaking", "meeting", "crossing"]


class Frequency(Strict):
    candidates_per_year: float
    candidates_per_year_monte_carlo_error: float
    collisions_per_year: float
    collisions_per_year_monte_carlo_error: float


class RouteFrequency(Frequency):
    route: str


class FormulaComparison(Strict):
    """Candidates a year on those legs of two routes to which a closed form applies."""

    routes: tuple[str, str]
    encounter_type: EncounterName
    formula: float
    simulated: float
    monte_carlo_error: float = Field(description="Of the simulated figure.")
    steady_traffic: bool = Field(description="If false, the two may differ: formulas ignore peaks.")


class RouteFormulas(Strict):
    """Pedersen's closed forms beside the simulation, in candidates a year on the same legs."""

    formula: float
    simulated: float
    monte_carlo_error: float
    by_routes: list[FormulaComparison] = Field(description="The largest first.")


class CandidateShip(Strict):
    route: str
    ship_type: ShipKind
    length_m: float
    breadth_m: float
    deadweight_t: float | None
    speed_kn: float


class Candidate(Strict):
    year: int = Field(description="Which simulated year, from 0.")
    time_s: float = Field(description="Since that year began, on Monday 1 January.")
    lon: float
    lat: float
    encounter_type: EncounterName
    impact_angle_deg: float = Field(description="0 same direction, 180 head-on.")
    impact_location: float = Field(description="On the struck hull: 0 stern, 1 bow.")
    causation_factor: float
    striking: CandidateShip
    struck: CandidateShip


class TrafficSimulationResult(Result):
    years: int
    candidate_count: int = Field(description="In all the years together.")
    candidates_per_year: float = Field(description="Pairs of blind ships whose hulls meet.")
    collisions_per_year: float = Field(description="Candidates times their causation factors.")
    struck_tanker_candidates_per_year: float
    struck_tanker_collisions_per_year: float
    by_encounter_type: dict[str, Frequency]
    by_season: dict[str, Frequency] = Field(description="Winter is December to February.")
    by_striking_ship_type: dict[str, Frequency]
    by_struck_ship_type: dict[str, Frequency]
    by_route: list[RouteFrequency] = Field(description="By the struck ship's route.")
    route_formulas: RouteFormulas | None = Field(description="Null if none applies.")
    grid: Grid
    candidates: list[Candidate] = Field(description="The first `max_candidates`, in order of time.")
    model: TrafficModel = Field(description="As simulated. Save it, edit it, give it as `traffic`.")
    ais: str | None = Field(
        None, description="The dataset that ais_export asked for. Without a server, its file."
    )
