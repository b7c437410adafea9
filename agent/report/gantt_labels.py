"""The ids on the report's Gantt chart. One that is too long for its bar stands above it, on a short line."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from agent.report.gantt_marks import GANTT_MARKS
from agent.report.schedule import ScheduledBlock
from agent.text import printable

LETTER_WIDTH = 6.6
SMALL_TYPE = 9 / 11
_LONGEST_LABEL = 24
_FURTHEST = 50
"""Pixels. If a label would stand further from its bar, the row gets one more level of labels."""
_SYMBOLS = {mark.symbol for mark in GANTT_MARKS.values()}


class Label(NamedTuple):
    """`x` is its middle and `y` its baseline. One above its bar has the point on the bar that it names."""

    x: float
    y: float
    text: str
    small: bool
    points_to: tuple[float, float] | None = None


def shortened(text: str) -> str:
    text = printable(text)
    return text if cell_len(text) <= _LONGEST_LABEL else set_cell_size(text, _LONGEST_LABEL - 1) + "…"


def room_for(label: str) -> float:
    capitals = sum(letter.isupper() or letter in _SYMBOLS for letter in label)
    return LETTER_WIDTH * cell_len(label) + 1.5 * capitals + 4


def marks_of(block: ScheduledBlock) -> list[str]:
    return [name for name, applies in (("urgent", block.urgent), ("late", block.late_by)) if applies]


def full_label(block: ScheduledBlock) -> str:
    return "".join(GANTT_MARKS[mark].symbol for mark in marks_of(block)) + shortened(block.id)


def fitting_label(block: ScheduledBlock, width: float) -> str | None:
    """The fullest that fits on a bar, in small type if need be."""
    texts = (full_label(block), shortened(block.id))
    return next((text for text in texts if room_for(text) * SMALL_TYPE <= width), None)


def spread_out(wanted: Sequence[tuple[float, str]], left: float, right: float) -> list[tuple[float, int]]:
    """An x and a level for each text, where it covers no other. `wanted` runs from left to right."""
    widths = [room_for(text) * SMALL_TYPE for _, text in wanted]
    middles, fewest = [x for x, _ in wanted], math.ceil(sum(widths) / (0.9 * (right - left)))
    placed = _on_levels(middles, widths, fewest, left, right)
    if any(abs(x - middle) > _FURTHEST for (x, _), middle in zip(placed, middles, strict=True)):
        return _on_levels(middles, widths, fewest + 1, left, right)
    return placed


def _on_levels(
    middles: list[float], widths: list[float], levels: int, left: float, right: float
) -> list[tuple[float, int]]:
    rows = [_apart(middles[level::levels], widths[level::levels], left, right) for level in range(levels)]
    return [
        (round(rows[number % levels][number // levels], 1), number % levels) for number in range(len(middles))
    ]


def _apart(middles: list[float], widths: list[float], left: float, right: float) -> list[float]:
    """Push to the right what overlaps, and back again what then passes the edge."""
    for number, width in enumerate(widths):
        middles[number] = max(middles[number], left + width / 2)
        left = middles[number] + width / 2
    for number, width in reversed(list(enumerate(widths))):
        middles[number] = min(middles[number], right - width / 2)
        right = middles[number] - width / 2
    return middles
