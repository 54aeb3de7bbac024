"""Questions to a stored network. All are answered exactly, and change nothing."""

from typing import Annotated

from fastapi import APIRouter, Depends

from api.dependencies import CallersWorkspace
from api.json_body import JsonBodyRoute
from models.networks.network import Network
from services.networks import explanation, hypotheses, qualitative_features, querying, sensitivity
from services.networks.question import Question
from services.networks.stored import load_network

router = APIRouter(prefix="/networks/{network_id}", tags=["Networks"], route_class=JsonBodyRoute)


def _stored_network(workspace: CallersWorkspace, network_id: str) -> Network:
    return load_network(workspace, network_id)


StoredNetwork = Annotated[Network, Depends(_stored_network)]


@router.post("/query")
def query_network(network: StoredNetwork, question: querying.NetworkQuery) -> querying.QueryAnswer:
    """The posterior of one node. Impossible evidence is an error."""
    return querying.answer_query(network, question)


@router.post("/marginals")
def query_marginals(network: StoredNetwork, question: Question) -> querying.MarginalsAnswer:
    """The posterior of every node."""
    return querying.answer_marginals(network, question)


@router.post("/sensitivity")
def rank_sensitivity(
    network: StoredNetwork, question: sensitivity.SensitivityQuestion
) -> sensitivity.SensitivityAnswer:
    """The sensitivity of an output to every parameter, ranked by variable."""
    return sensitivity.answer_sensitivity(network, question)


@router.post("/value-of-information")
def rank_information(
    network: StoredNetwork, question: sensitivity.InformationQuestion
) -> sensitivity.InformationAnswer:
    """How much observing each variable would tell about a target."""
    return sensitivity.answer_information(network, question)


@router.post("/explanation")
def explain_outcome(
    network: StoredNetwork, question: explanation.ExplanationQuestion
) -> explanation.ExplanationAnswer:
    """What most likely lay behind an outcome, such as a large spill."""
    return explanation.answer_explanation(network, question)


@router.post("/hypotheses")
def compare_hypotheses(
    network: StoredNetwork, question: hypotheses.HypothesesQuestion
) -> hypotheses.HypothesesAnswer:
    """An output under weighted hypotheses, chosen cases, and every combination of models."""
    return hypotheses.answer_hypotheses(network, question)


@router.post("/features-test")
def check_features(
    network: StoredNetwork, question: qualitative_features.FeaturesQuestion
) -> qualitative_features.FeaturesAnswer:
    """Whether an output moves in the directions that you expect."""
    return qualitative_features.answer_features(network, question)
