"""The report's Gantt chart: a row for each station and buffer, and a bar for each block's most likely stay.

A long plan is folded into bands, like lines of text, so that most bars keep room for their ids.
"""

import math
from collections import Counter
from dataclasses import dataclass

from rich.cells import cell_len

from agent.report.axis import Scale
from agent.report.gantt_band import Band, band_of, line_heading, row_name
from agent.report.gantt_labels import LETTER_WIDTH, SMALL_TYPE, marks_of, room_for, shortened
from agent.report.gantt_stays import Place, Stay, places_of, stays_of
from agent.report.schedule import Schedule

WIDTH = 1120
_LEGEND_HEIGHT = 34
_AXIS_HEIGHT = 22
_BAND_GAP = 18
_FEWEST_BLOCKS_IN_A_BAND = 6
_LEGEND = ("work", "earlier", "blocked", "buffered", "urgent", "late")


@dataclass(frozen=True)
class Gantt:
    left: float
    right: float
    height: float
    bands: list[Band]
    legend: list[str]
    caption: str
    width: float = WIDTH


def gantt_of(schedule: Schedule) -> Gantt:
    places, stays = places_of(schedule), stays_of(schedule)
    names = [*(row_name(place, schedule) for place in places), *map(line_heading, schedule.lines)]
    left, right = 16 + LETTER_WIDTH * max(map(cell_len, names)), WIDTH - 14
    bands: list[Band] = []
    height: float = _LEGEND_HEIGHT
    for first, last in _spans(schedule, stays, right - left):
        shown: dict[Place, list[Stay]] = {place: [] for place in places}
        for stay in stays:
            if stay.start < last and stay.end > first:
                shown[stay.place].append(stay)
        if any(shown.values()) or not bands:
            bands.append(band_of(schedule, shown, Scale(first, last, left, right), height + _AXIS_HEIGHT))
            height += _AXIS_HEIGHT + bands[-1].height + _BAND_GAP
    return Gantt(left, right, height, bands, _legend(schedule, stays), _caption(schedule))


def _spans(schedule: Schedule, stays: list[Stay], width: float) -> list[tuple[float, float]]:
    """Equal spans of minutes: as few as leave most bars wide enough for their labels."""
    first = min((stay.start for stay in stays), default=0.0)
    last = max((stay.end for stay in stays), default=1.0)
    on_fullest_line = max(Counter(block.line for block in schedule.blocks).values(), default=0)
    most = on_fullest_line // _FEWEST_BLOCKS_IN_A_BAND
    count = max(1, min(most, math.ceil((last - first) * _pixels_a_minute(stays) / width)))
    span = (last - first) / count
    return [(first + span * number, first + span * (number + 1)) for number in range(count)]


def _pixels_a_minute(stays: list[Stay]) -> float:
    """Enough for the ids to fit on two bars in three, and up to half as much again for each to fit on one."""
    needs: dict[str, list[float]] = {}
    for stay in stays:
        if stay.block and stay.kind == "work":
            room = room_for(shortened(stay.block.id))
            needs.setdefault(stay.block.id, []).append(room / (stay.end - stay.start))
    if not needs:
        return 0.0
    ranked = sorted(need for block in needs.values() for need in block)
    for_most, for_all = ranked[len(ranked) * 2 // 3], max(map(min, needs.values()))
    return min(max(for_most, for_all * SMALL_TYPE), 1.5 * for_most)


def _legend(schedule: Schedule, stays: list[Stay]) -> list[str]:
    """The names of the marks that the chart uses."""
    shown: set[str] = {"work", *(stay.kind for stay in stays)}
    shown.update(mark for block in schedule.blocks for mark in marks_of(block))
    return [name for name in _LEGEND if name in shown]


def _caption(schedule: Schedule) -> str:
    if schedule.clock is None:
        return "Most likely times, in minutes"
    pauses = ", working time only" if schedule.clock.timebase.calendar else ""
    return f"Most likely times, {schedule.clock.zone}{pauses}"
