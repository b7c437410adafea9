"""One band of the report's Gantt chart: every row, for one span of time. All sizes are pixels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from agent.report import wording
from agent.report.axis import Scale, Tick
from agent.report.gantt_labels import Label, fitting_label, full_label, room_for, shortened, spread_out
from agent.report.gantt_stays import Place, Stay
from agent.report.schedule import Schedule

_BAR_HEIGHT = 20
_LANE_HEIGHT = 14
_MOST_FULL_LANES = 4
"""A buffer that holds more blocks at once has thinner lanes, with no ids."""
_ROW_GAP = 4
_LEVEL_HEIGHT = 10
_POINTER_HEIGHT = 3
_HEADING_HEIGHT = 24
_SHADES = 3


class Row(NamedTuple):
    name: str
    y: float
    height: float
    is_buffer: bool


class BarShape(NamedTuple):
    """A bar as it is drawn. `style` holds its CSS classes."""

    x: float
    y: float
    width: float
    height: float
    style: str
    hint: str
    late: bool


@dataclass
class Band:
    """What is in it is placed from its `top`."""

    top: float
    ticks: list[Tick]
    height: float = 0
    headings: list[tuple[str, float]] = field(default_factory=list)
    """Each parallel line's name, and its baseline."""
    rows: list[Row] = field(default_factory=list)
    bars: list[BarShape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


def row_name(place: Place, schedule: Schedule) -> str:
    if place.is_buffer:
        return f"buffer of {schedule.problem.buffers[place.station]:,}"
    return shortened(schedule.stations[place.station])


def line_heading(line: str) -> str:
    return f"Line {shortened(line)}"


def band_of(schedule: Schedule, stays: Mapping[Place, Sequence[Stay]], scale: Scale, top: float) -> Band:
    band = Band(top, scale.time_ticks(schedule.clock))
    for place, own in stays.items():
        if place.line is not None and place == Place(place.line, 0):
            band.height += _HEADING_HEIGHT
            band.headings.append((line_heading(place.line), band.height - 4))
        _add_row(band, place, own, scale, schedule)
    return band


def _add_row(band: Band, place: Place, stays: Sequence[Stay], scale: Scale, schedule: Schedule) -> None:
    lanes = 1 + max((stay.lane for stay in stays), default=0)
    height = _LANE_HEIGHT * min(lanes, _MOST_FULL_LANES) if place.is_buffer else _BAR_HEIGHT
    top = _add_labels_above(band, stays, scale)
    band.rows.append(Row(row_name(place, schedule), top, height, place.is_buffer))
    for stay in stays:
        x, width = _extent(stay, scale)
        y, thickness = round(top + stay.lane * height / lanes, 1), round(height / lanes, 1)
        late = bool(stay.block and stay.block.late_by and stay.kind == "work")
        band.bars.append(BarShape(x, y, width, thickness, _style(stay), _hint(stay, schedule), late))
        has_room = stay.kind != "blocked" and lanes <= _MOST_FULL_LANES
        if stay.block and has_room and (text := fitting_label(stay.block, width)):
            small = place.is_buffer or room_for(text) > width
            band.labels.append(Label(round(x + width / 2, 1), y + thickness / 2 + 3.5, text, small))
    band.height = top + height + _ROW_GAP / 2


def _add_labels_above(band: Band, stays: Sequence[Stay], scale: Scale) -> float:
    """Name the work whose bar is too short for its id, and return where the bars can start."""
    extents = ((stay.block, *_extent(stay, scale)) for stay in stays if stay.kind == "work")
    wanted = [
        (round(x + width / 2, 1), full_label(block))
        for block, x, width in extents
        if block and not fitting_label(block, width)
    ]
    placed = spread_out(wanted, scale.start, scale.end)
    levels = 1 + max((level for _, level in placed), default=-1)
    top = band.height + _ROW_GAP / 2 + levels * _LEVEL_HEIGHT + _POINTER_HEIGHT * bool(levels)
    for (middle, text), (x, level) in zip(wanted, placed, strict=True):
        baseline = top - _POINTER_HEIGHT - 2 - level * _LEVEL_HEIGHT
        band.labels.append(Label(x, baseline, text, small=True, points_to=(middle, top + 3)))
    return top


def _extent(stay: Stay, scale: Scale) -> tuple[float, float]:
    x = scale.clamped(stay.start)
    return x, max(0.5, round(scale.clamped(stay.end) - x, 1))


def _style(stay: Stay) -> str:
    if stay.block is None or stay.kind != "work":
        return stay.kind
    return "urgent" if stay.block.urgent else f"work shade{stay.block.position_on_line % _SHADES}"


def _hint(stay: Stay, schedule: Schedule) -> str:
    who = f"Block {stay.block.id}" if stay.block else "Work already on the line"
    verb = "in the buffer after" if stay.place.is_buffer else "blocked at" if stay.kind == "blocked" else "at"
    line = "" if stay.place.line is None else f" on line {stay.place.line}"
    start = wording.moment(stay.start, schedule.clock, starting=True)
    end = wording.moment(stay.end, schedule.clock)
    return f"{who} {verb} {schedule.stations[stay.place.station]}{line}: {start} – {end}"
