"""The damage models and the loss of whole ships in the study of an area."""

import numpy as np
import pytest

from models.networks.inference import query
from services.analyses.oil_spill_risk import GULF_STUDY, OIL_SPILL_RISK
from services.networks.hypotheses import HypothesesQuestion, answer_hypotheses

SAMPLE = {"ais": "sample", "min_samples_per_state": 64}


@pytest.mark.parametrize("name", ["energy", "statistical"])
def test_a_model_of_ah10_is_the_study_with_that_model_named(bench, name):
    default = bench.result(OIL_SPILL_RISK, **SAMPLE)
    named = bench.result(OIL_SPILL_RISK, **SAMPLE, damage_model=name)
    [row] = (row for row in default.damage_models if row.name == name)
    assert row.annual_spill_probability == pytest.approx(named.annual_spill_probability, rel=0.01)
    assert row.expected_spill_t_per_year == pytest.approx(named.expected_spill_t_per_year, rel=0.01)
    low, high = default.envelopes["expected_spill_t_per_year"]
    assert low < row.expected_spill_t_per_year < high
    assert [row.name for row in named.damage_models] == [name]


def test_the_damage_model_and_escalation_are_in_the_sensitivity(bench):
    network = bench.network(OIL_SPILL_RISK, **SAMPLE)
    answer = answer_hypotheses(network, HypothesesQuestion(output={"node": "annual_spill"}))
    text = answer.model_dump_json()
    assert "ah10_damage_model" in text and "ah11_escalation" in text
    assert answer.envelope.combinations == 6144 * 3 * 3
    further = [f"{name} M{n}" for name in ("ah10_damage_model", "ah11_escalation") for n in "123"]
    assert list(answer.cases) == [*(f"C{n}" for n in range(1, 22)), *further]


def test_escalation_replaces_its_share_of_laden_spills_by_whole_cargoes(bench):
    with_it = bench.result(OIL_SPILL_RISK, **SAMPLE)
    without = bench.result(OIL_SPILL_RISK, **SAMPLE, escalation={"share": 0})
    network = bench.network(OIL_SPILL_RISK, **SAMPLE, escalation={"share": 0})
    laden = query(network, ["tanker_loading", "spill_if_struck"]).probabilities[0, 1:]
    struck_per_year = 0.65 * without.tanker_collisions_per_year
    lost = with_it.escalation
    assert without.escalation is None
    assert with_it.annual_spill_probability == pytest.approx(without.annual_spill_probability)
    assert lost.ships_lost_per_year == pytest.approx(0.03 * struck_per_year * laden.sum())
    replaced_t = 0.03 * struck_per_year * laden @ [c.mean_t for c in without.spill_classes]
    assert with_it.expected_spill_t_per_year == pytest.approx(
        without.expected_spill_t_per_year - replaced_t + lost.expected_spill_t_per_year, rel=0.002
    )


def test_the_gulfs_tail_holds_the_loss_of_its_large_tankers(bench):
    result = bench.result(OIL_SPILL_RISK, **GULF_STUDY)
    exceedance = {c.min_t: c.annual_exceedance_probability for c in result.spill_classes}
    assert result.escalation.ships_lost_per_year > exceedance[50_000] > 1e-5
    assert result.resolves("spill_classes.10.annual_exceedance_probability")
    assert np.all(np.diff(list(exceedance.values())) < 0)
