"""What the evidence of a result or a network rests on, read without any reasoning."""

from services.assessments.records import Subject
from services.assessments.subjects import Study
from services.jobs.jobs import job_result_json
from services.jobs.kept_answers import Basis
from services.store.tables import DatasetRow, JobRow, NetworkRow
from services.store.ties import latest_revisions, successful_runs
from services.store.workspace import Workspace


def basis_of_result(workspace: Workspace, job_id: str) -> Basis:
    """It changes whenever `gather_evidence` could give another answer."""
    workspace = workspace.of_owner(JobRow, job_id)
    job_result_json(workspace, job_id)  # says why, if there is no result
    study = Study(workspace, Subject(kind="result", id=job_id))
    with workspace.database.reading() as session:
        job = workspace.find(session, JobRow, job_id)
        subject_ids = [id_ for id_ in (job_id, study.network_id, job.scenario_id) if id_]
        if job.scenario_id:
            runs = successful_runs(workspace, job.scenario_id).with_only_columns(JobRow.id)
            subject_ids += session.scalars(runs)
        network = workspace.visible(NetworkRow).where(NetworkRow.id == study.network_id)
        state = [job.stale_warning, session.scalar(network) is not None]
    return _with_assessments(study, subject_ids, state)


def basis_of_network(workspace: Workspace, network_id: str) -> Basis:
    workspace = workspace.of_owner(NetworkRow, network_id)
    study = Study(workspace, Subject(kind="network", id=network_id))
    return _with_assessments(study, [network_id], study.datasets)


def _with_assessments(study: Study, subject_ids: list[str], state: object) -> Basis:
    workspace = study.workspace
    ais = workspace.visible(DatasetRow).where(DatasetRow.kind == "ais")
    with workspace.database.reading() as session:
        latest = list(session.scalars(latest_revisions(workspace, subject_ids)))
        revisions = {revision.assessment_id: revision.revision for revision in latest}
        if all(revision.subject_id == study.subject.id for revision in latest):
            # Otherwise the data of other runs may be measured too.
            ais = ais.where(
                DatasetRow.checksum.in_([used.checksum for used in study.datasets])
                | DatasetRow.name.in_([used.name for used in study.datasets])
            )
        versions = session.execute(ais.with_only_columns(DatasetRow.id, DatasetRow.checksum))
        checksums = {version.id: version.checksum for version in versions}
    return Basis([*subject_ids, *revisions, *checksums], [state, revisions, checksums])
