"""Erase a withdrawn record, with its history."""

from sqlalchemy import delete

from services.errors import ConflictError
from services.store.chunk_cache import remove_answers_quoting
from services.store.tables import AssessmentRevisionRow, AssessmentRow
from services.store.workspace import Workspace


def erase_assessment(workspace: Workspace, assessment_id: str) -> None:
    with workspace.database.writing() as session:
        row = workspace.find(session, AssessmentRow, assessment_id, lock=True)
        latest = session.get_one(AssessmentRevisionRow, (row.id, row.latest_revision))
        if latest.action != "withdrawn":
            raise ConflictError("Only a withdrawn assessment can be erased. Withdraw it first.")
        session.execute(delete(AssessmentRevisionRow).filter_by(assessment_id=row.id))
        session.delete(row)
    remove_answers_quoting(workspace, assessment_id)
