"""A result's table as a pandas data frame, with the columns that its CSV file has."""

from typing import TYPE_CHECKING

from services.contract.parts import Records

if TYPE_CHECKING:
    from pandas import DataFrame  # type: ignore[import-untyped, unused-ignore]


def data_frame(records: Records) -> "DataFrame":
    import pandas as pd

    if not records.rows:
        return pd.DataFrame(columns=records.columns_if_empty)
    columns = {}
    for name, column in pd.json_normalize(records.rows).items():
        if any(_is_interval(value) for value in column):
            for side, end in enumerate(("low", "high")):
                ends = [value[side] if _is_interval(value) else None for value in column]
                columns[f"{name}.{end}"] = pd.Series(ends, dtype=float)
        else:
            columns[name] = column
    return pd.DataFrame(columns)


def _is_interval(value: object) -> bool:
    return isinstance(value, list | tuple) and [type(end) for end in value] == [float, float]
