"""The line and its blocks as a forecast of chances needs them, and that forecast as it is published."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from agent.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.line.forecast import NOW, LineForecast
from agent.messages.instants import format_instant
from line_model import Block, DueDate, Triangle
from line_model.risk.forecast import Outlook
from line_model.risk.outset import Outset, Underway


class Published(NamedTuple):
    """The two fields that the state, a plan and a quote give for a block."""

    on_time_chance: float | None
    completion_p10_p90: tuple[str, str]


def outset_of(line: LineForecast, timebase: Timebase) -> Outset:
    numbers = range(1, len(line.free_at) + 1)
    underway = (
        Underway(_block(each.block, each.times, timebase), each.station - 1, each.worked, each.in_buffer)
        for each in line.blocks
    )
    return Outset(line.layout, tuple(_usable_at(line, number) for number in numbers), tuple(underway))


def _usable_at(line: LineForecast, number: int) -> Triangle:
    """A repair that has outlasted its estimate is not over, and may well take as long again."""
    estimate, spent = line.repaired_at.get(number, NOW), max(0.0, line.down_for.get(number, 0.0))
    return estimate if estimate.high > 0 else Triangle(0.0, 0.0, spent)


def queue_of(
    waiting: Mapping[str, BlockSpec], unplanned: Collection[str], head: Sequence[str], timebase: Timebase
) -> list[Block]:
    """The waiting blocks in the order to expect, if no pair or spacing stands in the way."""
    frozen = {block: place for place, block in enumerate(head, 1)}
    specs = in_expected_order(waiting, unplanned, frozen)
    return [_block(spec, spec.times, timebase, frozen.get(spec.id)) for spec in specs]


def in_expected_order(
    waiting: Mapping[str, BlockSpec], unplanned: Collection[str], frozen: Collection[str]
) -> Iterable[BlockSpec]:
    """An urgent block that no plan holds yet will not stay last, and nor will the one that it follows.

    They go first in the order of their dates, along with the planned urgent blocks that are wanted sooner.
    """
    if not unplanned:
        return waiting.values()
    dates = {
        spec.id: spec.due.wanted_by if spec.due else math.inf
        for spec in waiting.values()
        if spec.urgent and spec.release is None and not spec.after and spec.pin is None
    }
    latest = max((dates[block] for block in unplanned if block in dates), default=-math.inf)
    hurried: dict[str, float] = {}
    for block in sorted(dates, key=dates.__getitem__):
        ahead = waiting[block] if dates[block] <= latest else None
        while ahead and ahead.id not in hurried:
            hurried[ahead.id] = dates[block]
            ahead = waiting.get(ahead.follows or "")

    def rank(spec: BlockSpec) -> tuple[int, float]:
        return (0, 0.0) if spec.id in frozen else (1, hurried[spec.id]) if spec.id in hurried else (2, 0.0)

    return sorted(waiting.values(), key=rank)


def _block(
    spec: BlockSpec, times: tuple[Triangle, ...], timebase: Timebase, place: int | None = None
) -> Block:
    wanted_by = timebase.minutes(spec.due.wanted_by) if spec.due else None
    return Block(
        spec.id,
        times,
        due=None if wanted_by is None else DueDate(None, None, wanted_by, wanted_by),
        urgent=spec.urgent,
        release=None if spec.release is None else max(0.0, timebase.minutes(spec.release)),
        pin=place or spec.pin,
        follows=spec.follows,
    )


def published(outlooks: Mapping[str, Outlook], timebase: Timebase) -> dict[str, Published]:
    """The span is widened to whole seconds."""
    minutes: Iterable[float] = chain.from_iterable((each.p10, each.p90) for each in outlooks.values())
    instants = timebase.instants_at(minutes)
    return {
        block: Published(
            None if outlook.on_time_chance is None else round(outlook.on_time_chance, 3),
            (format_instant(p10 // 1), format_instant(-(-p90 // 1))),
        )
        for (block, outlook), p10, p90 in zip(outlooks.items(), instants[::2], instants[1::2], strict=True)
    }
