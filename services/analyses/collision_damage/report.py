"""The report of `collision-damage`."""

from functools import partial
from typing import Any

from services.analyses.collision_damage.result import CollisionDamageResult
from services.contract.report import Chart, Evidence, KeyFigure, Report
from services.reports.charts.hull import PLAN_HEIGHT_IN, draw_damage
from services.reports.wording import significant, span


def collision_damage_report(result: CollisionDamageResult, evidence: Evidence) -> Report:
    # Not checked again: a stored result outlives the limits of the release that made it.
    inputs: dict[str, Any] = result.provenance.inputs
    ends_m = result.damage_aft_m, result.damage_fore_m
    draw = partial(
        draw_damage,
        length_m=inputs["struck_length_m"],
        breadth_m=inputs["struck_breadth_m"],
        ends_m=ends_m,
        depth_m=result.penetration_m,
    )
    return Report(
        "Damage from one collision",
        f"The blow opens {significant(result.damage_length_m)} m of the side and goes "
        f"{significant(result.penetration_m)} m deep. "
        "That is a regression's central value: it explains about seven tenths of the scatter in "
        "the cases behind it.",
        [
            KeyFigure(
                "Length",
                f"{significant(result.damage_length_m)} m",
                f"{span(ends_m)} m from the stern",
            ),
            KeyFigure(
                "Depth",
                f"{significant(result.penetration_m)} m",
                f"Of a breadth of {inputs['struck_breadth_m']:g} m",
            ),
        ],
        overview=[
            Chart(
                "damage",
                "The damage, from above",
                "The bow is to the right.",
                draw,
                PLAN_HEIGHT_IN,
            )
        ],
    )
