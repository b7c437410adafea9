"""The published starts that AISS′ is measured against, in working minutes from now."""

from collections.abc import Mapping, Sequence
from itertools import chain
from statistics import fmean, mode
from typing import NamedTuple

from agent.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.line.layout import with_starts_at
from agent.line.state import Reference
from agent.messages.instants import parse_instant
from agent.messages.outbound import PlanMessage
from line_model import Triangle

_LEAST_MINUTES = 1.0
_POINT_SHARE = 0.1  # of the time at a station; a narrower start is as good as a point


class References(NamedTuple):
    """Each block's start at each station, and the plan that most of them come from."""

    starts: dict[str, tuple[Triangle, ...]]
    version: int | None


def from_plan(
    plan: PlanMessage | None, waiting: Mapping[str, BlockSpec], timebase: Timebase, added: Sequence[int] = ()
) -> References:
    """`added` are the stations that the line has got since the plan was made."""
    blocks = [block for block in plan.blocks if block.id in waiting] if plan else []
    if not (plan and blocks):
        return References({}, None)
    origin = parse_instant(plan.origin)
    starts = (start for block in blocks for start in with_starts_at(added, block.starts))
    instants = [origin + minutes * 60 for start in starts for minutes in start]
    return References(_starts([waiting[block.id] for block in blocks], instants, timebase), plan.version)


def from_first_plans(
    first: Mapping[str, Reference], waiting: Mapping[str, BlockSpec], timebase: Timebase
) -> References:
    kept = {block: reference for block, reference in first.items() if block in waiting}
    if not kept:
        return References({}, None)
    instants = [instant for each in kept.values() for instant in chain.from_iterable(each.starts)]
    version = mode(each.version for each in kept.values())
    return References(_starts([waiting[block] for block in kept], instants, timebase), version)


def _starts(
    blocks: list[BlockSpec], instants: list[float], timebase: Timebase
) -> dict[str, tuple[Triangle, ...]]:
    starts = timebase.minutes_of_each(instants)
    stations = len(starts) // len(blocks)
    return {
        block.id: _with_width(tuple(starts[first : first + stations]), block)
        for block, first in zip(blocks, range(0, len(starts), stations), strict=True)
    }


def _with_width(starts: tuple[Triangle, ...], block: BlockSpec) -> tuple[Triangle, ...]:
    """Single-number times give starts that are points, and a slip of a second agrees with none of them.

    Such a start gets the block's mean time at a station on each side. A slip then costs a little
    agreement, and a change of place nearly all of it.
    """
    reach = max(_LEAST_MINUTES, fmean([time.likely for time in block.times]))
    if starts[-1].high - starts[-1].low >= _POINT_SHARE * reach:
        return starts
    return tuple(Triangle(start.low - reach, start.likely, start.high + reach) for start in starts)
