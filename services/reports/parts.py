"""The parts of a result that are maps or tables, read from the result's JSON."""

from typing import Any

from services.contract.analysis import Result
from services.contract.parts import is_map, records_of
from services.tables.writing import csv_text

__all__ = ["as_csv", "is_map"]


def as_csv(result_type: type[Result], name: str, part: Any) -> str | None:
    """The field `name` as CSV, if it is a GeoJSON feature collection, a list of records or a
    breakdown by key, such as by season.
    """
    field = None if name in Result.model_fields else result_type.model_fields.get(name)
    records = records_of(field and field.annotation, part)
    return csv_text(records.rows, records.columns_if_empty) if records else None
