"""The report of `traffic-simulation`."""

from collections.abc import Mapping
from functools import partial

from services.analyses.traffic_simulation.result import Frequency, TrafficSimulationResult
from services.contract.report import ROWS_LISTED, Chart, Evidence, KeyFigure, Report, Table
from services.reports.charts import maps
from services.reports.sampled import cell_map, with_error
from services.reports.wording import once_in, significant, words


def traffic_simulation_report(result: TrafficSimulationResult, evidence: Evidence) -> Report:
    def by(title: str, column: str, groups: Mapping[str, Frequency]) -> Table:
        ranked = sorted(groups.items(), key=lambda group: -group[1].collisions_per_year)
        rows = [
            (
                name,
                f.candidates_per_year,
                f.collisions_per_year,
                f.collisions_per_year_monte_carlo_error,
            )
            for name, f in ranked
        ]
        return Table(
            title,
            (column, "Candidates a year", "Collisions a year", "Sampling error"),
            rows[:ROWS_LISTED],
        )

    def worded(groups: Mapping[str, Frequency]) -> dict[str, Frequency]:
        return {words(name): frequency for name, frequency in groups.items()}

    formulas = result.route_formulas.by_routes[:ROWS_LISTED] if result.route_formulas else []
    return Report(
        "Collision frequency from simulated traffic",
        f"If no ship ever gave way, hulls would meet {significant(result.candidates_per_year)} "
        "times a year. "
        f"As crews nearly always do, ships collide {once_in(result.collisions_per_year)}. "
        "How often they fail to, the causation factor, is the least certain part.",
        [
            KeyFigure(
                "A collision",
                once_in(result.collisions_per_year),
                with_error(result, "collisions_per_year", "a year"),
            ),
            KeyFigure(
                "A tanker is struck",
                once_in(result.struck_tanker_collisions_per_year),
                with_error(result, "struck_tanker_collisions_per_year", "a year"),
            ),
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
            by("By encounter", "Encounter", worded(result.by_encounter_type)),
            by("By season", "Season", worded(result.by_season)),
            by("By striking ship", "Type", worded(result.by_striking_ship_type)),
            by("By struck ship", "Type", worded(result.by_struck_ship_type)),
            by(
                "The routes on which most ships are struck",
                "Route",
                {r.route: r for r in result.by_route},
            ),
            Table(
                "Candidates a year beside Pedersen's formulas",
                ("Routes", "Encounter", "Formula", "Simulated", "Sampling error"),
                [
                    (
                        " and ".join(c.routes),
                        c.encounter_type,
                        c.formula,
                        c.simulated,
                        c.monte_carlo_error,
                    )
                    for c in formulas
                ],
            ),
        ],
    )
