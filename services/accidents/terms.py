"""What the words in an accident table mean."""

import re
import unicodedata
from functools import lru_cache

from models.ships.kinds import TANKERS, ShipKind
from services.accidents.record import Cause
from services.ships.type_names import kind_of

_UNSTATED = (
    r"|n ?i|n a|null|na(na)?|unknown|unspecified|no (information|data)"
    r"|not (stated|known|specified|available|authori[sz]ed)"
)
# The first pattern that fits decides. Accents are taken off first.
_CAUSES: dict[Cause, str] = {
    "other": r"near (miss|collision|grounding)|close quarters|(risk of|avoid\w*|no) colli",
    "collision": r"[ck]oll?is|colli[dz]|abordaj|abordage|abalro|aanvaring|yhteentorma|kolizja"
    r"|zusammensto|sammenstø|ship (to )?ship$",
    "grounding": r"ground|strand|grund|grunnst|karille|echou|varad|encall|incagli",
    "contact": r"[ck]onta[ck]t|allision|anfahrung",
}
_OTHER_CAUSES = (
    r"other|fire|explos|machin|macihn|engine|technical|failure|fault|damm?age|pollut|spill|sunk"
    r"|sink|capsiz|list|tilt|flood|founder|loss of|life saving|equipment|person|injur|overboard"
    r"|occupational|missing|weather|discharge|adrift|abandon|fouling"
)
_SHIP = r"\b(vessels?|ships?|tankers?|boats?|ferry|barge|tug|yacht|trawler|craft)\b"
_OBJECT = (
    r"object|pier|quay|jetty|berth|bridge|breakwater|buoy|beacon|dock|sluice|\block\b|dolphin"
    r"|platform|turbine|wreck|shore|slope|\bice\b|iceberg|whale|^contact$"
)
_AT_REST = r"not under ?way|\bmoored|\bberthed|at anchor|\banchored|(vessels?|ships?) a(lon| )gs"
_PORT = r"\b(port|harbou?r|berth|quay|dock|lock|marina|shipyard|repair yard|terminal)\b"
_SEA = (
    r"approach|outside|\boff\b|\bsea\b(?! port)|coastal|offshore|strait|fairway|archipelago"
    r"|\b(eez|near|\d*(nm|km)|miles?|(north|south|east|west|[nsew]{1,3}) of)\b"
)
_BOAT = (
    r"fish|trawler|netter|pleasure|leisure|recreation|yacht|sail|launch|small craft|dinghy"
    r"|(motor|speed|rowing) ?boat|^boat$|kayak"
)
# Names that accident records use, and AIS files and registers do not.
_RESPELLINGS = {
    r"\bbunker(ing)?\b|liquid cargo|barge liquid|\boiler\b": r"\g<0> tanker",
    r"ice ?b\w+ker|work(ing)? ?(ship|vessel|boat)|oil recovery|coast guard|\bahts\b": "service",
    r"refrigerat\w*|coaster|rorocargo": "cargo",
}


@lru_cache(maxsize=4096)
def words_of(text: str | None) -> str:
    """In lower case, without accents or punctuation. Empty where the cell states nothing."""
    letters = unicodedata.normalize("NFKD", text or "").casefold()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.sub(r"[\W_]+", " ", bare).strip()
    return "" if re.fullmatch(_UNSTATED, words) else words


def cause_of(accident_type: str | None, collided_with: str | None) -> Cause:
    """Records file contacts as collisions and the reverse, so what was hit decides."""
    words = words_of(accident_type)
    cause = next((cause for cause, form in _CAUSES.items() if re.search(form, words)), None)
    if cause is None:
        return "other" if re.search(_OTHER_CAUSES, words) else "unknown"
    if cause in ("collision", "contact"):
        # "Collision with buoy" and "collision, fixed object", but not "collision in ice".
        named = re.split(r" (?:in|at|near|off|under|by) ", words)[0]
        for what in (words_of(collided_with), named.partition(" with ")[2], named):
            if re.search(_SHIP, re.sub(r"^(ship|vessel) ", "", what) if what == named else what):
                return "collision"
            if re.search(_OBJECT, what):
                return "contact"
    return cause


def names_a_ship(text: str | None) -> bool:
    return re.search(_SHIP, words_of(text)) is not None


def names_ship_and_object(text: str | None) -> bool:
    return names_a_ship(text) and re.search(rf"and (an? )?({_OBJECT})", words_of(text)) is not None


def tells_of_ship_at_rest(text: str | None) -> bool:
    return re.search(_AT_REST, words_of(text)) is not None


def is_port(location: str | None) -> bool | None:
    """A port's approach is open water."""
    words = words_of(location)
    if re.search(_SEA, words):
        return False
    return True if re.search(_PORT, words) else None


def yes_or_no(text: str | None) -> bool | None:
    words = words_of(text)
    if re.fullmatch(r"yes\b.*|y|true|1( 0)?|x|ja|oui|si|kylla", words):
        return True
    return False if re.fullmatch(r"no\b.*|n|false|0( 0)?|nein|nej|nei|non|ei", words) else None


@lru_cache(maxsize=4096)
def ship_kind(category: str | None, ship_type: str | None) -> ShipKind:
    """The type is the finer of the two, and wins unless it would hide a tanker."""
    broad, fine = _kind(category), _kind(ship_type)
    if broad in TANKERS and fine not in TANKERS:
        return kind_of(f"{words_of(ship_type)} {words_of(category)} tanker") or broad
    return broad if fine == ShipKind.UNKNOWN else fine


def is_boat(*type_names: str | None) -> bool:
    return any(re.search(_BOAT, words_of(name)) for name in type_names)


def _kind(name: str | None) -> ShipKind:
    words = words_of(name)
    if re.fullmatch(r"\d+( 0)?", words):
        return kind_of(name or "") or ShipKind.UNKNOWN
    for pattern, replacement in _RESPELLINGS.items():
        words = re.sub(pattern, replacement, words)
    return kind_of(words) or (ShipKind.OTHER if is_boat(name) else ShipKind.UNKNOWN)
