"""The report of `traffic-simulation`."""

from functools import partial

from services.analyses.traffic_simulation.result import Frequency, TrafficSimulationResult
from services.contract.report import ROWS_LISTED, Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import maps
from services.reports.sampled import cell_map, most_events, not_resolved, sampled_figure
from services.reports.wording import NOT_RESOLVED, once_in, significant, words


def traffic_simulation_report(result: TrafficSimulationResult, evidence: Evidence) -> Report:
    unresolved = {mark.figure for mark in result.unresolved}

    def candidates(path: str, per_year: float) -> float | str:
        most = most_events(per_year * result.years) / result.years
        return f"{NOT_RESOLVED}: under {significant(most)}" if path in unresolved else per_year

    def row(path: str, name: str, f: Frequency) -> tuple[str | float | None, ...]:
        collisions, error = f.collisions_per_year, f.collisions_per_year_monte_carlo_error
        is_rough = f"{path}.collisions_per_year" in unresolved
        return (
            name,
            candidates(f"{path}.candidates_per_year", f.candidates_per_year),
            *((not_resolved(collisions, error), None) if is_rough else (collisions, error)),
        )

    def by(title: str, column: str, field: str) -> Table:
        part = getattr(result, field)
        groups = (
            [(key, words(key), f) for key, f in part.items()]
            if isinstance(part, dict)
            else [(index, f.route, f) for index, f in enumerate(part)]
        )
        ranked = sorted(groups, key=lambda group: -group[2].collisions_per_year)
        return Table(
            title,
            (column, "Candidates a year", "Collisions a year", "Sampling error"),
            [row(f"{field}.{key}", name, f) for key, name, f in ranked[:ROWS_LISTED]],
        )

    formulas = result.route_formulas.by_routes[:ROWS_LISTED] if result.route_formulas else []
    finding = (
        f"If no ship ever gave way, hulls would meet {significant(result.candidates_per_year)} "
        "times a year. "
        f"As crews nearly always do, ships collide {once_in(result.collisions_per_year)}. "
        "How often they fail to, the causation factor, is the least certain part."
    )
    if not result.resolves("collisions_per_year"):
        most = most_events(result.candidate_count) / result.years
        finding = (
            f"How often ships collide is {NOT_RESOLVED}: the simulation has too few candidates. "
            f"If no ship ever gave way, hulls would meet under {significant(most)} times a year. "
            "Simulate more years."
        )
    return Report(
        "Collision frequency from simulated traffic",
        finding,
        [
            sampled_figure(result, "collisions_per_year", "A collision"),
            sampled_figure(result, "struck_tanker_collisions_per_year", "A tanker is struck"),
            KeyFigure(
                "Years simulated",
                f"{result.years:,}",
                f"{result.candidate_count:,} candidates in all",
            ),
        ],
        overview=[
            *cell_map(
                "collisions",
                "Where ships collide",
                result.grid,
                "collisions_per_year",
                "Collisions a year",
            ),
            Chart(
                "traffic",
                f"The traffic: {result.model.name}",
                "The centre line of each route. Routes that share a lane overlap.",
                partial(maps.draw_routes, model=result.model),
                maps.HEIGHT_IN,
            ),
        ],
        details=[
            by("By encounter", "Encounter", "by_encounter_type"),
            by("By season", "Season", "by_season"),
            by("By striking ship", "Type", "by_striking_ship_type"),
            by("By struck ship", "Type", "by_struck_ship_type"),
            by(
                "The routes on which most ships are struck",
                "Route",
                "by_route",
            ),
            Table(
                "Candidates a year beside Pedersen's formulas",
                ("Routes", "Encounter", "Formula", "Simulated", "Sampling error"),
                [
                    (
                        " and ".join(c.routes),
                        c.encounter_type,
                        c.formula,
                        candidates(f"route_formulas.by_routes.{index}.simulated", c.simulated),
                        c.monte_carlo_error or None,
                    )
                    for index, c in enumerate(formulas)
                ],
            ),
        ],
    )
