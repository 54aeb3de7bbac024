"""How a scenario's figures moved from run to run."""

import json
from datetime import datetime
from itertools import pairwise
from typing import Any, Self

from pydantic import BaseModel, Field
from sqlalchemy import func, select

from services.contract.provenance import method_change
from services.contract.ranges import Unresolved
from services.scenarios.data_window import DataWindow, as_it_was_used
from services.scenarios.figures import top_figures
from services.store.tables import JobRow, ScenarioRow, ScheduleRunRow
from services.store.workspace import Page, Paging, Workspace, page_of


class HistoryEntry(BaseModel):
    job_id: str
    time: datetime = Field(description="When it was due or, without a schedule, submitted.")
    scenario_version: int | None
    schedule_id: str | None
    data_window: DataWindow | None = Field(description="Null if the run read no AIS data.")
    figures: dict[str, float] = Field(description="The result's top-level numbers.")
    monte_carlo_error: dict[str, float] = Field(description="Standard errors of sampled figures.")
    warnings: list[str] = Field(
        description="Of a change of method, and of stale or thin data. The result has its own too."
    )
    method: str | None = Field(default=None, description="Null is the published method.")
    method_changed: bool = Field(
        default=False, description="Whether the run before had another method."
    )
    unresolved: list[Unresolved] = Field(
        default=[], description="Those of `figures` that are not to be relied on."
    )

    def following(self, earlier_method: str | None) -> Self:
        """This entry, saying first if its method is not that of the run before."""
        if earlier_method == self.method:
            return self
        warnings = [method_change(earlier_method, self.method), *self.warnings]
        return self.model_copy(update={"method_changed": True, "warnings": warnings})


def scenario_history(workspace: Workspace, scenario_id: str, paging: Paging) -> Page[HistoryEntry]:
    """The successful runs, latest first."""
    with workspace.database.reading() as session:
        scenario = workspace.find(session, ScenarioRow, scenario_id)
        query = (
            select(JobRow)
            .where(JobRow.scenario_id == scenario.id, JobRow.status == "successful")
            .order_by(func.coalesce(JobRow.due_time, JobRow.created).desc(), JobRow.id)
        )
        page, entries = page_of(session, query, paging), []
        beyond = query.offset(paging.offset + len(page.items)).limit(1)
        earlier = session.scalars(beyond).all()  # what the page's oldest run follows
        for job in (*page.items, *earlier):  # one result at a time, as each may be large
            if text := session.scalar(select(JobRow.result_json).filter_by(id=job.id)):
                run = session.scalar(select(ScheduleRunRow).filter_by(job_id=job.id))
                entries.append(history_entry(job, run, json.loads(text)))
        entries[:-1] = [entry.following(before.method) for entry, before in pairwise(entries)]
        listed = {job.id for job in page.items}
        return Page([entry for entry in entries if entry.job_id in listed], page.total)


def history_entry(job: JobRow, run: ScheduleRunRow | None, result: dict[str, Any]) -> HistoryEntry:
    window = as_it_was_used(DataWindow(**job.data_window), result) if job.data_window else None
    figures = {} if window and window.covered_hours == 0 else top_figures(result)
    errors = result["monte_carlo_error"]
    stale = [job.stale_warning] if job.stale_warning else []
    return HistoryEntry(
        job_id=job.id,
        time=job.due_time or job.created,
        scenario_version=job.scenario_version,
        schedule_id=run.schedule_id if run else None,
        data_window=window,
        figures=figures,
        monte_carlo_error={name: errors[name] for name in figures if name in errors},
        warnings=stale + (window.coverage_warnings() if window else []),
        method=result.get("provenance", {}).get("method"),
        unresolved=[mark for mark in result.get("unresolved", ()) if mark["figure"] in figures],
    )
