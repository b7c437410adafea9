"""Synthetic work of the paper's shape: planned blocks, and urgent ones that arrive part of the way in."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from agent.messages.instants import format_instant
from line_model import Block, DueDate, Problem, Triangle, timetable

_TYPICAL_MINUTES = (220, 270, 210, 260, 320, 300, 140)
STATIONS = len(_TYPICAL_MINUTES)


class Case(NamedTuple):
    """Minutes count from the start of the simulation."""

    planned: list[Block]
    urgent: list[Block]
    urgent_at: float


def random_times(chance: random.Random) -> tuple[Triangle, ...]:
    size = chance.uniform(0.65, 1.4)
    likely = [round(minutes * size * chance.uniform(0.85, 1.15)) for minutes in _TYPICAL_MINUTES]
    return tuple(
        Triangle(round(each * chance.uniform(0.88, 0.95)), each, round(each * chance.uniform(1.06, 1.18)))
        for each in likely
    )


def window_around(minute: float, chance: random.Random) -> DueDate:
    wanted_from, wanted_by = (
        round(minute - chance.uniform(300, 700)),
        round(minute + chance.uniform(300, 900)),
    )
    return DueDate(wanted_from - 600, wanted_from, wanted_by, wanted_by + 600)


def synthetic_case(
    chance: random.Random, planned: int = 20, urgent: int = 4, start: float = 0.0, first_number: int = 1
) -> Case:
    """The planned blocks are due a little after their own order would finish them."""
    blocks = [Block(str(first_number + index), random_times(chance)) for index in range(planned + urgent)]
    rows = timetable(Problem(tuple(blocks[:planned]), (Triangle.crisp(start),) * STATIONS))
    urgent_at = start + 1800
    return Case(
        planned=[
            replace(block, due=window_around(start + 1.1 * (row.completion.expected - start) + 400, chance))
            for block, row in zip(blocks, rows, strict=False)
        ],
        urgent=[
            replace(block, urgent=True, due=window_around(urgent_at + 2800 + 1400 * index, chance))
            for index, block in enumerate(blocks[planned:])
        ],
        urgent_at=urgent_at,
    )


def sampled_durations(times: Sequence[Triangle], chance: random.Random) -> list[float]:
    return [round(chance.triangular(time.low, time.high, time.likely), 1) for time in times]


def order_blocks(blocks: Iterable[Block], origin: float) -> list[dict[str, Any]]:
    """The blocks as an order spells them, with minute 0 at the instant `origin`."""

    def instant(minute: float | None) -> str | None:
        return None if minute is None else format_instant(origin + minute * 60)

    return [
        {"id": block.id, "times": block.times, "due": block.due and list(map(instant, block.due))}
        | {rule: value for rule in ("follows", "kind") if (value := getattr(block, rule))}
        for block in blocks
    ]
