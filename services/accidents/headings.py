"""The headings under which accident tables hold each value. The first that is found is used."""

_SHIP_WORDS = ("ship", "vessel", "sh")
_OF_A_SHIP = {
    "name": ("name", ""),
    "category": ("category", "categ", "class", "craft type", "type l1", "category l1"),
    "type": ("type l3", "type l2", "category l2", "subtype", "type", "service"),
    "length_m": ("length m", "length", "loa", "length overall", "loa length"),
    "gross_tonnage": ("gt", "size gt", "gross tonnage", "gross tons", "gross ton", "grt"),
}


def _of_ship(number: int, words: tuple[str, ...]) -> tuple[str, ...]:
    """Such as Ship1_Name, "vessel type 2", "other ship type" and, of the first, "vessel type"."""
    marks = (str(number), "ab"[number - 1])
    before = ("first", "own", "struck", "") if number == 1 else ("second", "other", "striking")
    forms = [
        form
        for word in words
        for ship in _SHIP_WORDS
        for form in (
            *(f"{ship}{mark} {word}" for mark in marks),
            *(f"{ship} {word} {mark}" for mark in marks),
            *(f"{first} {ship} {word}" for first in before),
            *([f"{word} {number}", f"{word} of {ship} {number}"] if word else []),
            *([f"{word} of {ship}"] if word and number == 1 else []),
        )
    ]
    return tuple(dict.fromkeys(forms))


def _of_axis(hemisphere: str, *names: str) -> dict[str, tuple[str, ...]]:
    short, whole, *_ = names
    endings = ("", "dd", "decimal", "decimal degrees", "wgs84", "deg", "degrees")
    plain = [f"{name} {ending}".strip() for ending in endings for name in names]
    return {
        short: (*plain, *(f"{word} {whole}" for word in ("position", "occurrence", "accident"))),
        f"{short}_minutes": tuple(
            f"{name} {unit}" for name in names for unit in ("min", "minutes")
        ),
        f"{short}_seconds": tuple(
            f"{name} {unit}" for name in names for unit in ("sec", "seconds")
        ),
        f"{short}_hemisphere": (
            hemisphere,
            *(
                f"{name} {word}"
                for name in names
                for word in (hemisphere, "hemisphere", "hem", "dir")
            ),
        ),
    }


def _of_event(*words: str) -> tuple[str, ...]:
    events = ("accident", "occurrence", "casualty", "incident", "event", "acc")
    return tuple(
        form
        for word in words
        for event in events
        for form in (f"{event} {word}", f"{word} of {event}")
    )


ACCIDENT_COLUMNS: dict[str, tuple[str, ...]] = {
    "id": (*_of_event("id", "number", "no"), "unique id", "activity id", "case id", "id"),
    "date": (
        *("date", *_of_event("date"), "local date", "local date main event", "date utc"),
        *("date time", "date and time", "start dt", "timestamp", "time utc", "datum", "fecha"),
    ),
    "year": ("year", *_of_event("year"), "calendar year"),
    "month": ("month",),
    "day": ("day",),
    "time": ("time", *_of_event("time"), "local time"),
    **_of_axis("n/s", "lat", "latitude"),
    **_of_axis("e/w", "lon", "longitude", "long", "lng"),
    "position": ("position", "coordinates", "lat/lon", "lat/long"),
    "type": (
        *("casualty event", "main event l2", "main event", "main event l1", "initial event type"),
        *("occurrence with ship(s)", *_of_event("type", "category", "kind", "nature")),
        *("type", "event", "accident", "kind", "category", "cause"),
    ),
    "collided_with": ("collided with", "colli type", "collision type", "main event l3"),
    "description": ("description", "acc detail", "short description", "details", "remarks"),
    "location": ("location type", "sea area of occurrence", *_of_event("location"), "location"),
    "in_port": ("in port",),
    "ice": ("ice", "in ice", "ice conditions", "ice condit"),
    "pollution": ("pollution", "oil spill", "spill"),
    "tanker": ("tanker", "oil tanker", "tanker involved", "oil tanker involved"),
    "ship_types": ("ship types", "vessel types", "types of ships", "ships", "vessels"),
    **{
        f"ship{number}_{value}": _of_ship(number, words)
        for number in (1, 2)
        for value, words in _OF_A_SHIP.items()
    },
}
ACCIDENT_COLUMNS["ship1_name"] += ("name",)
ACCIDENT_COLUMNS["ship1_length_m"] += ("length m", "length", "loa", "length overall")
ACCIDENT_COLUMNS["ship1_gross_tonnage"] += ("gt", "gross tonnage", "gross ton", "gross tons")
