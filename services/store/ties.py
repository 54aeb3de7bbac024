"""How records hang on results and scenarios: what needs review, and what may not be removed."""

from collections.abc import Iterable

from sqlalchemy import Select, and_, select
from sqlalchemy.orm import Session

from services.errors import ConflictError
from services.store.tables import AssessmentRevisionRow, AssessmentRow, JobRow
from services.store.workspace import Workspace


def latest_revisions(
    workspace: Workspace, subject_ids: Iterable[str] | None = None, *, withdrawn: bool = False
) -> Select[AssessmentRevisionRow]:
    """Of the organisation's records, newest record first."""
    revision = AssessmentRevisionRow
    is_latest = and_(
        AssessmentRow.id == revision.assessment_id,
        AssessmentRow.latest_revision == revision.revision,
    )
    query = (
        select(revision)
        .join(AssessmentRow, is_latest)
        .where(AssessmentRow.organisation == workspace.organisation)
        .order_by(AssessmentRow.created.desc(), AssessmentRow.id)
    )
    if subject_ids is not None:
        query = query.where(revision.subject_id.in_(list(subject_ids)))
    return query if withdrawn else query.where(revision.action != "withdrawn")


def successful_runs(workspace: Workspace, scenario_id: str) -> Select[JobRow]:
    """The last submitted first."""
    runs = workspace.select(JobRow).where(JobRow.scenario_id == scenario_id)
    return runs.where(JobRow.status == "successful")


def unreviewed_runs(
    workspace: Workspace, session: Session, revision: AssessmentRevisionRow
) -> list[str]:
    """The scenario's successful runs since the last that the assessor looked at, latest first."""
    if revision.subject_kind != "result" or revision.action == "withdrawn":
        return []
    seen = workspace.find(session, JobRow, revision.reviewed_against or revision.subject_id)
    if seen.scenario_id is None:
        return []
    later = successful_runs(workspace, seen.scenario_id).where(JobRow.created > seen.created)
    return [job.id for job in session.scalars(later)]


def refuse_if_assessed(workspace: Workspace, session: Session, subject_id: str) -> None:
    """Call it with the subject's row locked, before removing the subject."""
    records = list(session.scalars(latest_revisions(workspace, [subject_id])))
    if records:
        raise ConflictError(
            f"This {records[0].subject_kind} has assessments ({len(records)}): see "
            f"/assessments?subject_id={subject_id}. Withdraw them first, or carry those of a "
            "result over to a later run."
        )


def refuse_if_reviews_are_due(workspace: Workspace, session: Session, scenario_id: str) -> None:
    """Without their scenario, its runs would no longer show which judgements are out of date."""
    runs = [job.id for job in session.scalars(successful_runs(workspace, scenario_id))]
    for revision in session.scalars(latest_revisions(workspace, runs)).all():
        if unreviewed_runs(workspace, session, revision):
            raise ConflictError(
                f"Assessment {revision.assessment_id} of one of its runs needs review. Review or "
                "withdraw it first."
            )
