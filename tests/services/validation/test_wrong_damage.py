"""The validation can fail: a damage model that is wrong by a factor of 2 does not pass it."""

from dataclasses import replace
from functools import cache

import pytest

from models.damage.crushing import Resistance
from models.damage.van_de_wiel_2011 import DamageRegression
from services.validation import real_collisions, regulation_23, worked_damage
from services.validation.bench import Bench
from services.validation.collision_records import REAL_COLLISIONS
from services.validation.comparison import CLOSED_FORM, COUNTED, INDEPENDENT


def rows_of(model):
    with Bench(lambda *_: None) as bench:  # a new one, which remembers no result
        predicted = (real_collisions.predict(bench, real, model) for real in REAL_COLLISIONS)
        return [
            *(real_collisions.comparison(bench, prediction) for prediction in predicted),
            *regulation_23.side_outflow_comparisons(model),
            *worked_damage.comparisons(bench),
        ]


true_rows_of = cache(rows_of)


def scale_penetration(patch, model, times):
    by_regression, by_energy = DamageRegression.damage, Resistance.depth_m

    def scaled(*arguments):
        damage = by_regression(*arguments)
        return replace(damage, penetration_m=times * damage.penetration_m)

    if model == "regression":
        patch.setattr(DamageRegression, "damage", scaled)
    else:
        patch.setattr(Resistance, "depth_m", lambda *arguments: times * by_energy(*arguments))


@pytest.mark.parametrize(
    ("model", "times", "kinds"),
    [
        ("regression", 2, COUNTED),
        ("regression", 0.5, COUNTED),
        ("energy", 2, COUNTED),
        ("energy", 0.5, [CLOSED_FORM]),  # no independent figure notices, as the page says
    ],
)
def test_wrong_penetration_fails_rows_that_count(monkeypatch, model, times, kinds):
    before = true_rows_of(model)
    scale_penetration(monkeypatch, model, times)
    newly_failing = {
        now.quantity: now.kind
        for was, now in zip(before, rows_of(model), strict=True)
        if (was.status, now.status) == ("agrees", "differs")
    }
    assert set(newly_failing.values()) == set(kinds), newly_failing


def test_an_energy_model_half_as_deep_passes_more_independent_figures_as_the_page_says(monkeypatch):
    def passes(rows):
        return sum(row.status == "agrees" for row in rows if row.kind == INDEPENDENT)

    before = passes(true_rows_of("energy"))
    scale_penetration(monkeypatch, "energy", 0.5)
    assert passes(rows_of("energy")) > before
