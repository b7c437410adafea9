"""One synthetic month. Everything random is drawn beforehand, so every policy meets the same month."""

import csv
import random
from dataclasses import replace
from functools import cache
from itertools import accumulate, count, takewhile
from pathlib import Path
from typing import NamedTuple

from agent.simulator.case import STATIONS, random_times, sampled_durations, window_around
from agent.simulator.plant import Plant
from line_model import Block, Problem, Triangle, solve, timetable

CALENDAR = {"shifts": ["06:00-22:00"]}
WORKING_MINUTES = 22 * 16 * 60
PLANNED_BLOCKS = 48


class Family(NamedTuple):
    """A kind of month. The agent is told none of this."""

    allowance: float = 1.12
    """Dates were promised with the usual disruption in mind: so many times the undisturbed plan."""
    urgent_orders: int = 3
    urgent_lead: tuple[float, float] = (2200, 6000)
    breakdowns: float = 4
    slowness: float = 1.0
    """Of one station, against its estimates. The seed says which."""
    urgent_at_random: bool = False
    """`urgent_orders` is only their mean number, and they may come until the planned blocks have entered."""
    has_history: bool = True
    """The agent first works through another month of the same kind."""


FAMILIES = {
    "standard": Family(has_history=False),
    "tight": Family(allowance=1.05, urgent_lead=(2200, 4000)),
    "disrupted": Family(urgent_orders=6, breakdowns=8),
    "slow": Family(slowness=1.25),
    "calm": Family(allowance=1.03, urgent_orders=1, breakdowns=0),
    "random": Family(urgent_at_random=True),
}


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


def draw_month(seed, family=FAMILIES["standard"], prefix=""):
    chance = random.Random(seed)
    blocks = [Block(f"{prefix}p{number}", random_times(chance)) for number in range(PLANNED_BLOCKS)]
    blocks = _in_good_order(blocks, seed)
    rows = timetable(Problem(tuple(blocks)))
    planned = [
        replace(block, due=window_around(family.allowance * row.completion.expected, chance))
        for block, row in zip(blocks, rows, strict=True)
    ]
    arrivals = _arrivals(family, rows[-1].starts[0].expected, chance)
    urgent_orders = [
        (minute, _urgent_order(f"{prefix}u{number}", minute, family, chance))
        for number, minute in enumerate(arrivals)
    ]
    everything = planned + [block for _, order in urgent_orders for block in order]
    breakdowns = list(_breakdowns(family.breakdowns, chance))
    durations = {block.id: sampled_durations(block.times, chance) for block in everything}
    for times in durations.values():
        times[seed % STATIONS] *= family.slowness
    return Month(
        planned, {row.id: row.starts[0].expected for row in rows}, urgent_orders, breakdowns, durations
    )


def draw_history(seed, family):
    """The month before. Its seed is far from every other, and gives the same slow station."""
    return draw_month(seed + 100_000 * STATIONS, family, prefix="h")


def _in_good_order(blocks, seed):
    """The first plan is already a good one, so that no policy gains just by mending a careless order.

    For the reported seeds it is on file, so that tuning the search does not change the months.
    """
    if seed in _first_plans():
        return [blocks[number] for number in _first_plans()[seed]]
    problem = Problem(tuple(blocks))
    sequence = solve(problem, max_evaluations=100_000, threads=1, seed=seed).plan.sequence
    return [blocks[number] for number in problem.order_of(sequence)]


@cache
def _first_plans():
    with (Path(__file__).parent / "first_plans.csv").open(newline="") as file:
        return {int(row["seed"]): list(map(int, row["order"].split())) for row in csv.DictReader(file)}


def _arrivals(family, last_entry, chance):
    if not family.urgent_at_random:
        return sorted(chance.uniform(0.05, 0.65) * WORKING_MINUTES for _ in range(family.urgent_orders))
    minutes = accumulate(chance.expovariate(family.urgent_orders / last_entry) for _ in count())
    return list(takewhile(lambda minute: minute < last_entry, minutes)) or _arrivals(
        family, last_entry, chance
    )


def _urgent_order(name, minute, family, chance):
    blocks = []
    for index in range(chance.randint(1, 3)):
        due = window_around(minute + chance.uniform(*family.urgent_lead), chance)
        blocks.append(Block(f"{name}-{index}", random_times(chance), due, urgent=True))
    return blocks


def _breakdowns(a_month, chance):
    minute = 0.0
    while a_month and (minute := minute + chance.expovariate(a_month / WORKING_MINUTES)) < WORKING_MINUTES:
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
