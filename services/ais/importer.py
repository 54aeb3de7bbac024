"""AIS files to Parquet, holding one batch or one group of ships in memory at a time."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from models.errors import InputError
from models.stopping import check_point
from models.units import SECONDS_PER_DAY
from services.ais.coverage import Coverage, utc_time
from services.ais.day_summary import DaySummary, summary_file
from services.ais.positions import day_file, stored_days
from services.ais.sample import MADE_UP_TITLE
from services.ais.sources import open_sources
from services.ais.staging import Staging
from services.ais.track_checks import TrackChecks, check_legs
from services.files.import_reports import MADE_UP_WARNING, REPORT_FILE, AisReport
from services.files.sources import ImportOptions, SourceFile
from services.ships.fleet import count_by_kind, type_warnings_of
from services.ships.particulars import VESSELS_FILE, count_tankers
from services.store.linking import link_or_copy
from services.tables.ledger import Ledger

GAPS_LISTED = 10

_LEDGER_FILE = "ledger.json"
_HARMLESS = ("duplicate", "not_a_ship", "static_report", "other_message", "not_ais")
_READING_SHARE = 0.8  # of the time that an import takes


def import_ais(
    files: Sequence[SourceFile],
    folder: Path,
    options: ImportOptions,
    progress: Callable[[float], None],
    earlier: Path | None = None,
) -> AisReport:
    """`earlier` is the folder of a dataset that the files add to. It is left as it is."""
    before = earlier and AisReport.model_validate_json((earlier / REPORT_FILE).read_bytes())
    with TemporaryDirectory(dir=folder) as scratch:
        sources = open_sources(files, Path(scratch), options)
        sizes = [source.size_bytes for source in sources]
        ledger = Ledger([source.file for source in sources], earlier and earlier / _LEDGER_FILE)
        first_number = len(ledger.files) - len(sources)
        staging = Staging(Path(scratch), ledger)
        if earlier:
            staging.resume(earlier)
        rows_before, usable_before = ledger.rows_read, staging.usable_rows
        for number, source in enumerate(sources):
            for reports, bytes_read in source.reports(first_number + number, ledger):
                staging.add(reports)
                progress(_READING_SHARE * (sum(sizes[:number]) + bytes_read) / sum(sizes))
        _require_rows(files, staging, rows_before, usable_before)
        staging.drop_stale_days()
        for done, day in enumerate(sorted(staging.parts), start=1):
            check_point()
            if earlier and not staging.changes(day):
                for file_of in (day_file, summary_file):
                    link_or_copy(file_of(earlier, day), file_of(folder, day))
            else:
                _store_day(staging, day, folder)
            progress(_READING_SHARE + (1 - _READING_SHARE) * done / len(staging.parts))

    coverage, checks, extent = _sum_up_days(folder)
    vessels = staging.particulars_of(extent.select("mmsi").unique())
    vessels.write_parquet(folder / VESSELS_FILE)
    staging.save(folder)
    coverage.save(folder)
    ledger.save(folder / _LEDGER_FILE)
    made_up = bool(before and before.made_up) or any(
        line.startswith(MADE_UP_TITLE) for s in sources for line in s.title_lines
    )
    return AisReport(
        warnings=[
            *([MADE_UP_WARNING] if made_up else []),
            *_loss_warnings(ledger),
            *coverage.warnings(),
            *checks.warnings(),
            *ledger.all_warnings(),
            *type_warnings_of(vessels),
        ],
        layouts=list(
            dict.fromkeys((before.layouts if before else []) + [s.layout for s in sources])
        ),
        rows_read=ledger.rows_read,
        positions_kept=int(extent["positions"].cast(pl.Int64).sum()),
        rejected=dict(ledger.rejected),
        rejected_lines=ledger.rejected_lines(),
        vessels=len(vessels),
        tankers=count_tankers(vessels),
        vessels_by_kind=count_by_kind(vessels),
        first_time=utc_time(coverage.spells[0][0]),
        last_time=utc_time(coverage.spells[-1][1]),
        covered_hours=coverage.hours,
        covered_hours_by_day=coverage.hours_by_day(),
        gap_count=len(coverage.spells) - 1,
        longest_gaps=coverage.gaps()[:GAPS_LISTED],
        bounds=_bounds(extent),
        made_up=made_up,
    )


def _store_day(staging: Staging, day: int, folder: Path) -> None:
    pieces, summaries = [], []
    for number, positions in enumerate(staging.positions_of(day)):
        pieces.append(staging.scratch / f"piece-{number}.parquet")
        positions.write_parquet(pieces[-1], compression="lz4")
        summaries.append(DaySummary.of(positions))
    DaySummary.joined(summaries).save(summary_file(folder, day))
    path = day_file(folder, day)
    path.parent.mkdir(exist_ok=True)
    if len(pieces) == 1:
        pieces[0].rename(path)
    else:
        pl.scan_parquet(pieces, glob=False).sink_parquet(path, compression="lz4")


def _sum_up_days(folder: Path) -> tuple[Coverage, TrackChecks, pl.DataFrame]:
    """The last is the extent of each ship's positions on each day."""
    coverage, checks = Coverage(), TrackChecks()
    extents, before = [], None
    for day in stored_days(folder):
        check_point()
        summary = DaySummary.load(summary_file(folder, day))
        coverage.extend(summary.seconds_heard + day * SECONDS_PER_DAY)
        checks.add(summary.jumps, summary.legs_by_percent)
        if before:
            over_midnight = pl.DataFrame(np.concatenate([before.last_fixes, summary.first_fixes]))
            checks.add(*check_legs(over_midnight.sort("mmsi", "time_s")))
        extents.append(summary.extents)
        before = summary
    return coverage, checks, pl.DataFrame(np.concatenate(extents))


def _bounds(extent: pl.DataFrame) -> tuple[float, float, float, float]:
    """Across 180°, west is greater than east (RFC 7946, 5.2)."""
    west, south, east, north, west_of_360, east_of_360 = extent.select(
        pl.min("west", "south"),
        pl.max("east", "north"),
        pl.min("west_of_360"),
        pl.max("east_of_360"),
    ).row(0)
    if east - west > 180 > east_of_360 - west_of_360:
        west, east = west_of_360, east_of_360 - 360
    return west, south, east, north


def _require_rows(
    files: Sequence[SourceFile], staging: Staging, rows_before: int, usable_before: int
) -> None:
    names, ledger = ", ".join(file.name for file in files), staging.ledger
    if ledger.rows_read == rows_before:
        raise InputError(f"{names} has an AIS header but no rows.")
    if not staging.parts or staging.usable_rows == usable_before:
        raise InputError(
            f"{names} has no usable AIS position. Rows left out: "
            f"{ledger.describe(list(ledger.rejected))}. {' '.join(ledger.all_warnings())}".rstrip()
        )


def _loss_warnings(ledger: Ledger) -> list[str]:
    faults = [reason for reason in ledger.rejected if reason not in _HARMLESS]
    if not faults:
        return []
    lost = sum(ledger.rejected[reason] for reason in faults)
    return [f"{lost:,} of {ledger.rows_read:,} rows could not be used: {ledger.describe(faults)}."]
