"""Reasoning over a whole network, as answers that a worker computes once."""

from collections.abc import Callable
from typing import Any, Self

from pydantic import BaseModel

from models.networks.network import Network
from services.assessments import evidence
from services.assessments.basis import basis_of_network, basis_of_result
from services.assessments.ranking import ImportanceQuestion
from services.jobs.jobs import inputs_as_given
from services.jobs.kept_answers import Basis, KeptAnswer
from services.networks import explanation, hypotheses, qualitative_features, sensitivity
from services.networks.formats.writing import Format, write_network
from services.networks.question import Question
from services.networks.stored import load_network, network_summary
from services.store.workspace import Workspace

_ANSWERING: dict[type[Question], Callable[[Network, Any], BaseModel]] = {
    sensitivity.SensitivityQuestion: sensitivity.answer_sensitivity,
    sensitivity.InformationQuestion: sensitivity.answer_information,
    explanation.ExplanationQuestion: explanation.answer_explanation,
    hypotheses.HypothesesQuestion: hypotheses.answer_hypotheses,
    qualitative_features.FeaturesQuestion: qualitative_features.answer_features,
}


class _OfNetwork(KeptAnswer):
    network_id: str

    def basis(self, workspace: Workspace) -> Basis:
        return Basis([network_summary(workspace, self.network_id).id])


class NetworkAnswer(_OfNetwork):
    question_type: str
    question: dict[str, Any]

    @classmethod
    def to(cls, question: Question, network_id: str) -> Self:
        name = type(question).__name__
        return cls(network_id=network_id, question_type=name, question=inputs_as_given(question))

    def compute(self, workspace: Workspace) -> bytes:
        [kind] = (kind for kind in _ANSWERING if kind.__name__ == self.question_type)
        network = load_network(workspace, self.network_id)
        return _json(_ANSWERING[kind](network, kind.model_validate(self.question)))


class NetworkFile(_OfNetwork):
    file_format: Format

    def compute(self, workspace: Workspace) -> bytes:
        return write_network(load_network(workspace, self.network_id), self.file_format)


class NetworkRanking(KeptAnswer):
    network_id: str
    question: ImportanceQuestion

    def basis(self, workspace: Workspace) -> Basis:
        return basis_of_network(workspace, self.network_id)

    def compute(self, workspace: Workspace) -> bytes:
        return _json(evidence.rank_network(workspace, self.network_id, self.question))


class JobEvidence(KeptAnswer):
    job_id: str

    def basis(self, workspace: Workspace) -> Basis:
        return basis_of_result(workspace, self.job_id)

    def compute(self, workspace: Workspace) -> bytes:
        return _json(evidence.gather_evidence(workspace, self.job_id))


class JobRanking(JobEvidence):
    question: ImportanceQuestion

    def compute(self, workspace: Workspace) -> bytes:
        return _json(evidence.rank_result(workspace, self.job_id, self.question))


def _json(answer: BaseModel) -> bytes:
    return answer.model_dump_json(by_alias=True).encode()
