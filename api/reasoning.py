"""Questions to a stored network. All are answered exactly, and change nothing."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from api.dependencies import CallersWorkspace
from api.json_body import JsonBodyRoute
from api.waiting import kept_json
from models.networks.network import Network
from services.networks import explanation, hypotheses, qualitative_features, querying, sensitivity
from services.networks.question import Question
from services.networks.stored import load_network, network_summary
from services.outputs.kept_reasoning import NetworkAnswer

router = APIRouter(prefix="/networks/{network_id}", tags=["Networks"], route_class=JsonBodyRoute)


def _stored_network(workspace: CallersWorkspace, network_id: str) -> Network:
    return load_network(workspace, network_id)


def _known_id(workspace: CallersWorkspace, network_id: str) -> str:
    return network_summary(workspace, network_id).id


StoredNetwork = Annotated[Network, Depends(_stored_network)]
NetworkId = Annotated[str, Depends(_known_id)]  # so that a 404 comes before a fault in the question


@router.post("/query")
def query_network(network: StoredNetwork, question: querying.NetworkQuery) -> querying.QueryAnswer:
    """The posterior of one node. Impossible evidence is an error."""
    return querying.answer_query(network, question)


@router.post("/marginals")
def query_marginals(network: StoredNetwork, question: Question) -> querying.MarginalsAnswer:
    """The posterior of every node."""
    return querying.answer_marginals(network, question)


@router.post("/sensitivity", response_model=sensitivity.SensitivityAnswer, name="rank_sensitivity")
async def _rank_sensitivity(
    request: Request,
    workspace: CallersWorkspace,
    known_id: NetworkId,
    question: sensitivity.SensitivityQuestion,
) -> Response:
    """The sensitivity of an output to every parameter, ranked by variable."""
    return await kept_json(request, workspace, NetworkAnswer.to(question, known_id))


@router.post(
    "/value-of-information", response_model=sensitivity.InformationAnswer, name="rank_information"
)
async def _rank_information(
    request: Request,
    workspace: CallersWorkspace,
    known_id: NetworkId,
    question: sensitivity.InformationQuestion,
) -> Response:
    """How much observing each variable would tell about a target."""
    return await kept_json(request, workspace, NetworkAnswer.to(question, known_id))


@router.post("/explanation", response_model=explanation.ExplanationAnswer, name="explain_outcome")
async def _explain_outcome(
    request: Request,
    workspace: CallersWorkspace,
    known_id: NetworkId,
    question: explanation.ExplanationQuestion,
) -> Response:
    """What most likely lay behind an outcome, such as a large spill."""
    return await kept_json(request, workspace, NetworkAnswer.to(question, known_id))


@router.post("/hypotheses", response_model=hypotheses.HypothesesAnswer, name="compare_hypotheses")
async def _compare_hypotheses(
    request: Request,
    workspace: CallersWorkspace,
    known_id: NetworkId,
    question: hypotheses.HypothesesQuestion,
) -> Response:
    """An output under weighted hypotheses, chosen cases, and every combination of models."""
    return await kept_json(request, workspace, NetworkAnswer.to(question, known_id))


@router.post(
    "/features-test", response_model=qualitative_features.FeaturesAnswer, name="check_features"
)
async def _check_features(
    request: Request,
    workspace: CallersWorkspace,
    known_id: NetworkId,
    question: qualitative_features.FeaturesQuestion,
) -> Response:
    """Whether an output moves in the directions that you expect."""
    return await kept_json(request, workspace, NetworkAnswer.to(question, known_id))
