"""The words of planners' sheets. They are listed and explained in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from importlib.resources import files

_DATA = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
_WORD = re.compile(r"""[^\s_\-.,:;/\\*?'"()\[\]{}【】]+""")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")


@lru_cache(maxsize=16_384)
def words_of(text: str) -> tuple[str, ...]:
    """The words in lower case, so that Due By, due_by and DueBy are all ("due", "by")."""
    return tuple(_WORD.findall(_HUMP.sub(" ", unicodedata.normalize("NFKC", text)).casefold()))


def squeeze(text: str) -> str:
    """The form in which names are compared: without case, spacing or punctuation."""
    return "".join(words_of(text))


def _in_order(words: str) -> tuple[str, ...]:
    return tuple(filter(None, map(squeeze, words.split(","))))


def _set(name: str) -> frozenset[str]:
    return frozenset(_in_order(_DATA[name]))


def _meanings(name: str) -> dict[str, str]:
    return {word: meaning for meaning, words in _DATA[name].items() for word in _in_order(words)}


PLAIN_IDS = _in_order(_DATA["plain_ids"])
IDS = PLAIN_IDS + _in_order(_DATA["other_ids"])
HULLS, PARTS = _set("hulls"), _set("parts")

DUE_FIELDS = ("due_earliest", "due_from", "due_by", "due_latest")
MOMENT_FIELDS = (*DUE_FIELDS, "release")
FIELDS, OWN_FIELDS, STATION_OR_DATE = _meanings("fields"), _set("own_fields"), _set("station_or_date")
FIELD_HINTS, DUE_HINTS, DATE_HINTS = _meanings("field_hints"), _set("due_hints"), _set("date_hints")
RULES, LOOSE_RULES = _meanings("rules"), _meanings("loose_rules")
LINE_WORDS, ANY_LINE, NO_BLOCK = _set("line_words"), _set("any_line"), _set("no_block")
SAVED_LAYOUT = ("all_lines", "buffers", "spacing")
NOTES, STATUS, CLOSED = _set("notes"), _set("status"), _set("closed")

MEASURES, LEADING = _meanings("measures"), _meanings("leading")
OTHER_COLUMNS = MEASURES | _meanings("other_columns")
COMPANIONS, ENDS = _set("companions"), _set("ends")
STATION_OR_OTHER = _set("station_or_other")
STATION_FACTS = _set("station_facts")
SUMS, AVERAGES, STATISTICS = _set("sums"), _set("averages"), _set("statistics")

UNITS, BRACKETED_UNITS, PIECES = _meanings("units"), _set("bracketed_units"), _set("pieces")
TIMES = tuple(sorted(_set("times"), key=lambda word: (-len(word), word)))

CORNERS = ("low", "likely", "high")
ESTIMATES, PLACES = _meanings("estimates"), _set("places")
ESTIMATE_LETTERS = ("omp", "amb", "lmh", "lmu")

OPERATIONS, OPERATION_NUMBERS = _in_order(_DATA["operations"]), _set("operation_numbers")
PROCESSES = _in_order(_DATA["processes"])

YES, NO = _set("yes"), _set("no")
NOTHING = frozenset(word.strip() for word in _DATA["nothing"].split(","))
