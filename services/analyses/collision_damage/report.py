"""The report of `collision-damage`."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from services.analyses.collision_damage.result import CollisionDamageResult
from services.contract.report import Chart, Evidence, KeyFigure, Report
from services.reports.charts.hull import PLAN_HEIGHT_IN, draw_damage
from services.reports.wording import percent, significant, span
from services.ships.damage_models import models_in_words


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
    basis = (
        "That is a regression's central value: it explains about seven tenths of the scatter in "
        "the cases behind it."
    )
    if result.damage_length_range_m and result.penetration_range_m:
        basis = (
            f"Those are medians: nine damages in ten are {span(result.damage_length_range_m)} m "
            f"long, and as many are {span(result.penetration_range_m)} m deep. They come from "
            f"{models_in_words(result.damage_models)}."
        )
    return Report(
        "Damage from one collision",
        f"The blow opens {significant(result.damage_length_m)} m of the side and goes "
        f"{significant(result.penetration_m)} m deep. {basis}",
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
            *_further_figures(result),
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


def _further_figures(result: CollisionDamageResult) -> Iterator[KeyFigure]:
    """A result of 0.1.0 has neither, and the regression's chance is only ever 0 or 1."""
    chance = result.inner_hull_breach_probability
    if chance is not None and result.penetration_range_m:
        yield KeyFigure(
            "Chance of opening the inner hull",
            percent(chance)
            if result.resolves("inner_hull_breach_probability")
            else f"Under {percent(0.001)}",
            f"It lies {result.double_hull_width_m:.2g} m inside the shell",
        )
    if result.collision_energy_mj is not None and result.perpendicular_energy_mj is not None:
        yield KeyFigure(
            "Energy absorbed",
            f"{significant(result.collision_energy_mj)} MJ",
            f"Work square to the side: {significant(result.perpendicular_energy_mj)} MJ",
        )
