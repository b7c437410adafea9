"""Columns that are three estimates of one time, such as cutting_min, cutting_mode and cutting_max."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from agent.files.sheet.cells import GridRow, narrow
from agent.files.sheet.layout.table import Column
from agent.files.sheet.layout.units import split_unit, without_time_word
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import CORNERS, ESTIMATE_LETTERS, ESTIMATES, PLACES, squeeze

_GAP = re.compile(r"[\s_\-.,:/()\[\]]+|(?<=[a-z])(?=[A-Z])")
_UNSPACED = sorted((word for word in ESTIMATES if not word.isascii()), key=len, reverse=True)
_LETTERS = set("".join(ESTIMATE_LETTERS))
_Found = dict[Column, tuple[str, str]]
"""For each column, its name without the estimate, and the word for the estimate."""


def find_estimates(columns: Sequence[Column], rows: Sequence[GridRow]) -> None:
    """Give them their station's name and their `estimate`.

    A word such as "min" or "best" counts only beside a column with another estimate of the same name.
    """
    groups: dict[str, _Found] = defaultdict(dict)
    for column in columns:
        for name, word in _readings(column):
            groups[without_time_word(name)].setdefault(column, (name, word))
    for stem, found in sorted(groups.items(), key=lambda group: -len(group[1])):
        found = {column: reading for column, reading in found.items() if not column.estimate}
        corners = _corners(found) if not _are_places(found, rows) else {}
        for column, corner in corners.items():
            name, word = found[column]
            if word == squeeze(split_unit(column.title)[2]) and squeeze(column.name) == squeeze(name):
                column.unit = None  # "min" or "m" was the estimate
            column.name, unit, _ = split_unit(name) if column.unit is None else (name, None, "")
            column.unit, column.estimate = column.unit or unit, corner
        if sorted(corners.values()) == ["high", "low"]:
            for column in columns:
                if not column.estimate and stem and without_time_word(column.name) == stem:
                    column.estimate = "likely"
        if units := {column.unit for column in corners} - {None}:
            for column in corners:
                column.unit = column.unit or min(filter(None, units))


def _readings(column: Column) -> Iterator[tuple[str, str]]:
    """Each way to part the heading into a name and a word that could be an estimate."""
    if column.is_station and column.name == column.title and squeeze(column.title) not in CORNERS:
        return
    for text in dict.fromkeys((narrow(column.name), narrow(column.title))):
        parts = [(text[: gap.start()], text[gap.end() :]) for gap in _GAP.finditer(text)]
        parts = [("", text), *parts, *((name, word) for word, name in reversed(parts))]
        for word in _UNSPACED:
            if word in text:
                parts.append((text.replace(word, ""), word))
        for name, word in parts:
            if (word := squeeze(word)) in ESTIMATES or (name and word in _LETTERS):
                yield name + ")" * (name.count("(") > name.count(")")), word


def _are_places(found: _Found, rows: Sequence[GridRow]) -> bool:
    """Whether they are stations such as "upper deck" and "lower deck": three estimates would rise."""
    if not all(word in PLACES for _, word in found.values()):
        return False
    if all(squeeze(column.name).endswith(CORNERS) for column in found):
        return False
    ordered = sorted(found, key=lambda column: CORNERS.index(ESTIMATES[found[column][1]]))
    times = [[amount(row[column.index]) or 0 for column in ordered] for row in rows[:50]]
    return len(ordered) != 3 or any(each != sorted(each) for each in times)


def _corners(found: _Found) -> dict[Column, str]:
    spelt = {column: ESTIMATES[word] for column, (_, word) in found.items() if word in ESTIMATES}
    named = {column: word for column, (name, word) in found.items() if word in CORNERS and name}
    if len(set(spelt.values())) > 1:
        return spelt
    letters = "".join(word for _, word in found.values())
    return dict(zip(found, CORNERS, strict=True)) if letters in ESTIMATE_LETTERS else named
