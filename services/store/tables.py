"""The database tables. A change here needs a revision in migrations/."""

from datetime import UTC, datetime
from typing import Any, ClassVar, Literal
from uuid import uuid4

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    MetaData,
    String,
    Text,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from models.evidence.scheme import SubjectKind
from services.contract.dataset import DatasetKind
from services.store.roles import Role

JobState = Literal["accepted", "running", "successful", "failed", "dismissed"]
CallbackState = Literal["waiting", "delivered", "abandoned"]
RunState = Literal["waiting", "submitted", "successful", "failed", "dismissed", "skipped"]
TaskState = Literal["waiting", "running", "done"]
Lane = Literal["long", "short"]  # short: a few seconds of work, for which someone waits
AssessmentAction = Literal["created", "adopted", "edited", "withdrawn", "confirmed", "carried_over"]

ACTIVE_JOB_STATES = ("accepted", "running")


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    return uuid4().hex


class _UtcDateTime(TypeDecorator[datetime]):
    """SQLite forgets the time zone, and PostgreSQL answers in its own."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map: ClassVar = {datetime: _UtcDateTime, str: Text, dict[str, Any]: JSON}


class Record(Base):
    """A row that belongs to one organisation."""

    __abstract__ = True

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    organisation: Mapped[str] = mapped_column(index=True)
    created: Mapped[datetime] = mapped_column(default=now)


class DatasetRow(Record):
    __tablename__ = "datasets"

    kind: Mapped[DatasetKind] = mapped_column(String(16))
    name: Mapped[str]
    checksum: Mapped[str]
    report: Mapped[dict[str, Any]]


class NetworkRow(Record):
    __tablename__ = "networks"

    name: Mapped[str]
    node_count: Mapped[int]


class ScenarioRow(Record):
    __tablename__ = "scenarios"
    __table_args__ = (UniqueConstraint("organisation", "name"),)

    name: Mapped[str]
    analysis_id: Mapped[str]
    latest_version: Mapped[int]


class ScenarioVersionRow(Base):
    __tablename__ = "scenario_versions"

    scenario_id: Mapped[str] = mapped_column(
        ForeignKey("scenarios.id", ondelete="CASCADE"), primary_key=True
    )
    version: Mapped[int] = mapped_column(primary_key=True)
    inputs: Mapped[dict[str, Any]]
    note: Mapped[str]
    created: Mapped[datetime] = mapped_column(default=now)


class AssessmentRow(Record):
    __tablename__ = "assessments"

    scheme_id: Mapped[str]
    credit: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    latest_revision: Mapped[int]


class AssessmentRevisionRow(Base):
    """Its subject has no foreign key: the history of a withdrawn record outlives the subject."""

    __tablename__ = "assessment_revisions"

    assessment_id: Mapped[str] = mapped_column(ForeignKey("assessments.id"), primary_key=True)
    revision: Mapped[int] = mapped_column(primary_key=True)
    action: Mapped[AssessmentAction] = mapped_column(String(16))
    subject_kind: Mapped[SubjectKind] = mapped_column(String(16))
    subject_id: Mapped[str] = mapped_column(index=True)
    reviewed_against: Mapped[str | None]
    key_name: Mapped[str | None]
    judgement: Mapped[dict[str, Any]]
    created: Mapped[datetime] = mapped_column(default=now)


class JobRow(Record):
    __tablename__ = "jobs"
    __table_args__ = (Index(None, "organisation", "idempotency_key", unique=True),)

    analysis_id: Mapped[str]
    inputs: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    scenario_id: Mapped[str | None] = mapped_column(
        ForeignKey("scenarios.id", ondelete="SET NULL"), index=True
    )
    scenario_version: Mapped[int | None]
    status: Mapped[JobState] = mapped_column(String(16), default="accepted", index=True)
    stages: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list)
    failure: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    result_json: Mapped[str | None] = mapped_column(deferred=True)
    result_form: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    subscriber: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    idempotency_key: Mapped[str | None]
    request_digest: Mapped[str | None]
    due_time: Mapped[datetime | None]  # of a scheduled run
    data_window: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    stale_warning: Mapped[str | None]
    started: Mapped[datetime | None]
    finished: Mapped[datetime | None]
    updated: Mapped[datetime] = mapped_column(default=now)


class CallbackRow(Record):
    """It has a body and a next attempt only while it waits."""

    __tablename__ = "callbacks"

    job_id: Mapped[str | None] = mapped_column(
        ForeignKey("jobs.id", ondelete="CASCADE"), index=True
    )
    url: Mapped[str]
    body_json: Mapped[str | None] = mapped_column(deferred=True)
    state: Mapped[CallbackState] = mapped_column(String(16), default="waiting")
    attempts: Mapped[int] = mapped_column(default=0)
    next_attempt: Mapped[datetime | None] = mapped_column(default=now, index=True)
    last_outcome: Mapped[str | None]


class TaskRow(Base):
    """One step of a job: a chunk of a stage, or the replay that leads up to that stage."""

    __tablename__ = "tasks"
    __table_args__ = (
        UniqueConstraint("job_id", "stage_index", "chunk_index"),
        Index(None, "state", "lane", "turn", "sent"),
        Index(None, "lane", "lease_expires"),
    )

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"))
    stage_index: Mapped[int]
    chunk_index: Mapped[int]  # -1 for the replay
    chunk_key: Mapped[str | None]
    turn: Mapped[int] = mapped_column(default=0)  # its place among the tasks of its stage
    lane: Mapped[Lane] = mapped_column(String(16), default="long", server_default="long")
    state: Mapped[TaskState] = mapped_column(String(16), default="waiting")
    attempts: Mapped[int] = mapped_column(default=0)
    interruptions: Mapped[int] = mapped_column(default=0)  # attempts whose lease ran out
    worker: Mapped[str | None]
    lease: Mapped[str | None]
    lease_expires: Mapped[datetime | None]
    sent: Mapped[datetime] = mapped_column(default=now)


class ScheduleRow(Record):
    __tablename__ = "schedules"

    scenario_id: Mapped[str] = mapped_column(ForeignKey("scenarios.id"), index=True)
    name: Mapped[str]
    cron: Mapped[str]
    time_zone: Mapped[str]
    window_days: Mapped[float | None] = mapped_column(Double)
    stale_after_hours: Mapped[float] = mapped_column(Double)
    thresholds: Mapped[list[dict[str, Any]]] = mapped_column(JSON)
    callback_url: Mapped[str | None]
    paused: Mapped[bool]
    next_due: Mapped[datetime | None] = mapped_column(index=True)  # the first with no run yet
    watch: Mapped[dict[str, Any]] = mapped_column(default=dict)


class ScheduleRunRow(Base):
    __tablename__ = "schedule_runs"
    __table_args__ = (UniqueConstraint("schedule_id", "due_time"),)

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    schedule_id: Mapped[str] = mapped_column(ForeignKey("schedules.id", ondelete="CASCADE"))
    due_time: Mapped[datetime]
    state: Mapped[RunState] = mapped_column(String(16), default="waiting", index=True)
    cause: Mapped[str | None]
    job_id: Mapped[str | None] = mapped_column(
        ForeignKey("jobs.id", ondelete="SET NULL"), index=True
    )
    warnings: Mapped[list[str]] = mapped_column(JSON, default=list)
    figures: Mapped[dict[str, Any]] = mapped_column(default=dict)
    crossings: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list)


class KeyRow(Record):
    __tablename__ = "api_keys"

    name: Mapped[str]
    role: Mapped[Role] = mapped_column(String(16))
    secret_hash: Mapped[str] = mapped_column(index=True, unique=True)
    revoked: Mapped[datetime | None]


def _shared(table: str) -> Mapped[str | None]:
    return mapped_column(ForeignKey(f"{table}.id", ondelete="CASCADE"), index=True)


class ShareRow(Record):
    """It names one record and goes with it: a network that is uploaded again has its old id."""

    __tablename__ = "shares"

    receiver: Mapped[str] = mapped_column(index=True)
    dataset_id: Mapped[str | None] = _shared("datasets")
    network_id: Mapped[str | None] = _shared("networks")
    job_id: Mapped[str | None] = _shared("jobs")
    scenario_id: Mapped[str | None] = _shared("scenarios")


class AuditRow(Record):
    __tablename__ = "audit_log"

    actor: Mapped[str]
    key_id: Mapped[str | None]
    action: Mapped[str]
    detail: Mapped[str | None]
    outcome: Mapped[str] = mapped_column(String(16))
    status: Mapped[int | None]
