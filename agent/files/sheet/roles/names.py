"""What a heading says about its column."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from agent.files.sheet.layout.table import Column
from agent.files.sheet.layout.units import TIME_UNITS, without_time_word
from agent.files.sheet.vocabulary import (
    COMPANIONS,
    DUE_FIELDS,
    DUE_HINTS,
    ENDS,
    FIELD_HINTS,
    FIELDS,
    HULLS,
    IDS,
    LEADING,
    MEASURES,
    OTHER_COLUMNS,
    OWN_FIELDS,
    STATION_OR_OTHER,
    squeeze,
    words_of,
)

_IN_TIME_UNITS = ("a total", "a date or time of day")


def shape_of(text: str) -> str:
    """A1 and BK204 have one shape, and "H2471 Total" another."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "A", text))


def look_of(text: str) -> tuple[str, int]:
    return shape_of(text), len(text)


def what_name_says(column: Column) -> str | None:
    """What the column is, if its name shows that it is no station: "a weight", "a count" and so on."""
    if column.word in HULLS:
        return "a hull number"
    if column.word in STATION_OR_OTHER:
        return None
    if column.word in IDS:
        return "a number or code"
    meaning = OTHER_COLUMNS.get(column.word) or OTHER_COLUMNS.get(without_time_word(column.name))
    meaning = meaning or _meaning_of_ends(words_of(column.name)) or MEASURES.get(squeeze(column.group))
    return meaning if column.unit not in TIME_UNITS or meaning in _IN_TIME_UNITS else None


def _meaning_of_ends(words: tuple[str, ...]) -> str | None:
    if len(words) > 1 and words[-1].isdecimal() and words[-2] not in ("no", "nr", "number"):
        words = words[:-1]
    if not words:
        return None
    leading = LEADING.get(words[0]) or LEADING.get("".join(words[:2]))
    unspaced = (
        meaning for word, meaning in MEASURES.items() if not word.isascii() and words[-1].endswith(word)
    )
    return MEASURES.get(words[-1]) or leading or next(unspaced, None)


def is_headed_start(column: Column) -> bool:
    return MEASURES.get(column.word) == "a date or time of day"


def companion_of(column: Column, columns: Sequence[Column]) -> Column | None:
    """The column that this one only adds to, as "welding actual" does to "welding plan"."""
    words = words_of(column.name)
    if column.word in ENDS:  # alone, "finish" is a station
        return next((other for other in columns if is_headed_start(other) and not other.is_station), None)
    for ending in COMPANIONS | ENDS:
        is_last = words[-1:] == (ending,) or (not ending.isascii() and column.word.endswith(ending))
        if is_last and (stem := column.word.removesuffix(ending)):
            others = [other for other in columns if other is not column and other.word.startswith(stem)]
            if ending in ENDS:
                others = [other for other in others if what_name_says(other) == "a date or time of day"]
            return next((other for other in others if not other.word.endswith(ending)), None)
    return None


def near_miss(column: Column) -> str | None:
    """The field that the name may be a slip for."""

    def likeness(known: str) -> float:
        is_jumbled = sorted(known) == sorted(column.word)
        return 1.0 if is_jumbled else SequenceMatcher(None, known, column.word).ratio()

    nearest = max(sorted(OWN_FIELDS), key=likeness)
    if likeness(nearest) >= 0.8:
        return "due" if nearest == "due" else FIELDS[nearest]
    words = words_of(column.name)
    if DUE_HINTS.intersection(words):
        return " or ".join(DUE_FIELDS)
    for word, field in FIELDS.items():
        if len(word) > 1 and not word.isascii() and field in ("due_by", "urgent") and word in column.word:
            return field
    return next((FIELD_HINTS[word] for word in words if word in FIELD_HINTS), None)
