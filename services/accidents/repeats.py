"""One accident from the entries that tell of it: two states' reports, or a row for each ship."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from math import cos, hypot, radians

from models.stopping import check_point
from models.traffic.simulation.lanes import METRES_PER_DEG
from services.accidents.entries import Entry
from services.accidents.record import Accident, InvolvedShip
from services.accidents.terms import words_of

# Assumed. Two reports of one accident differ by a mile or two; two rows of one report do not.
_SAME_WATERS_M = 5_000.0
_SAME_SPOT_M = 200.0
_TELLING_FIRST = ("collision", "grounding", "contact", "other", "unknown")


def merge_repeats(entries: Sequence[Entry]) -> list[Accident]:
    merged: list[Entry] = []
    places: dict[Hashable, list[int]] = defaultdict(list)
    for entry in entries:
        check_point()
        earlier = (place for key in _keys(entry) for place in places[key])
        same = next((place for place in earlier if _is_repeat(merged[place], entry)), None)
        if same is None:
            for key in _keys(entry):
                places[key].append(len(merged))
            merged.append(entry)
        else:
            first = merged[same]
            accident = _joined(first.accident, entry.accident)
            merged[same] = Entry(accident, first.id, first.minute, first.type_text)
    return [entry.accident for entry in merged]


def _keys(entry: Entry) -> Iterator[Hashable]:
    """A year and a place alone never make two entries one."""
    accident = entry.accident
    for name, value in (("id", entry.id), ("day", accident.day), ("minute", entry.minute)):
        if value:
            yield name, value, accident.year


def _is_repeat(first: Entry, second: Entry) -> bool:
    a, b = first.accident, second.accident
    east_deg = ((a.lon - b.lon + 180) % 360 - 180) * cos(radians(a.lat))
    apart_m = METRES_PER_DEG * hypot(east_deg, a.lat - b.lat)
    if apart_m > _SAME_WATERS_M or (a.day and b.day and a.day != b.day):
        return False
    if first.id and first.id == second.id:
        return True
    is_same_minute = first.minute is not None and first.minute == second.minute
    if a.cause != b.cause or not (is_same_minute or (a.day and b.day)):
        return False
    known = [ship for ship in a.ships if _is_identified(ship)]
    others = [ship for ship in b.ships if _is_identified(ship)]
    new = [ship for ship in others if not any(_is_same_ship(ship, old) for old in known)]
    if len(known) + len(new) > (2 if a.cause in ("collision", "unknown") else 1):
        return False
    if len(new) < len(others):
        return True
    has_no_marks = not (first.minute and second.minute) and not (first.id and second.id)
    return apart_m <= _SAME_SPOT_M and (is_same_minute or has_no_marks)


def _is_identified(ship: InvolvedShip) -> bool:
    return bool(ship.name or ship.gross_tonnage)


def _is_same_ship(a: InvolvedShip, b: InvolvedShip) -> bool:
    """One state gives a ship's name and another its call sign, but both give its tonnage."""
    if a.gross_tonnage and a.gross_tonnage == b.gross_tonnage:
        return True
    names = {words_of((ship.name or "").partition(",")[0]) for ship in (a, b)}
    return len(names) == 1 and "" not in names


def _joined(a: Accident, b: Accident) -> Accident:
    ships = list(a.ships)
    for ship in b.ships:
        same = next((n for n, old in enumerate(a.ships) if _is_same_ship(ship, old)), None)
        if same is not None:
            particulars = ships[same].model_dump(exclude_defaults=True)
            ships[same] = ship.model_copy(update=particulars)
        elif _is_identified(ship) or len(ships) < 2 or ship not in ships:
            ships.append(ship)
    either = {
        name: max(stated) if (stated := {getattr(a, name), getattr(b, name)} - {None}) else None
        for name in ("day", "stated_oil_tanker", "in_port", "ship_at_rest", "in_ice", "pollution")
    }
    return a.model_copy(
        update=either
        | {
            "cause": min(a.cause, b.cause, key=_TELLING_FIRST.index),
            "ships": tuple(ships),
            "may_be_contact": a.may_be_contact and b.may_be_contact and len(ships) < 2,
        }
    )
