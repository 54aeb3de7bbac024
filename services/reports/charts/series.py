"""The F-N curve, plain bars, and a figure's history."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from services.reports.charts import drawing as style
from services.reports.wording import significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_bars(
    axes: "Axes", values: Mapping[str, float], label: str, chosen: str | None = None
) -> None:
    colours = [style.BLUE if chosen in (None, name) else style.MID_BLUE for name in values]
    bars = axes.barh(range(len(values)), list(values.values()), height=0.65, color=colours)
    axes.bar_label(bars, [significant(value) for value in values.values()], padding=4)
    axes.set_yticks(range(len(values)), [style.shortened(name) for name in values])
    axes.set(xlabel=label, ylim=(len(values) - 0.4, -0.6))
    axes.margins(x=0.1)
    axes.xaxis.set_major_formatter("{x:,g}")


def draw_history(
    axes: "Axes",
    times: Sequence[datetime],
    values: Sequence[float],
    versions: Sequence[int | None],
    label: str,
) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    when = np.array([time.replace(tzinfo=None) for time in times], dtype="datetime64[ms]")
    axes.plot(when, values, "o-", color=style.BLUE, ms=5)
    for index in range(1, len(times)):
        if versions[index] != versions[index - 1]:
            axes.axvline(when[index], color=style.GREY, ls=":")
            axes.text(
                when[index],
                0.02,
                f"version {versions[index]} ",
                transform=axes.get_xaxis_transform(),
                ha="right",
                color=style.GREY,
                fontsize=9,
            )
    dates = AutoDateLocator()  # type: ignore[no-untyped-call]
    labels = ConciseDateFormatter(dates)  # type: ignore[no-untyped-call]
    axes.xaxis.set(major_locator=dates, major_formatter=labels)
    axes.set(xlabel="Time of the run, UTC", ylabel=label, ylim=(0, 1.15 * max(values) or 1))
    axes.yaxis.set_major_formatter("{x:,g}")
    axes.grid(axis="y")
