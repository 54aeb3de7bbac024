"""Sensitivity, and the importance matrix (Goerlandt & Montewka 2015, Table 6 and Fig. 5)."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from models.evidence.importance import GRADES, priority
from services.assessments.ranking import VariableImportance
from services.reports.charts import drawing as style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_STRENGTHS = ("unrated", "poor", "medium", "strong")
_HATCHES = {"strong": "", "medium": "//", "poor": "xx", "unrated": ""}
_BIAS_MARKS = {"conservative": "▲", "optimistic": "▼", "mixed": "◆"}
_PRIORITY_COLOURS = {"high": "#f6c59d", "medium": "#fdeccf", "low": "#f1f5f9"}


def draw_sensitivity(axes: "Axes", variables: Sequence[VariableImportance]) -> None:
    """The most sensitive first."""
    style.logarithmic(axes, "x", variables[-1].sensitivity, variables[0].sensitivity)
    for strength in _STRENGTHS:
        if rows := [row for row, v in enumerate(variables) if v.strength == strength]:
            axes.barh(
                rows,
                [variables[row].sensitivity for row in rows],
                height=0.65,
                color=style.STRENGTH_COLOURS[strength],
                hatch=_HATCHES[strength],
                edgecolor="white",
                label=f"Evidence {strength}",
            )
    axes.set_yticks(range(len(variables)), [style.shortened(v.title) for v in variables])
    axes.set(
        xlabel="Largest derivative of the output by one probability",
        ylim=(len(variables) - 0.4, -0.6),
    )
    style.legend_below(axes, 4)


def draw_importance(axes: "Axes", variables: Sequence[VariableImportance]) -> None:
    from matplotlib.patches import Rectangle

    def short_name(variable: VariableImportance) -> str:
        symbol = variable.title.split()[0]
        name = symbol if symbol[1:].isdigit() else style.shortened(variable.node, 21)
        return name + _BIAS_MARKS.get(variable.bias, "")

    for column, strength in enumerate(_STRENGTHS):
        for row, grade in enumerate(GRADES):
            colour = _PRIORITY_COLOURS.get(priority(grade, strength, "neutral"), "#e4e8ec")
            axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fc=colour, ec="white", lw=3))
            names = [
                short_name(v)
                for v in variables
                if (v.sensitivity_grade, v.strength) == (grade, strength)
            ]
            lines = textwrap.wrap("  ".join(names), 23, max_lines=7, placeholder=" …")
            axes.text(column, row, "\n".join(lines), ha="center", va="center", fontsize=9)
    axes.set_xticks(range(len(_STRENGTHS)), _STRENGTHS)
    axes.set_yticks(range(len(GRADES)), GRADES)
    axes.set(
        xlim=(-0.5, 3.5), ylim=(-0.5, 2.5), xlabel="Strength of evidence", ylabel="Sensitivity"
    )
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
