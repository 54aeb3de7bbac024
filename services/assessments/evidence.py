"""All the evidence of one result, gathered for reports and pages."""

from collections.abc import Iterator
from typing import get_origin

from pydantic import BaseModel, Field

from models.errors import InputError
from models.evidence import schemes
from models.evidence.importance import UNRATED, joint_strength
from models.evidence.scheme import Scheme
from models.networks.network import Network
from services.assessments.caveats import rating_caveats
from services.assessments.consequence_classes import ConsequenceClass
from services.assessments.ranking import (
    ImportanceQuestion,
    ImportanceRanking,
    own_output,
    rank_variables,
)
from services.assessments.reading import read_assessments
from services.assessments.records import Assessment, Subject
from services.assessments.subjects import Study
from services.contract.report import Judged
from services.datasets.measured import MeasuredImport
from services.jobs.jobs import job_result_json, job_status
from services.networks.stored import load_network
from services.store.tables import JobRow, NetworkRow
from services.store.ties import latest_revisions, successful_runs
from services.store.workspace import Workspace


class ResultEvidence(BaseModel):
    job_id: str
    network_id: str | None
    scenario_id: str | None
    warnings: list[str]
    strength: str = Field(description="The weakest global one: poor, medium, strong or unrated.")
    global_strength: list[Assessment]
    measured: list[MeasuredImport]
    ratings: list[Assessment] = Field(description="Of data, models and parts of the model.")
    assumptions: list[Assessment]
    validity: list[Assessment]
    ranking: ImportanceRanking | None = Field(description="Null without a network and its output.")
    consequence_classes: list[ConsequenceClass] = Field(description="Stage one.")
    stage_two: list[Assessment] = Field(description="Empty until an assessor gives a series.")
    needs_review: list[Assessment] = Field(
        description="Records of any run of the scenario that a later run has overtaken."
    )
    confirmed_earlier: list[Assessment] = Field(
        description="Records of earlier runs that an assessor confirmed against this one."
    )

    def judged_series(self) -> list[Judged]:
        row = {c.label: index for index, c in enumerate(self.consequence_classes)}
        return [
            Judged(
                record.title,
                record.ratings.get("strength", "unrated"),
                {row[i.consequence_class]: (i.lower, i.upper) for i in record.intervals},
            )
            for record in self.stage_two
        ]


def gather_evidence(workspace: Workspace, job_id: str) -> ResultEvidence:
    """From the records of the result, of its network and of its scenario."""
    study, scenario_id, records = _result_records(workspace, job_id)
    of_runs = _records_of_runs(study.workspace, scenario_id) if scenario_id else []
    if study.workspace.organisation != workspace.organisation:  # other runs may not be shared
        of_runs = [r for r in of_runs if job_id in (r.subject.id, r.reviewed_against)]
    due = [record for record in of_runs if record.needs_review]
    confirmed = [record for record in of_runs if record.reviewed_against == job_id]

    def under(*wanted: Scheme) -> list[Assessment]:
        return [record for record in records if record.scheme in [s.id for s in wanted]]

    apart = (schemes.GLOBAL_STRENGTH, schemes.ASSUMPTION, schemes.VALIDITY, schemes.STAGE_TWO)
    ranking = None
    if study.network and own_output(study.network):
        ranking = rank_variables(study.network, records, ImportanceQuestion())
    return ResultEvidence(
        job_id=job_id,
        network_id=study.network_id,
        scenario_id=scenario_id,
        warnings=[*_caveats(study, records, due, confirmed), *rating_caveats(records)],
        strength=joint_strength([record.scores for record in under(schemes.GLOBAL_STRENGTH)]),
        global_strength=under(schemes.GLOBAL_STRENGTH),
        measured=study.measured,
        ratings=under(*(scheme for scheme in schemes.SCHEMES if scheme not in apart)),
        assumptions=under(schemes.ASSUMPTION),
        validity=under(schemes.VALIDITY),
        ranking=ranking,
        consequence_classes=study.classes,
        stage_two=under(schemes.STAGE_TWO),
        needs_review=due,
        confirmed_earlier=confirmed,
    )


def rank_result(
    workspace: Workspace, job_id: str, question: ImportanceQuestion
) -> ImportanceRanking:
    study, _, records = _result_records(workspace, job_id)
    if study.network is None:
        raise InputError("This result has no network, so it has no variables to rank.")
    return rank_variables(study.network, records, question)


def rank_network(
    workspace: Workspace, network_id: str, question: ImportanceQuestion
) -> ImportanceRanking:
    workspace = workspace.of_owner(NetworkRow, network_id)
    network = load_network(workspace, network_id)
    return rank_variables(network, _records(workspace, [network_id]), question)


def _records(workspace: Workspace, subject_ids: list[str]) -> list[Assessment]:
    """Oldest first."""
    return read_assessments(workspace, latest_revisions(workspace, subject_ids))[::-1]


def _result_records(
    workspace: Workspace, job_id: str
) -> tuple[Study, str | None, list[Assessment]]:
    workspace = workspace.of_owner(JobRow, job_id)  # a shared result keeps its evidence
    job_result_json(workspace, job_id)  # says why, if there is no result
    study = Study(workspace, Subject(kind="result", id=job_id))
    scenario_id = job_status(workspace, job_id).scenario_id
    subject_ids = [id_ for id_ in (job_id, study.network_id, scenario_id) if id_]
    # A scenario's ratings are set against this run's data, which need not be its latest.
    records = read_assessments(workspace, latest_revisions(workspace, subject_ids), study)
    return study, scenario_id, records[::-1]


def _records_of_runs(workspace: Workspace, scenario_id: str) -> list[Assessment]:
    with workspace.database.reading() as session:
        runs = [job.id for job in session.scalars(successful_runs(workspace, scenario_id))]
    return _records(workspace, runs)


def _caveats(
    study: Study, records: list[Assessment], due: list[Assessment], confirmed: list[Assessment]
) -> Iterator[str]:
    if due:
        yield f"The scenario was recomputed. Assessments that need review: {len(due)}."
    if confirmed:
        yield f"Assessments of an earlier run, confirmed against this one: {len(confirmed)}."
    if not any(record.scores.get("strength") for record in (*records, *confirmed)):
        yield "Nobody has rated the strength of this result's evidence."
    if study.network_id and study.network is None:
        yield "The result's network was deleted, so there is no importance ranking."
    if len(study.measured) < sum(dataset.kind == "ais" for dataset in study.datasets):
        yield "AIS data of this result are no longer kept, so their measurements are not shown."


def unassessed_evidence(network: Network | None) -> ResultEvidence:
    """For a result that was made without a store, which nobody can have assessed."""
    has_output = network is not None and own_output(network) is not None
    lists = [
        name
        for name, field in ResultEvidence.model_fields.items()
        if get_origin(field.annotation) is list
    ]
    return ResultEvidence(
        job_id="",
        network_id=None,
        scenario_id=None,
        strength=UNRATED,
        ranking=rank_variables(network, [], ImportanceQuestion())
        if network and has_output
        else None,
        **{name: [] for name in lists},
    )
