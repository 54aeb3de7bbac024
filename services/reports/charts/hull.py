"""A hull seen from above, and a damage in it."""

from typing import TYPE_CHECKING

import numpy as np

from services.reports.charts import drawing as style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


PLAN_HEIGHT_IN = 2.2


def draw_hull(axes: "Axes", length_m: float, breadth_m: float) -> None:
    """From above, with the struck side at the bottom and the bow to the right."""
    along = length_m * np.array([0, 0.03, 0.95, 0.985, 1, 0.985, 0.95, 0.03, 0])
    across = breadth_m * np.array([0.15, 0, 0, 0.2, 0.5, 0.8, 1, 1, 0.85])
    axes.fill(along, across, fc="#f1f5f9", ec=style.INK, lw=1.2)
    axes.set(aspect="equal", xlim=(-0.01 * length_m, 1.01 * length_m), yticks=[])
    axes.set_xlabel("Metres from the stern, along the struck side")
    axes.spines["left"].set_visible(False)


def draw_damage(
    axes: "Axes", length_m: float, breadth_m: float, ends_m: tuple[float, float], depth_m: float
) -> None:
    draw_hull(axes, length_m, breadth_m)
    axes.fill_between(ends_m, 0, min(depth_m, breadth_m), color=style.VERMILION)
