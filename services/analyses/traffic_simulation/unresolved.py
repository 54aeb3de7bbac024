"""The figures of `traffic-simulation` that rest on too few candidates."""

from collections.abc import Iterator

from models.ships.kinds import TANKERS
from services.analyses.traffic_simulation.result import Frequency, TrafficSimulationResult
from services.contract.ranges import FEWEST_SAMPLES, Unresolved, is_rough, marked

_REASON = (
    f"It rests on fewer than {FEWEST_SAMPLES} simulated candidates, or errs as if it did. "
    "Simulate more years."
)


def unresolved_frequencies(result: TrafficSimulationResult) -> list[Unresolved]:
    return marked(_rough_figures(result), _REASON)


def _rough_figures(result: TrafficSimulationResult) -> Iterator[str]:
    has_tankers = any(kind in TANKERS for kind in result.by_struck_ship_type)
    frequencies = {
        prefix: _total(result, prefix) for prefix in ("", "struck_tanker_")[: 1 + has_tankers]
    }
    for name in ("by_encounter_type", "by_season", "by_striking_ship_type", "by_struck_ship_type"):
        frequencies |= {f"{name}.{key}.": f for key, f in getattr(result, name).items()}
    frequencies |= {f"by_route.{index}.": f for index, f in enumerate(result.by_route)}
    for prefix, f in frequencies.items():
        if few := is_rough(f.candidates_per_year, f.candidates_per_year_monte_carlo_error):
            yield f"{prefix}candidates_per_year"
        # Many candidates without a collision are a causation factor of 0, which is exact.
        collisions, error = f.collisions_per_year, f.collisions_per_year_monte_carlo_error
        if few or (collisions and is_rough(collisions, error)):
            yield f"{prefix}collisions_per_year"
    if formulas := result.route_formulas:
        if is_rough(formulas.simulated, formulas.monte_carlo_error):
            yield "route_formulas.simulated"
        for index, pair in enumerate(formulas.by_routes):
            if is_rough(pair.simulated, pair.monte_carlo_error):
                yield f"route_formulas.by_routes.{index}.simulated"


def _total(result: TrafficSimulationResult, prefix: str) -> Frequency:
    figures = {}
    for name in ("candidates_per_year", "collisions_per_year"):
        figures[name] = getattr(result, prefix + name)
        figures[f"{name}_monte_carlo_error"] = result.monte_carlo_error[prefix + name]
    return Frequency(**figures)
