"""The geometry of the Gantt chart: a row for each station, and a bar for each block's most likely stay.

A long plan is folded into bands, like lines of text, so that every bar keeps room for its id.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from agent.report import wording
from agent.report.axis import Scale, Tick
from agent.report.gantt_marks import GANTT_MARKS, BarKind
from agent.report.schedule import Schedule, ScheduledBlock
from agent.text import printable

WIDTH = 1120
ROW_HEIGHT = 24
_LEGEND_HEIGHT = 34
_AXIS_HEIGHT = 22
_BAND_GAP = 18
_LETTER_WIDTH = 6.6
_LONGEST_LABEL = 24
_FEWEST_BLOCKS_IN_A_BAND = 6
_SMALL_TYPE = 9 / 11
_SHADES = 3
_LEGEND = ("work", "earlier", "blocked", "urgent", "late")
_SYMBOLS = {mark.symbol for mark in GANTT_MARKS.values()}


class _Stay(NamedTuple):
    """Minutes in which a station is taken."""

    station: int
    start: float
    end: float
    kind: BarKind
    block: ScheduledBlock | None


class BarShape(NamedTuple):
    """A bar as it is drawn, in pixels. `style` holds its CSS classes."""

    x: float
    y: float
    width: float
    style: str
    hint: str
    late: bool


class Label(NamedTuple):
    x: float
    y: float
    text: str
    small: bool


class Band(NamedTuple):
    top: float
    ticks: list[Tick]
    bars: list[BarShape]
    labels: list[Label]


@dataclass(frozen=True)
class Gantt:
    left: float
    right: float
    height: float
    stations: list[str]
    bands: list[Band]
    legend: list[str]
    caption: str
    width: float = WIDTH
    row_height: float = ROW_HEIGHT


def gantt_of(schedule: Schedule) -> Gantt:
    stations = [_shortened(name) for name in schedule.stations]
    left, right = 16 + _LETTER_WIDTH * max(map(cell_len, stations)), WIDTH - 14
    stays = [stay for stay in _stays(schedule) if stay.end - stay.start > 1e-6]
    band_height = _AXIS_HEIGHT + ROW_HEIGHT * len(stations) + _BAND_GAP
    bands: list[Band] = []
    for first, last in _spans(schedule, stays, right - left):
        scale = Scale(first, last, left, right)
        shown = [stay for stay in stays if stay.start < last and stay.end > first]
        if shown or not bands:
            top = _LEGEND_HEIGHT + _AXIS_HEIGHT + band_height * len(bands)
            bars = [_bar(stay, scale, schedule) for stay in shown]
            labels = [label for stay in shown if (label := _label(stay, scale))]
            bands.append(Band(top, scale.time_ticks(schedule.clock), bars, labels))
    return Gantt(
        left=left,
        right=right,
        height=_LEGEND_HEIGHT + band_height * len(bands),
        stations=stations,
        bands=bands,
        legend=_legend(schedule, stays),
        caption=_caption(schedule),
    )


def _stays(schedule: Schedule) -> Iterator[_Stay]:
    opening = schedule.free_at[0].likely
    for station, free_at in enumerate(schedule.free_at):
        yield _Stay(station, opening, free_at.likely, "earlier", None)
    for block in schedule.blocks:
        leaves = (*block.starts[1:], block.completion)
        for station, (start, time, leave) in enumerate(zip(block.starts, block.times, leaves, strict=True)):
            finish = start.likely + time.likely
            yield _Stay(station, start.likely, finish, "work", block)
            yield _Stay(station, finish, leave.likely, "blocked", block)


def _spans(schedule: Schedule, stays: list[_Stay], width: float) -> list[tuple[float, float]]:
    """Equal spans of minutes: as few as leave most bars wide enough for their labels."""
    first = min((stay.start for stay in stays), default=0.0)
    last = max((stay.end for stay in stays), default=1.0)
    most = len(schedule.blocks) // _FEWEST_BLOCKS_IN_A_BAND
    count = max(1, min(most, math.ceil((last - first) * _pixels_a_minute(stays) / width)))
    span = (last - first) / count
    return [(first + span * number, first + span * (number + 1)) for number in range(count)]


def _pixels_a_minute(stays: list[_Stay]) -> float:
    """Enough to label two bars in three, and up to half as much again to label every block somewhere."""
    needs: dict[str, list[float]] = {}
    for stay in stays:
        if stay.block and stay.kind == "work":
            room = _room_for(_shortened(stay.block.id))
            needs.setdefault(stay.block.id, []).append(room / (stay.end - stay.start))
    if not needs:
        return 0.0
    ranked = sorted(need for block in needs.values() for need in block)
    for_most, for_all = ranked[len(ranked) * 2 // 3], max(map(min, needs.values()))
    return min(max(for_most, for_all * _SMALL_TYPE), 1.5 * for_most)


def _bar(stay: _Stay, scale: Scale, schedule: Schedule) -> BarShape:
    x = scale.clamped(stay.start)
    width = max(0.5, round(scale.clamped(stay.end) - x, 1))
    late = bool(stay.block and stay.block.late_by and stay.kind == "work")
    return BarShape(x, stay.station * ROW_HEIGHT, width, _style(stay), _hint(stay, schedule), late)


def _style(stay: _Stay) -> str:
    if stay.block is None or stay.kind != "work":
        return stay.kind
    return "urgent" if stay.block.urgent else f"work shade{stay.block.position % _SHADES}"


def _marks_of(block: ScheduledBlock) -> list[str]:
    return [name for name, applies in (("urgent", block.urgent), ("late", block.late_by)) if applies]


def _label(stay: _Stay, scale: Scale) -> Label | None:
    """The fullest label that fits on the bar. Where none does, the bars above and below name the block."""
    if stay.block is None or stay.kind == "blocked":
        return None
    start, end = scale.clamped(stay.start), scale.clamped(stay.end)
    name = _shortened(stay.block.id)
    symbols = "".join(GANTT_MARKS[mark].symbol for mark in _marks_of(stay.block))
    for text in filter(None, (symbols + name, name, symbols)):
        if _room_for(text) * _SMALL_TYPE <= end - start:
            small = _room_for(text) > end - start
            return Label(round((start + end) / 2, 1), stay.station * ROW_HEIGHT, text, small)
    return None


def _shortened(text: str) -> str:
    text = printable(text)
    return text if cell_len(text) <= _LONGEST_LABEL else set_cell_size(text, _LONGEST_LABEL - 1) + "…"


def _room_for(label: str) -> float:
    capitals = sum(letter.isupper() or letter in _SYMBOLS for letter in label)
    return _LETTER_WIDTH * cell_len(label) + 1.5 * capitals + 4


def _hint(stay: _Stay, schedule: Schedule) -> str:
    who = f"Block {stay.block.id}" if stay.block else "Work already on the line"
    verb = "blocked at" if stay.kind == "blocked" else "at"
    start = wording.moment(stay.start, schedule.clock, starting=True)
    end = wording.moment(stay.end, schedule.clock)
    return f"{who} {verb} {schedule.stations[stay.station]}: {start} – {end}"


def _legend(schedule: Schedule, stays: list[_Stay]) -> list[str]:
    """The names of the marks that the chart uses."""
    shown: set[str] = {"work", *(stay.kind for stay in stays)}
    shown.update(mark for block in schedule.blocks for mark in _marks_of(block))
    return [name for name in _LEGEND if name in shown]


def _caption(schedule: Schedule) -> str:
    if schedule.clock is None:
        return "Most likely times, in minutes"
    pauses = ", working time only" if schedule.clock.timebase.calendar else ""
    return f"Most likely times, {schedule.clock.zone}{pauses}"
