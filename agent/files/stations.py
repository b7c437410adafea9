"""Matching a file's stations with the line's, by name where the names are known."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from agent.errors import InputError
from agent.files.account import some_of
from agent.files.sheet.cells import quoted
from agent.files.sheet.layout.units import split_unit, without_time_word
from agent.files.sheet.remarks import flag
from agent.files.sheet.vocabulary import squeeze, words_of
from agent.files.work import Work

_Item = TypeVar("_Item")


def in_line_order(work: Work, line: Sequence[str]) -> Work:
    """A sheet that has just the line's stations takes the line's order. Any other keeps its own."""
    places = _places(work.stations, line)
    strangers = [name for name, place in zip(work.stations, places, strict=True) if place is None]
    if not line or len(work.stations) - len(strangers) < len(line):
        return work
    if strangers:
        names = ", ".join(map(quoted, strangers))
        return work.noting(f"read as a station, although the line's settings do not name it: {names}")
    return _reordered(work, places)


def fit_to_line(work: Work, line: Sequence[str]) -> Work:
    """The work with its times in the line's order. Raises InputError if it is not clear which is which.

    Names that the line does not know go by position, so long as no known name contradicts that.
    """
    names, places = work.stations, _places(work.stations, line)
    if not names:
        return work
    unknown = [name for name, place in zip(names, places, strict=True) if place is None]
    missing = [name for number, name in enumerate(line) if number not in places]
    if not unknown and not missing:
        return _reordered(work, places)
    hints = [
        _resembled(name, line) if place is None else place for name, place in zip(names, places, strict=True)
    ]
    if len(names) != len(line) or any(hint not in (None, number) for number, hint in enumerate(hints)):
        raise InputError(_mismatch(work, line, unknown, missing))
    pairs = ", ".join(
        f"{quoted(name)} as {quoted(station)}" for name, station in zip(unknown, missing, strict=True)
    )
    return work.noting(f"the line does not know these names, so they go by position: {pairs}")


def _places(names: Sequence[str], line: Sequence[str]) -> list[int | None]:
    """Where on the line each name is. The strictest spelling counts, and no station counts twice."""
    places: list[int | None] = [None] * len(names)
    for spell in (str, squeeze, lambda name: without_time_word(split_unit(name)[0])):
        free = {spell(station): number for number, station in enumerate(line) if number not in places}
        for index, name in enumerate(names):
            if places[index] is None:
                places[index] = free.pop(spell(name), None)
    return places


def _resembled(name: str, line: Sequence[str]) -> int | None:
    """The one station whose name is part of this one, or the other way round: "Plate cutting" and cutting.

    A name that only begins the other is part of it too, as weld is of welding.
    """
    words = set(words_of(name))
    alike = [
        number
        for number, station in enumerate(line)
        if words
        and (words >= set(words_of(station)) or (words < set(words_of(station)) and not name.isdecimal()))
    ] or [number for number, station in enumerate(line) if _is_short_for(name, station)]
    return alike[0] if len(alike) == 1 else None


def _is_short_for(one: str, other: str) -> bool:
    short, long = sorted((without_time_word(one), without_time_word(other)), key=len)
    return len(short) > 2 and long.isalpha() and long.startswith(short)


def _reordered(work: Work, places: Sequence[int | None]) -> Work:
    order = sorted(range(len(places)), key=lambda index: places[index] or 0)
    if order == sorted(order):
        return work

    def arranged(items: Sequence[_Item]) -> tuple[_Item, ...]:
        return tuple(items[index] for index in order) if len(items) == len(order) else tuple(items)

    return replace(
        work,
        items=tuple(
            replace(each, block=replace(each.block, times=arranged(each.block.times))) for each in work.items
        ),
        stations=arranged(work.stations),
        account=replace(work.account, stations=arranged(work.account.stations)),
    ).noting("the stations are taken in the order of the line's settings, not the sheet's")


def _mismatch(work: Work, line: Sequence[str], unknown: list[str], missing: list[str]) -> str:
    def named(names: Sequence[str]) -> str:
        return some_of(list(map(quoted, names)), most=20)

    facts = [f"its stations do not fit the line, which has {named(line)}"]
    facts += [f"Unknown: {named(unknown)}"] * bool(unknown) + [f"Missing: {named(missing)}"] * bool(missing)
    if work.account.layout is None:
        return ". ".join([*facts, 'Correct its "stations"'])
    pairs = {name: line[hint] for name in unknown if (hint := _resembled(name, line)) is not None}
    pairs = {name: station for name, station in pairs.items() if station in missing}
    spare, lacking = (
        [name for name in unknown if name not in pairs],
        [each for each in missing if each not in pairs.values()],
    )
    if len(spare) == len(lacking):
        pairs, spare, lacking = pairs | dict(zip(spare, lacking, strict=True)), [], []
    advice = [flag("map", f"{name}={station}") for name, station in pairs.items()]
    advice += [flag("ignore", name) for name in spare if not lacking]
    condition = "If that is what the names mean" if pairs else "To send only the line's stations"
    facts += [f"{condition}, give {' '.join(advice)}"] * bool(advice)
    if spare and lacking:
        facts.append("Pair the names up with --map NAME=STATION, and leave out the rest with --ignore")
    if len(lacking) > len(spare):
        facts += map(str, (each for each in work.account.left_out if each.place.startswith("column ")))
        part = "column" if work.account.layout == "blocks" else "row"
        facts.append(f"Add a {part} for each missing station, with 0 where it has no work")
    return ". ".join(fact[0].upper() + fact[1:] if place else fact for place, fact in enumerate(facts))
