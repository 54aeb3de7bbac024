"""Which column holds a value, and in which unit: by its heading, or as the user says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import polars as pl

from models.errors import InputError
from models.units import M_S_PER_KN
from services.files.sources import ImportOptions
from services.tables.table import Table, column_key

# How many of each make a knot or a metre, and how headings spell it.
_SPEED_UNITS = {
    "kn": (1.0, ("kn", "knots", "knot", "kt", "kts")),
    "0.1kn": (10.0, ("knots x10", "kn x10", "x10", "0.1 kn", "1/10 kn")),
    "m/s": (M_S_PER_KN, ("m/s", "mps")),
    "km/h": (M_S_PER_KN * 3.6, ("km/h", "kph", "kmph")),
}
_LENGTH_UNITS = {
    "m": (1.0, ("m", "metres", "meters")),
    "0.1m": (10.0, ("meters x10", "metres x10", "m x10", "x10", "dm", "0.1 m", "1/10 m")),
    "ft": (1 / 0.3048, ("ft", "feet")),
}
_UNITS = {"speed_unit": _SPEED_UNITS, "length_unit": _LENGTH_UNITS, "draught_unit": _LENGTH_UNITS}
_LENGTHS = ("length_m", "breadth_m", "depth_m", "bow_m", "stern_m", "port_m", "starboard_m")
UNIT_OPTIONS = {
    "speed_kn": "speed_unit",
    **dict.fromkeys(_LENGTHS, "length_unit"),
    **dict.fromkeys(("draught_m", "design_draught_m"), "draught_unit"),
}

# Assumed. Fewer impossible values than this are taken for slips, not for another unit.
_SUSPECT_SHARE = 0.1
_SUSPECT_VALUES = 3


@dataclass(frozen=True)
class Column:
    place: int
    heading: str
    unit: str | None = None  # as stated by the heading or the user

    def convert(self, field: str, numbers: pl.Series) -> pl.Series:
        """`numbers` in the unit that `field` is named after."""
        per_unit = _UNITS[UNIT_OPTIONS[field]][self.unit][0] if self.unit else 1
        return numbers if per_unit == 1 else (numbers / per_unit).round(6)

    def require_usual_unit(self, field: str, numbers: pl.Series, most: float, file: str) -> None:
        """Stop where no unit is stated and the values rule out the usual one."""
        if self.unit or field not in UNIT_OPTIONS:
            return
        beyond = numbers.filter(numbers > most)
        if beyond.n_unique() < _SUSPECT_VALUES:
            return
        if len(beyond) > _SUSPECT_SHARE * len(numbers.filter(numbers > 0)):
            option = UNIT_OPTIONS[field]
            usual, *others = _UNITS[option]
            raise InputError(
                f"Column {self.heading} of {file} has many values such as {beyond[0]:g}, too large "
                f"to be in {usual}. State its unit ({', '.join([usual, *others])}) with the import "
                f"option {option}, or in the heading, as in '{self.heading} ({others[-1]})'.",
                field=option,
            )


def find_columns(
    table: Table, names: Mapping[str, Sequence[str]], options: ImportOptions
) -> dict[str, Column]:
    """The column of each field: the one that the user names, else the first of its `names`."""
    given = {_field_named(value, names): heading for value, heading in options.headings().items()}
    chosen = {field: table.find([heading]) for field, heading in given.items()}
    places = {key: place for place, key in reversed(list(enumerate(table.keys)))}
    columns = {}
    for field, headings in names.items():
        option = UNIT_OPTIONS.get(field)
        units = _units_by_key(tuple(headings), option)
        place = chosen.get(field)
        if place is None:
            place = next((places[key] for key in units if key in places), None)
            if place is None or place in chosen.values():
                continue
        heading = table.headings[place]
        unit = units.get(column_key(heading)) or _unit_ending(heading, option)
        columns[field] = Column(place, heading, unit or (option and getattr(options, option)))
    return columns


def with_units_row(columns: Mapping[str, Column], cells: pl.DataFrame) -> dict[str, Column]:
    """The columns with the units that a row under the headings states, if there is one."""
    stated = dict(columns)
    for field in columns.keys() & UNIT_OPTIONS.keys():
        first = cells[field].first()
        units = _units_by_key(("",), UNIT_OPTIONS[field])
        if isinstance(first, str) and (unit := units.get(column_key(first))):
            stated[field] = replace(columns[field], unit=unit)
    return stated


def unmatched_headings(table: Table, options: ImportOptions) -> list[str]:
    """Warnings, not errors, since the other files of a dataset may have them."""
    return [
        f"{table.file.name} has no column {heading!r}, which the import option columns names."
        for heading in options.headings().values()
        if table.find([heading]) is None
    ]


@cache
def _units_by_key(headings: tuple[str, ...], option: str | None) -> dict[str, str | None]:
    """Each heading with each unit after it, and with none."""
    units = _UNITS[option] if option else {}
    endings = [*((word, unit) for unit, (_, words) in units.items() for word in words), ("", None)]
    return {column_key(heading + word): unit for heading in headings for word, unit in endings}


def _unit_ending(heading: str, option: str | None) -> str | None:
    """The unit in the last words of a heading, as in "Fahrt (km/h)"."""
    words = re.findall(r"[^\W_]+", heading)
    endings = (column_key("".join(words[start:])) for start in range(1, len(words))[-4:])
    units = _units_by_key(("",), option)
    return next((units[ending] for ending in endings if ending in units), None)


def _field_named(value: str, fields: Mapping[str, Sequence[str]]) -> str:
    for field, headings in fields.items():
        if column_key(value) in map(column_key, (field, *headings)):
            return field
    raise InputError(
        f"The import option columns names {value!r}, which is none of {', '.join(fields)}.",
        field="columns",
    )
