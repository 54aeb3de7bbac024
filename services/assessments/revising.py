"""Add and revise records. A revision, once saved, never changes."""

from collections.abc import Collection
from typing import Any

from sqlalchemy.orm import Session

from models.errors import InputError
from models.evidence.schemes import find_scheme
from services.assessments.reading import assessments_at, subject_of
from services.assessments.records import (
    Assessment,
    Credit,
    Judgement,
    NewAssessment,
    Review,
    Signed,
    Subject,
)
from services.assessments.subjects import Study, require_subject
from services.errors import ConflictError, RevisionRequiredError, StaleRevisionError
from services.store.tables import AssessmentAction, AssessmentRevisionRow, AssessmentRow
from services.store.ties import unreviewed_runs
from services.store.workspace import Workspace

# The revisions that an editor says they have read. None if they do not say.
BasedOn = Collection[int] | None


def create_assessment(workspace: Workspace, new: NewAssessment) -> Assessment:
    Study(workspace, new.subject).check(find_scheme(new.scheme), new)
    with workspace.database.writing() as session:
        require_subject(workspace, session, new.subject, lock=True)
        revision = add_record(workspace, session, new)
    return assessments_at(workspace, [revision])[0]


def add_record(
    workspace: Workspace, session: Session, new: NewAssessment, credit: Credit | None = None
) -> AssessmentRevisionRow:
    row = AssessmentRow(
        organisation=workspace.organisation,
        scheme_id=new.scheme,
        credit=credit.model_dump(mode="json") if credit else None,
        latest_revision=0,
    )
    session.add(row)
    session.flush()
    action: AssessmentAction = "adopted" if credit else "created"
    return _append(session, row, action, new.subject, _stored(new), workspace.key_name, None)


def edit_assessment(
    workspace: Workspace, assessment_id: str, judgement: Judgement, based_on: BasedOn
) -> Assessment:
    """Restores a withdrawn record, and leaves any review as due as it was."""
    row, last = _current(workspace, assessment_id, based_on)
    Study(workspace, subject_of(last)).check(find_scheme(row.scheme_id), judgement)
    return _save(workspace, last, "edited", subject_of(last), judgement, last.reviewed_against)


def withdraw_assessment(
    workspace: Workspace, assessment_id: str, signed: Signed, based_on: BasedOn
) -> Assessment:
    _, last = _current(workspace, assessment_id, based_on)
    if last.action == "withdrawn":
        raise ConflictError("The assessment is withdrawn already.")
    return _save(workspace, last, "withdrawn", subject_of(last), signed, last.reviewed_against)


def review_assessment(
    workspace: Workspace, assessment_id: str, review: Review, based_on: BasedOn
) -> Assessment:
    row, last = _current(workspace, assessment_id, based_on)
    with workspace.database.reading() as session:
        later = unreviewed_runs(workspace, session, last)
    if review.decision == "carry_over" and last.reviewed_against and last.action != "withdrawn":
        later.append(last.reviewed_against)
    if not later:
        raise ConflictError("The assessment needs no review.")
    if review.job_id not in later:
        message = f"That is no later successful run of the scenario. The latest is {later[0]}."
        raise InputError(message, field="job_id")
    if review.decision == "confirm":
        return _save(workspace, last, "confirmed", subject_of(last), review, review.job_id)
    subject = Subject(kind="result", id=review.job_id)
    judgement = Judgement(**{name: last.judgement[name] for name in Judgement.model_fields})
    Study(workspace, subject).check(find_scheme(row.scheme_id), judgement)
    return _save(workspace, last, "carried_over", subject, review, None)


def _current(
    workspace: Workspace, assessment_id: str, based_on: BasedOn
) -> tuple[AssessmentRow, AssessmentRevisionRow]:
    with workspace.database.reading() as session:
        row = workspace.find(session, AssessmentRow, assessment_id)
        _require_latest(row, based_on)
        return row, session.get_one(AssessmentRevisionRow, (row.id, row.latest_revision))


def _require_latest(row: AssessmentRow, based_on: BasedOn) -> None:
    if based_on is None:
        raise RevisionRequiredError("Send the ETag of the revision that you read as If-Match.")
    if row.latest_revision not in based_on:
        raise StaleRevisionError(
            f"The assessment is at revision {row.latest_revision}, which If-Match does not name. "
            "Read it again, and make your change to that."
        )


def _save(
    workspace: Workspace,
    last: AssessmentRevisionRow,
    action: AssessmentAction,
    subject: Subject,
    signed: Signed,
    reviewed_against: str | None,
) -> Assessment:
    """`signed` is a new judgement, or else a word on the last, which stays its author's."""
    if isinstance(signed, Judgement):
        judgement, key_name = _stored(signed), workspace.key_name
    else:
        said = signed.model_dump(include=set(Signed.model_fields))
        judgement = last.judgement | {"action_by": said | {"key_name": workspace.key_name}}
        key_name = last.key_name
    with workspace.database.writing() as session:
        row = workspace.find(session, AssessmentRow, last.assessment_id, lock=True)
        _require_latest(row, [last.revision])
        if action != "withdrawn":
            require_subject(workspace, session, subject, lock=True)
        revision = _append(session, row, action, subject, judgement, key_name, reviewed_against)
    return assessments_at(workspace, [revision])[0]


def _stored(judgement: Judgement) -> dict[str, Any]:
    return judgement.model_dump(mode="json", include=set(Judgement.model_fields))


def _append(
    session: Session,
    row: AssessmentRow,
    action: AssessmentAction,
    subject: Subject,
    judgement: dict[str, Any],
    key_name: str | None,
    reviewed_against: str | None,
) -> AssessmentRevisionRow:
    row.latest_revision += 1
    revision = AssessmentRevisionRow(
        assessment_id=row.id,
        revision=row.latest_revision,
        action=action,
        subject_kind=subject.kind,
        subject_id=subject.id,
        reviewed_against=reviewed_against,
        key_name=key_name,
        judgement=judgement,
    )
    session.add(revision)
    return revision
