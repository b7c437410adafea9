"""Columns that follow from others: sums, averages, and estimates under unknown names."""

import re
from collections import defaultdict

import numpy as np

from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import listed
from agent.files.sheet.remarks import Remarks, flag
from agent.files.sheet.roles.impostors.verdict import Sizes, Verdict, in_series
from agent.files.sheet.roles.roles import Station
from agent.files.sheet.vocabulary import words_of

_MOST_NEIGHBOURS = 6
_ROWS_COMPARED = 300
_ROWS_TO_BE_SURE = {"sum": 3, "running total": 3, "average": 4, "largest": 8}


def by_other_columns(station: Station, sizes: dict[Station, Sizes]) -> Verdict | None:
    """A sum or an average of all the others, or the sum of some neighbours."""
    stations, own = list(sizes), sizes[station][:_ROWS_COMPARED]
    place = stations.index(station)
    others = stations[:place] + stations[place + 1 :]
    left = [stations[max(0, place - count) : place] for count in range(2, _MOST_NEIGHBOURS + 1)]
    right = [stations[place + 1 : place + 1 + count] for count in range(2, _MOST_NEIGHBOURS + 1)]
    for run in (others, *left, *right):
        parts = np.array([sizes[each][:_ROWS_COMPARED] for each in run if sizes[each].any()])
        if len(parts) < 2 or (parts == own).all(axis=1).any():
            continue
        if what := _relation(own, parts, len(run) if run is others else None):
            whose = "the other stations" if run is others else listed([each.likely for each in run])
            # One row can be a sum by chance, and many different ones cannot.
            rows = np.unique(parts, axis=1).shape[1]
            needed = _ROWS_TO_BE_SURE[what] if run is others else 4
            needed *= 2 if in_series(station, stations) else 1
            is_process = sounds_like_station(station.name)
            if rows >= needed and own.min() < own.max() and not is_process:
                return Verdict("leave out", f"is the {what} of {whose}")
            is_notable = rows > 1 or (run is others and not is_process)
            return Verdict("note", f"is the {what} of {whose}") if is_notable else None
    return None


def _relation(own: Sizes, parts: Sizes, all_others: int | None) -> str | None:
    """`all_others` is how many columns the parts are, if that is all of them. Rounding is allowed for."""
    total = parts.sum(axis=0)
    candidates = [("sum", total, 0.006)]
    if all_others:
        candidates += [
            ("sum", total / 60, 0.051),
            ("sum", total * 60, 0.51),
            ("average", total / all_others, 0.051),
            ("running total", np.cumsum(total), 0.006),
            ("largest", parts.max(axis=0), 0.006),
        ]
    return next((what for what, sizes, gap in candidates if np.abs(own - sizes).max() <= gap), None)


def _triples(stations: list[Station]) -> list[list[Station]]:
    """Those whose names differ only in the last word, or else only in the first.

    Plate, butt and web welding are three stations, so first words count only if several names share them.
    """
    by_start: dict[tuple[str, ...], list[Station]] = defaultdict(list)
    by_end: dict[tuple[str, ...], list[Station]] = defaultdict(list)
    for station in stations:
        words = words_of(re.sub(r"(?<=\D)(?=\d+$)", " ", station.name))
        if len(words) > 1:
            by_start[words[:-1]].append(station)
            by_end[words[1:]].append(station)
    triples = [group for group in by_end.values() if len(group) == 3]
    first_words = {tuple(words_of(each.name)[0] for each in group) for group in triples}
    if len(triples) > 1 and len(first_words) == 1:
        return triples
    return [group for group in by_start.values() if len(group) == 3]


def refuse_unnamed_estimates(sizes: dict[Station, Sizes], remarks: Remarks) -> None:
    """Three columns of one name that rise in every row are estimates, under words that are not known here."""
    triples = _triples([each for each in sizes if not each.likely.estimate and not each.likely.is_station])
    rising = [
        (low, mid, high)
        for low, mid, high in triples
        if (np.diff([sizes[low], sizes[mid], sizes[high]], axis=0) >= 0).all()
    ]
    if rising and len(rising) == len(triples) and len(rising) * len(sizes[rising[0][0]]) >= 4:
        columns = [station.likely for station in rising[0]]
        everything = flag("keep", *(station.likely.handle for group in rising for station in group))
        remarks.faults.append(
            f"{listed(columns)} rise in every row, like three estimates of one time. If they are, end their "
            f"names in _low, _likely and _high. If they are stations, give {everything}"
        )
