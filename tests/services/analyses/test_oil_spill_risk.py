import numpy as np
import pytest

from models.networks.inference import query
from models.parameters import parameters_of
from models.studies.oil_spill.accident_statistics import AccidentStatistics
from models.studies.oil_spill.caveats import borrowed_statistics
from services.analyses.oil_spill_risk import OIL_SPILL_RISK
from services.analyses.oil_spill_risk.inputs import OilSpillInputs
from services.networks.hypotheses import HypothesesQuestion, answer_hypotheses
from tests.pgmpy_reference import pgmpy_posterior

LOCAL = {"collisions_per_year": 1.5, "tanker_shares": [0.3, 0.3], "unreported_share": 0.1}


def study_of_the_sample(bench, **inputs):
    statistics = LOCAL | {"observed_years": 2}
    inputs |= {"ais": "sample", "accident_statistics": statistics, "min_samples_per_state": 64}
    return bench.result(OIL_SPILL_RISK, **inputs), bench.network(OIL_SPILL_RISK, **inputs)


@pytest.fixture(scope="module")
def sample_study(bench):
    return study_of_the_sample(bench)


@pytest.fixture(scope="module")
def published_study(bench):
    return study_of_the_sample(bench, preset="published")


@pytest.mark.parametrize(
    ("target", "evidence"),
    [
        ("annual_spill", {}),
        ("tanker_deadweight", {"spill_if_struck": "5000-10000", "other_type": "passenger"}),
        ("spill_if_struck", {"tanker_loading": {"laden": 0.9, "ballast": 0.3}}),
    ],
)
def test_posteriors_match_pgmpy(sample_study, target, evidence):
    _, network = sample_study
    found = query(network, [target], evidence).probabilities
    np.testing.assert_allclose(found, pgmpy_posterior(network, target, evidence), rtol=0, atol=1e-9)


def test_the_network_says_how_far_its_one_collision_a_year_falls_short(published_study):
    result, network = published_study
    mean_t = query(network, ["annual_spill"]).probabilities @ network["annual_spill"].values
    assert f"{1 - mean_t / result.expected_spill_t_per_year:.1%} below" in " ".join(network.notes)


def test_the_figures_agree_with_each_other(sample_study):
    result, _ = sample_study
    classes = result.spill_classes
    assert result.tanker_collisions_per_year == pytest.approx(0.5)
    no_spill = np.prod([1 - c.annual_probability for c in classes])
    assert result.annual_spill_probability == pytest.approx(1 - no_spill)
    mean_t = sum(c.probability_given_collision * c.mean_t for c in classes)
    assert result.expected_spill_t_per_year == pytest.approx(0.5 * mean_t)
    assert all(c.min_t <= c.mean_t < (c.max_t or np.inf) for c in classes)
    assert 0 < result.monte_carlo_error["expected_spill_t_per_year"] < 0.01 * 0.5 * mean_t


def test_three_recorded_collisions_give_a_wide_yearly_interval(sample_study):
    low, high = sample_study[0].intervals["expected_spill_t_per_year"]
    assert high / low > 7  # the count alone spans 0.84 to 8.0


def test_made_up_data_and_origins_are_labelled(sample_study):
    result, network = sample_study
    assert "made up" in result.warnings[0].replace("-", " ")
    assert result.warnings[0] in network.notes
    origins = {parameter.name: parameter.origin for parameter in result.provenance.parameters}
    assert origins["accident_statistics.collisions_per_year"] == "user"
    assert origins["bunkers.capacities"] == "published"
    assert origins["bunkers.layouts"] == "assumed"
    assert origins["oil_tankers"] == "measured"


def test_resolved_inputs_sent_back_keep_their_origins():
    inputs = OilSpillInputs(ais="sample")
    again = OilSpillInputs.model_validate_json(inputs.model_dump_json())
    assert list(parameters_of(again)) == list(parameters_of(inputs))


def test_each_borrowed_statistic_is_named():
    assert list(borrowed_statistics(AccidentStatistics(**LOCAL), in_gulf=False)) == []
    [warning] = borrowed_statistics(AccidentStatistics(collisions_per_year=2), in_gulf=False)
    assert "Gulf of Finland's tanker_shares and unreported_share" in warning


def test_a_borrowed_statistic_that_is_spelled_out_keeps_its_warning():
    spelled_out = AccidentStatistics().model_dump()  # as generated clients send defaults
    [warning] = borrowed_statistics(AccidentStatistics(**spelled_out), in_gulf=False)
    assert "rest on the Gulf of Finland's accident statistics" in warning
    own_rate = AccidentStatistics(**spelled_out | {"collisions_per_year": 2})
    [warning] = borrowed_statistics(own_rate, in_gulf=False)
    assert "Gulf of Finland's tanker_shares and unreported_share" in warning


def test_table_c1_lies_within_the_envelope_of_all_combinations(published_study):
    result, network = published_study
    answer = answer_hypotheses(network, HypothesesQuestion(output={"node": "annual_spill"}))
    assert (len(answer.cases), answer.envelope.combinations) == (21, 6144)
    for case in (answer.cases["C11"], answer.cases["C21"], answer.envelope.highest):
        expected = query(network, ["annual_spill"], case.models).probabilities
        np.testing.assert_allclose(list(case.posterior.values()), expected, atol=1e-12)
    bounds = answer.envelope.lowest.output, answer.envelope.highest.output
    assert bounds[0] <= answer.summary.minimum < answer.summary.maximum <= bounds[1] * (1 + 1e-9)
    # The study counts every collision of a year, and the network the first.
    every_over_first = 0.5 / (1 - np.exp(-0.5))
    expected = every_over_first * np.array(bounds)
    assert result.envelopes["expected_spill_t_per_year"] == pytest.approx(expected)
