"""Copy a paper's ratings to a subject, with their credit."""

from models.evidence.published_ratings import STARTING_POINTS
from models.evidence.starting_point import StartingPoint
from services.assessments.caveats import rating_caveats
from services.assessments.reading import assessments_at
from services.assessments.records import Adopted, Adoption, Credit, NewAssessment
from services.assessments.revising import add_record
from services.assessments.subjects import Study, require_subject
from services.errors import ConflictError, NotFoundError
from services.store.tables import AssessmentRow
from services.store.ties import latest_revisions
from services.store.workspace import Workspace


def adopt_ratings(workspace: Workspace, starting_point_id: str, adoption: Adoption) -> Adopted:
    """All at once or none. Those that the subject holds already are not added again."""
    point, subject = _starting_point(starting_point_id), adoption.subject
    with workspace.database.reading() as session:
        require_subject(workspace, session, subject)
    network = Study(workspace, subject).network
    nodes = {node.id for node in network.nodes} if network else set()
    revisions = []
    with workspace.database.writing() as session:
        require_subject(workspace, session, subject, lock=True)
        held = latest_revisions(workspace, [subject.id]).with_only_columns(AssessmentRow.credit)
        adopted = {(c["source"], c["title"]) for c in session.scalars(held) if c}
        for rating in point.ratings:
            credit = Credit(
                source=f"{point.source}, {rating.table}",
                title=rating.title,
                sea_area=point.sea_area,
                ratings=rating.ratings,
                note=point.note,
            )
            if (credit.source, credit.title) not in adopted:
                new = NewAssessment(
                    **dict(adoption),
                    **rating.model_dump(include={"scheme", "title", "ratings"}),
                    variables=[name for name in rating.variables if name in nodes],
                )
                revisions.append(add_record(workspace, session, new, credit))
    if not revisions:
        raise ConflictError(f"This {subject.kind} has the ratings of {point.source} already.")
    records = assessments_at(workspace, revisions)
    warnings = list(rating_caveats(records))
    if missing := sorted({name for rating in point.ratings for name in rating.variables} - nodes):
        warnings.append(
            f"The {subject.kind} lacks these variables, so the links to them were left out: "
            f"{', '.join(missing)}. Edit the records to link your own."
        )
    return Adopted(assessments=records, warnings=warnings)


def _starting_point(starting_point_id: str) -> StartingPoint:
    for point in STARTING_POINTS:
        if point.id == starting_point_id:
            return point
    known = ", ".join(point.id for point in STARTING_POINTS)
    raise NotFoundError(f"There is no starting point '{starting_point_id}'. There are: {known}.")
