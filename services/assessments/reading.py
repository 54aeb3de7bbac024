"""Read records. Scores, reviews that are due and measurements are derived here, never stored."""

from functools import cache, partial
from typing import Any

from sqlalchemy import Select, select

from models.evidence.schemes import find_scheme
from services.assessments.records import Assessment, Credit, Revision, Subject
from services.assessments.subjects import Study
from services.errors import NotFoundError
from services.store.tables import AssessmentRevisionRow, AssessmentRow
from services.store.ties import latest_revisions, unreviewed_runs
from services.store.workspace import Name, Page, Paging, Workspace, page_of


class AssessmentFilter(Paging):
    scheme: Name | None = None
    subject_id: Name | None = None
    include_withdrawn: bool = False


def get_assessment(workspace: Workspace, assessment_id: str) -> Assessment:
    with workspace.database.reading() as session:
        workspace.find(session, AssessmentRow, assessment_id)
    query = latest_revisions(workspace, withdrawn=True).where(AssessmentRow.id == assessment_id)
    return read_assessments(workspace, query)[0]


def list_assessments(workspace: Workspace, wanted: AssessmentFilter) -> Page[Assessment]:
    subject_ids = [wanted.subject_id] if wanted.subject_id else None
    query = latest_revisions(workspace, subject_ids, withdrawn=wanted.include_withdrawn)
    if wanted.scheme:
        query = query.where(AssessmentRow.scheme_id == find_scheme(wanted.scheme).id)
    with workspace.database.reading() as session:
        page = page_of(session, query, wanted)
    return Page(assessments_at(workspace, page.items), page.total)


def list_revisions(workspace: Workspace, assessment_id: str, paging: Paging) -> Page[Revision]:
    with workspace.database.reading() as session:
        row = workspace.find(session, AssessmentRow, assessment_id)
        own = select(AssessmentRevisionRow).where(AssessmentRevisionRow.assessment_id == row.id)
        page = page_of(session, own.order_by(AssessmentRevisionRow.revision.desc()), paging)
        return Page([Revision(**_revision_fields(row, item)) for item in page.items], page.total)


def get_revision(workspace: Workspace, assessment_id: str, revision: int) -> Revision:
    with workspace.database.reading() as session:
        row = workspace.find(session, AssessmentRow, assessment_id)
        if not 1 <= revision <= row.latest_revision:
            message = f"The assessment has revisions 1 to {row.latest_revision}, not {revision}."
            raise NotFoundError(message, field="revision")
        found = session.get_one(AssessmentRevisionRow, (row.id, revision))
        return Revision(**_revision_fields(row, found))


def read_assessments(
    workspace: Workspace, query: Select[AssessmentRevisionRow], study: Study | None = None
) -> list[Assessment]:
    with workspace.database.reading() as session:
        revisions = list(session.scalars(query))
    return assessments_at(workspace, revisions, study)


def assessments_at(
    workspace: Workspace, revisions: list[AssessmentRevisionRow], study: Study | None = None
) -> list[Assessment]:
    """Each is set against the data of `study`, or else of its own subject."""
    with workspace.database.reading() as session:
        rows = [workspace.find(session, AssessmentRow, r.assessment_id) for r in revisions]
        later = [unreviewed_runs(workspace, session, revision) for revision in revisions]
    study_of = cache(partial(Study, workspace))
    return [
        _assessment(row, revision, runs, study or study_of(subject_of(revision)))
        for row, revision, runs in zip(rows, revisions, later, strict=True)
    ]


def subject_of(revision: AssessmentRevisionRow) -> Subject:
    return Subject(kind=revision.subject_kind, id=revision.subject_id)


def rated_sea(sea_area: str | None, credit: Credit | None) -> str | None:
    return sea_area or (credit.sea_area if credit else None)


def _revision_fields(row: AssessmentRow, revision: AssessmentRevisionRow) -> dict[str, Any]:
    return {
        **revision.judgement,
        "revision": revision.revision,
        "action": revision.action,
        "key_name": revision.key_name,
        "created": revision.created,
        "subject": subject_of(revision),
        "reviewed_against": revision.reviewed_against,
        "scores": find_scheme(row.scheme_id).score(revision.judgement["ratings"]),
    }


def _assessment(
    row: AssessmentRow, revision: AssessmentRevisionRow, later_runs: list[str], study: Study
) -> Assessment:
    credit = Credit(**row.credit) if row.credit else None
    return Assessment(
        **_revision_fields(row, revision) | {"created": row.created},
        id=row.id,
        scheme=row.scheme_id,
        updated=revision.created,
        withdrawn=revision.action == "withdrawn",
        credit=credit,
        needs_review=bool(later_runs),
        later_job_id=next(iter(later_runs), None),
        other_sea=study.is_other_sea(rated_sea(revision.judgement["sea_area"], credit)),
        measured=study.measured if find_scheme(row.scheme_id).shows_import else [],
    )
