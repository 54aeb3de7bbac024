"""Assessments, their schemes and revisions, and the evidence of a result."""

import re
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Header, Query, Request, Response
from pydantic import BaseModel

from api.dependencies import CallersWorkspace
from api.json_body import JsonBodyRoute
from api.links import Listing, listing_fields, url_of
from models.evidence.published_ratings import STARTING_POINTS
from models.evidence.scheme import Scheme
from models.evidence.schemes import SCHEMES
from models.evidence.starting_point import StartingPoint
from services.assessments import adopting, erasing, evidence, reading, records, revising
from services.assessments.ranking import ImportanceQuestion, ImportanceRanking
from services.assessments.records import Assessment, Revision
from services.store.workspace import Paging

router = APIRouter(tags=["Assessments"], route_class=JsonBodyRoute)

_EXAMPLES: dict[str, Any] = {
    "A rating of data": {
        "value": {
            "scheme": "data",
            "subject": {"kind": "result", "id": "JOB_ID"},
            "title": "AIS data",
            "ratings": {"quality": 4, "amount": 2, "completeness": 4},
            "variables": ["tanker_length", "other_speed"],
            "author": "Your name",
            "justification": "Well recorded, but of one month only.",
        }
    }
}


class SchemeList(BaseModel):
    schemes: tuple[Scheme, ...]


class StartingPointList(BaseModel):
    starting_points: tuple[StartingPoint, ...]


class AssessmentList(Listing):
    assessments: list[Assessment]


class RevisionList(Listing):
    revisions: list[Revision]


def _revisions_read(
    if_match: Annotated[str | None, Header(description="Required: the ETag that you read.")] = None,
) -> revising.BasedOn:
    """`*` names no revision. A proxy may have weakened the tag, and a shell eaten its quotes."""
    if if_match is None or if_match.strip() in ("", "*"):
        return None
    tags = (re.fullmatch(r'(?:W/)?"?([0-9]{1,9})"?', tag.strip()) for tag in if_match.split(","))
    return [int(tag[1]) for tag in tags if tag]


RevisionsRead = Annotated[revising.BasedOn, Depends(_revisions_read)]


def _tagged(response: Response, assessment: Assessment) -> Assessment:
    response.headers["ETag"] = f'"{assessment.revision}"'
    response.headers["Cache-Control"] = "no-store"  # a review can fall due under the same tag
    return assessment


@router.get("/assessments/schemes")
def list_schemes() -> SchemeList:
    """Each scheme's criteria, levels and derived scores: enough to build its form."""
    return SchemeList(schemes=SCHEMES)


@router.get("/assessments/starting-points")
def list_starting_points() -> StartingPointList:
    """The papers' own ratings."""
    return StartingPointList(starting_points=STARTING_POINTS)


@router.post("/assessments/starting-points/{starting_point_id}/adoption", status_code=201)
def adopt_ratings(
    workspace: CallersWorkspace, starting_point_id: str, adoption: records.Adoption
) -> records.Adopted:
    """Copy a paper's ratings to a subject, as records that keep their credit."""
    return adopting.adopt_ratings(workspace, starting_point_id, adoption)


@router.post("/assessments", status_code=201)
def create_assessment(
    request: Request,
    response: Response,
    workspace: CallersWorkspace,
    new: Annotated[records.NewAssessment, Body(openapi_examples=_EXAMPLES)],
) -> Assessment:
    assessment = revising.create_assessment(workspace, new)
    response.headers["Location"] = url_of(request, f"/assessments/{assessment.id}")
    return _tagged(response, assessment)


@router.get("/assessments")
def list_assessments(
    request: Request,
    workspace: CallersWorkspace,
    wanted: Annotated[reading.AssessmentFilter, Query()],
) -> AssessmentList:
    page = reading.list_assessments(workspace, wanted)
    return AssessmentList(assessments=page.items, **listing_fields(request, page, wanted))


@router.get("/assessments/{assessment_id}")
def get_assessment(
    response: Response, workspace: CallersWorkspace, assessment_id: str
) -> Assessment:
    return _tagged(response, reading.get_assessment(workspace, assessment_id))


@router.put("/assessments/{assessment_id}")
def edit_assessment(
    response: Response,
    workspace: CallersWorkspace,
    assessment_id: str,
    judgement: records.Judgement,
    read: RevisionsRead,
) -> Assessment:
    """Replace the judgement, as a new revision. This also restores a withdrawn record."""
    return _tagged(response, revising.edit_assessment(workspace, assessment_id, judgement, read))


@router.post("/assessments/{assessment_id}/withdrawal")
def withdraw_assessment(
    response: Response,
    workspace: CallersWorkspace,
    assessment_id: str,
    signed: records.Signed,
    read: RevisionsRead,
) -> Assessment:
    """The record stops counting, and stays readable."""
    return _tagged(response, revising.withdraw_assessment(workspace, assessment_id, signed, read))


@router.delete("/assessments/{assessment_id}", status_code=204)
def erase_assessment(workspace: CallersWorkspace, assessment_id: str) -> None:
    """Erase a withdrawn record and all its revisions, for good."""
    erasing.erase_assessment(workspace, assessment_id)


@router.post("/assessments/{assessment_id}/review")
def review_assessment(
    response: Response,
    workspace: CallersWorkspace,
    assessment_id: str,
    review: records.Review,
    read: RevisionsRead,
) -> Assessment:
    """Confirm a record against a later run of its scenario, or carry it over to that run."""
    return _tagged(response, revising.review_assessment(workspace, assessment_id, review, read))


@router.get("/assessments/{assessment_id}/revisions")
def list_revisions(
    request: Request,
    workspace: CallersWorkspace,
    assessment_id: str,
    paging: Annotated[Paging, Query()],
) -> RevisionList:
    page = reading.list_revisions(workspace, assessment_id, paging)
    return RevisionList(revisions=page.items, **listing_fields(request, page, paging))


@router.get("/assessments/{assessment_id}/revisions/{revision}")
def get_revision(workspace: CallersWorkspace, assessment_id: str, revision: int) -> Revision:
    return reading.get_revision(workspace, assessment_id, revision)


@router.get("/jobs/{job_id}/evidence")
def get_evidence(workspace: CallersWorkspace, job_id: str) -> evidence.ResultEvidence:
    """Both stages of a result: its ratings, ranking and intervals, and what needs review."""
    return evidence.gather_evidence(workspace, job_id)


@router.post("/jobs/{job_id}/importance")
def rank_result(
    workspace: CallersWorkspace, job_id: str, question: ImportanceQuestion | None = None
) -> ImportanceRanking:
    """The importance ranking, by the ratings of the result, its network and its scenario."""
    return evidence.rank_result(workspace, job_id, question or ImportanceQuestion())


@router.post("/networks/{network_id}/importance")
def rank_network(
    workspace: CallersWorkspace, network_id: str, question: ImportanceQuestion | None = None
) -> ImportanceRanking:
    """The variables that most need alternative hypotheses, by the network's own ratings."""
    return evidence.rank_network(workspace, network_id, question or ImportanceQuestion())
