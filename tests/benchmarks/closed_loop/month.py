"""One synthetic month. Everything random is drawn beforehand, so every policy meets the same month."""

import random
from dataclasses import replace
from typing import NamedTuple

from agent.simulator.case import STATIONS, random_times, sampled_durations, window_around
from agent.simulator.plant import Plant
from line_model import Block, Problem, Triangle, solve, timetable

CALENDAR = {"shifts": ["06:00-22:00"]}
WORKING_MINUTES = 22 * 16 * 60
PLANNED_BLOCKS = 48


class Breakdown(NamedTuple):
    station: int
    start: float
    end: float
    estimate: Triangle


class Month(NamedTuple):
    """Minutes are working minutes. `planned_entries` are the first plan's expected entries."""

    planned: list[Block]
    planned_entries: dict[str, float]
    urgent_orders: list[tuple[float, list[Block]]]
    breakdowns: list[Breakdown]
    durations: dict[str, list[float]]


def draw_month(seed):
    chance = random.Random(seed)
    blocks = {f"p{number}": Block(f"p{number}", random_times(chance)) for number in range(PLANNED_BLOCKS)}
    # The first plan is already a good one, so that no policy gains just by mending a careless order.
    problem = Problem(tuple(blocks.values()))
    rows = timetable(problem, solve(problem, max_evaluations=1_000_000, threads=1, seed=seed).plan.sequence)
    # Dates were promised with the usual disruption in mind: 12% on top of the undisturbed plan.
    planned = [
        replace(blocks[row.id], due=window_around(1.12 * row.completion.expected, chance)) for row in rows
    ]
    urgent_orders = [
        (
            minute,
            [_urgent_block(f"u{number}-{index}", minute, chance) for index in range(chance.randint(1, 3))],
        )
        for number, minute in enumerate(
            sorted(chance.uniform(0.05, 0.65) * WORKING_MINUTES for _ in range(3))
        )
    ]
    everything = planned + [block for _, order in urgent_orders for block in order]
    return Month(
        planned=planned,
        planned_entries={row.id: row.starts[0].expected for row in rows},
        urgent_orders=urgent_orders,
        breakdowns=list(_breakdowns(chance)),
        durations={block.id: sampled_durations(block.times, chance) for block in everything},
    )


def _urgent_block(name, minute, chance):
    due = window_around(minute + chance.uniform(2200, 6000), chance)
    return Block(name, random_times(chance), due, urgent=True)


def _breakdowns(chance):
    minute = 0.0
    while (minute := minute + chance.expovariate(4 / WORKING_MINUTES)) < WORKING_MINUTES:
        likely = chance.uniform(60, 480)
        estimate = Triangle(0.6 * likely, likely, 1.8 * likely)
        end = minute + chance.triangular(estimate.low, estimate.high, estimate.likely)
        yield Breakdown(chance.randint(1, STATIONS), minute, end, estimate)
        minute = end


class BreakingPlant(Plant):
    """Work at a station pauses while the station is down."""

    def __init__(self, breakdowns):
        super().__init__(STATIONS)
        self._breakdowns = breakdowns

    def done_at(self, index, work):
        done = self.minute + work
        for breakdown in self._breakdowns:
            if breakdown.station == index + 1 and self.minute < breakdown.end and breakdown.start < done:
                done += breakdown.end - max(breakdown.start, self.minute)
        return done
