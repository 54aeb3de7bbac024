"""How far the alternative hypotheses move an output."""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel, Field

from models.arrays import Floats
from models.errors import InputError
from models.networks.hypotheses import combine
from models.networks.network import Network, Node
from models.networks.output import Output
from models.studies.oil_spill.hypotheses import TEST_CASES
from services.networks.question import Answer, Question, blaming, by_state

Models = dict[str, str]


class HypothesesQuestion(Question):
    output: Output
    hypotheses: tuple[str, ...] | None = Field(
        None,
        min_length=1,
        max_length=20,
        description="Nodes without parents whose states are rival models. By default the "
        "network's own hypotheses.",
    )
    cases: dict[str, Models] | None = Field(
        None,
        min_length=1,
        max_length=1000,
        description="By name, a model for some hypotheses; the others keep their weights. By "
        "default Table C1 of Goerlandt & Montewka (2015) for its nine hypotheses, and each model "
        "of any other in turn.",
    )


class Case(BaseModel):
    models: Models
    output: float
    posterior: dict[str, float]


class Summary(BaseModel):
    """Over the cases, as in Fig. 6 of Goerlandt & Montewka (2015)."""

    minimum: float
    lower_quartile: float
    median: float
    upper_quartile: float
    maximum: float


class Envelope(BaseModel):
    """Over every combination of models, whatever its weight."""

    combinations: int
    lowest: Case
    highest: Case
    by_state: dict[str, tuple[float, float]] = Field(description="Least and greatest probability.")


class HypothesisEffect(BaseModel):
    node: str
    title: str
    weights: dict[str, float]
    output_by_model: dict[str, float | None] = Field(
        description="Null if the evidence rules it out."
    )
    share_alone: float = Field(
        description="Of the output's variance: the first-order Sobol' index."
    )
    share_in_all: float = Field(description="With its interactions: the total Sobol' index.")


class HypothesesAnswer(Answer):
    weighted: Case = Field(description="Eq. 6.")
    cases: dict[str, Case]
    summary: Summary
    summary_by_state: dict[str, Summary]
    envelope: Envelope
    effects: list[HypothesisEffect] = Field(description="The largest share of the spread first.")


def answer_hypotheses(network: Network, question: HypothesesQuestion) -> HypothesesAnswer:
    network = question.put_to(network)
    with blaming("output"):
        target, weights = network[question.output.node], question.output.weights(network)
    with blaming("hypotheses"):
        combinations = combine(network, _names(network, question), target.id, question.evidence)

    def case(models: Models) -> Case:
        with blaming("cases"):
            posterior = combinations.case(models)
        return Case(
            models=models, output=weights @ posterior, posterior=by_state(target, posterior)
        )

    def is_possible(models: Models) -> bool:
        return bool(combinations.joint_under(models).any())

    defaults = _default_cases(combinations.hypotheses)
    chosen = question.cases or {name: m for name, m in defaults.items() if is_possible(m)}
    weighted, cases = case({}), {name: case(models) for name, models in chosen.items()}
    posteriors = combinations.possible
    lowest, highest = np.nanargmin(posteriors @ weights), np.nanargmax(posteriors @ weights)
    bounds = zip(np.nanmin(posteriors, axis=0), np.nanmax(posteriors, axis=0), strict=True)
    shares = combinations.variance_shares(weights)
    effects = [
        HypothesisEffect(
            node=node.id,
            title=node.title or node.id,
            weights=by_state(node, node.table),
            output_by_model={
                model: case({node.id: model}).output if is_possible({node.id: model}) else None
                for model in node.states
            },
            share_alone=shares[node.id][0],
            share_in_all=shares[node.id][1],
        )
        for node in combinations.hypotheses
    ]
    return HypothesesAnswer(
        weighted=weighted,
        cases=cases,
        summary=_summary(np.array([c.output for c in cases.values()])),
        summary_by_state={
            state: _summary(np.array([c.posterior[state] for c in cases.values()]))
            for state in target.states
        },
        envelope=Envelope(
            combinations=len(posteriors),
            lowest=case(combinations.models_of(int(lowest))),
            highest=case(combinations.models_of(int(highest))),
            by_state=dict(zip(target.states, bounds, strict=True)),
        ),
        effects=sorted(effects, key=lambda effect: -effect.share_in_all),
        notes=list(network.notes),
    )


def _names(network: Network, question: HypothesesQuestion) -> Sequence[str]:
    own = [n.id for n in network.nodes if n.role == "hypothesis" and n.id not in question.evidence]
    if not (question.hypotheses or own):
        raise InputError("The network marks no node as a hypothesis: name those that are.")
    return question.hypotheses or own


def _default_cases(hypotheses: Sequence[Node]) -> dict[str, Models]:
    of_paper = {name for models in TEST_CASES.values() for name in models}
    is_papers = of_paper <= {node.id for node in hypotheses}
    in_turn = {
        f"{node.id} {model}": {node.id: model}
        for node in hypotheses
        if not (is_papers and node.id in of_paper)
        for model in node.states
    }
    return (TEST_CASES if is_papers else {"weighted": {}}) | in_turn


def _summary(values: Floats) -> Summary:
    return Summary(
        **dict(zip(Summary.model_fields, np.quantile(values, [0, 0.25, 0.5, 0.75, 1]), strict=True))
    )
