"""The part of an AIS dataset's time that an analysis looks at."""

from dataclasses import dataclass
from datetime import UTC, datetime
from math import ceil

import numpy as np
from pydantic import Field

from models.errors import InputError
from models.parameters import Strict
from models.units import SECONDS_PER_DAY
from services.ais.coverage import gap_warnings, read_spells, utc_time
from services.contract.dataset import Dataset
from services.files.import_reports import AisReport


class TimeWindow(Strict):
    start: datetime | None = Field(
        None, description="Look at the AIS data from this time on. UTC unless it states an offset."
    )
    end: datetime | None = Field(None, description="Look at the AIS data before this time.")
    last_days: float | None = Field(
        None,
        gt=0,
        le=36_600,
        description="Look at this many days only, up to the last position or an earlier `end`.",
    )


@dataclass(frozen=True)
class Period:
    spans: list[tuple[int, int]]  # start and end in seconds, of each UTC day's part that has data
    report: AisReport  # with the first time, last time, covered hours and gaps of the period


def period_of(window: TimeWindow, ais: Dataset, report: AisReport) -> Period:
    if window.start and window.last_days:
        raise InputError("Give start or last_days, not both.", field="last_days")
    spells = read_spells(ais.folder)
    others = [warning for warning in report.warnings if warning not in gap_warnings(spells)]
    start_s, end_s = int(spells[0, 0]), int(spells[-1, 1]) + 1
    if window.end:
        end_s = min(end_s, ceil(with_zone(window.end).timestamp()))
    if window.start:
        start_s = max(start_s, ceil(with_zone(window.start).timestamp()))
    if window.last_days:
        start_s = max(start_s, end_s - ceil(window.last_days * SECONDS_PER_DAY))
    spells = spells[(spells[:, 1] >= start_s) & (spells[:, 0] < end_s)]
    if start_s >= end_s or not len(spells):
        raise InputError(
            "The time window holds no AIS data. They run from "
            f"{report.first_time:%Y-%m-%d %H:%M} to {report.last_time:%Y-%m-%d %H:%M} UTC.",
            field="start" if window.start else "end",
        )
    days = {
        day
        for first, last in (spells.clip(start_s, end_s - 1) // SECONDS_PER_DAY).tolist()
        for day in range(first, last + 1)
    }
    spells = spells.clip(start_s, end_s)
    covered = {
        "first_time": utc_time(int(spells[0, 0])),
        "last_time": utc_time(int(spells[-1, 1])),
        "covered_hours": int(np.diff(spells).sum()) / 3600,
        "warnings": gap_warnings(spells) + others,
    }
    spans = [
        (max(day * SECONDS_PER_DAY, start_s), min((day + 1) * SECONDS_PER_DAY, end_s))
        for day in sorted(days)
    ]
    return Period(spans, report.model_copy(update=covered))


def with_zone(time: datetime) -> datetime:
    """UTC unless it states an offset."""
    return time.replace(tzinfo=time.tzinfo or UTC)
