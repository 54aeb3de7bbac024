"""The picture of the real collisions. Shape and words carry its meaning, and colour does not."""

import json
from collections.abc import Sequence
from io import BytesIO
from itertools import groupby

from services.validation.real_collisions import Prediction

_NONE_T = 100  # where no spill stands on the logarithmic axis
_TICKS_T = (300, 1_000, 3_000, 10_000, 30_000, 100_000)
_HIT, _MISS = "#0072b2", "#b86e00"


def collision_picture(predictions: Sequence[Prediction]) -> bytes:
    """An SVG, whose description holds the figures that it draws."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8.4, 8))
    groups = [list(own) for _, own in groupby(predictions, lambda one: one.collision.tanker)]
    panels = figure.subplots(len(groups), sharex=True, squeeze=False)[:, 0]
    figure.subplots_adjust(left=0.13, right=0.76, top=0.89, bottom=0.065, hspace=0.42)
    figure.text(
        0.02, 0.972, "Predicted and real spills in seven collisions", size=12, weight="bold"
    )
    key = (
        "Bar: 5 to 95 %. Dot: median of a hit. Cross: median of a miss. Black line: the real spill."
    )
    figure.text(0.02, 0.948, key, size=9)
    rule = "A hit also needs the right call on spill or none."
    figure.text(0.02, 0.928, f"{rule} The inputs are recalled or assumed by a model.", size=9)
    figure.text(0.775, 0.897, "Chance of a spill; verdict", size=9)
    for axes, own in zip(panels, groups, strict=True):
        real = own[0].collision
        spilled = f"{real.spilled_t:,.0f} t" if real.spilled_t else "no spill"
        axes.set_title(f"{real.tanker}: {spilled}", loc="left", size=9.5, weight="bold", pad=3)
        axes.axvline(max(real.spilled_t, _NONE_T), color="black", linewidth=1.5, zorder=2.5)
        for place, one in enumerate(own):
            low, median, high = (max(t, _NONE_T) for t in _percentiles_t(one))
            colour, marker = (_HIT, "o") if one.is_hit else (_MISS, "X")
            axes.hlines(place, low, high, colour, linewidth=5, alpha=0.45)
            axes.plot(median, place, marker, color=colour, markersize=7, zorder=3)
            words = f"{one.spill_probability:.2f}   {'hit' if one.is_hit else 'miss'}"
            words += ", wide" if one.is_wide else ""
            axes.text(
                1.025, place, words, transform=axes.get_yaxis_transform(), va="center", size=9
            )
        axes.set(xscale="log", xlim=(80, 200_000), ylim=(len(own) - 0.4, -0.6))
        axes.set_yticks(range(len(own)), [one.model for one in own], size=9)
        axes.set_xticks((_NONE_T, *_TICKS_T), ("none", *(f"{t:,}" for t in _TICKS_T)), size=9)
        axes.tick_params(which="both", length=0)
        axes.grid(axis="x", color="0.88")
        axes.set_axisbelow(True)
        axes.spines[:].set_color("0.75")
    panels[-1].set_xlabel("Oil spilled, tonnes (logarithmic)", size=9)
    drawn = [
        [round(one.spill_probability, 2), *map(round, _percentiles_t(one))] for one in predictions
    ]
    svg = BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "searisk"}):
        metadata = {"Date": None, "Creator": None, "Description": json.dumps(drawn)}
        figure.savefig(svg, format="svg", metadata=metadata)
    return svg.getvalue()


def _percentiles_t(one: Prediction) -> tuple[float, float, float]:
    return one.spill_t.p5, one.spill_t.p50, one.spill_t.p95
