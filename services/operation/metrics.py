"""Prometheus metrics: the requests of this process, and the jobs of the whole installation."""

import logging
from collections.abc import Iterator
from datetime import datetime
from importlib.metadata import version
from typing import get_args

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    Info,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from services.store.database import Database
from services.store.tables import ERRANDS, JobRow, JobState, TaskRow, now

_LATENCY_BUCKETS_S = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30, 120)

logger = logging.getLogger(__name__)


class Metrics:
    def __init__(self, database: Database) -> None:
        self._registry = registry = CollectorRegistry()
        self._requests = Counter(
            "searisk_http_requests",
            "Requests answered.",
            ["method", "route", "status"],
            registry=registry,
        )
        self._latency = Histogram(
            "searisk_http_request_duration_seconds",
            "From a request's headers to the end of its answer.",
            ["method", "route"],
            buckets=_LATENCY_BUCKETS_S,
            registry=registry,
        )
        self.in_flight = Gauge(
            "searisk_http_requests_in_flight", "Requests being answered.", registry=registry
        )
        Info("searisk", "The version.", registry=registry).info({"version": version("searisk")})
        ProcessCollector(registry=registry)
        registry.register(_JobCollector(database))

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._latency.labels(method, route).observe(seconds)

    def exposition(self) -> bytes:
        return generate_latest(self._registry)


class _JobCollector(Collector):
    def __init__(self, database: Database) -> None:
        self._database = database

    def collect(self) -> Iterator[GaugeMetricFamily]:
        """With the database down, its figures are left out rather than given as zero."""
        try:
            with self._database.reading() as session:
                gauges = list(_job_gauges(session))
        except SQLAlchemyError as error:
            logger.warning("Could not count the jobs: %s", error)
            gauges = []
        yield GaugeMetricFamily("searisk_database_up", "1 if it answered.", int(bool(gauges)))
        yield from gauges


def _job_gauges(session: Session) -> Iterator[GaugeMetricFamily]:
    of_analyses = select(JobRow.status, func.count()).where(JobRow.analysis_id.not_in(ERRANDS))
    by_state = session.execute(of_analyses.group_by(JobRow.status))
    counts = {state: count for state, count in by_state}  # noqa: C416 - a Result has keys()
    jobs = GaugeMetricFamily("searisk_jobs", "Stored jobs.", labels=["state"])
    for state in get_args(JobState):
        jobs.add_metric([state], counts.get(state, 0))
    yield jobs

    is_waiting, is_running = TaskRow.state == "waiting", TaskRow.state == "running"
    for name, meaning, figure in (
        ("tasks_waiting", "Tasks that wait for a worker.", select(func.count()).where(is_waiting)),
        ("tasks_running", "Tasks that a worker holds.", select(func.count()).where(is_running)),
        (
            "tasks_retried",
            "Open tasks that have failed or lost their worker before.",
            select(func.count()).where(
                (is_waiting & (TaskRow.attempts > 0)) | (is_running & (TaskRow.attempts > 1))
            ),
        ),
        (
            "workers_busy",
            "Processes that hold a task.",
            select(func.count(TaskRow.worker.distinct())).where(is_running),
        ),
    ):
        yield GaugeMetricFamily(f"searisk_{name}", meaning, session.scalar(figure) or 0)

    # Not by TaskRow.sent, which starts anew each time that a message is sent again.
    stalled = select(func.min(JobRow.updated)).join(TaskRow, TaskRow.job_id == JobRow.id)
    yield GaugeMetricFamily(
        "searisk_oldest_waiting_task_age_seconds",
        "The longest that a job with a waiting task has gone without a step.",
        _age_s(session.scalar(stalled.where(is_waiting))),
    )


def _age_s(moment: datetime | None) -> float:
    return (now() - moment).total_seconds() if moment else 0
