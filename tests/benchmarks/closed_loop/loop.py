"""Play a month under a policy, and measure what the yard would see."""

import math
from functools import partial
from statistics import fmean
from typing import NamedTuple

from tests.benchmarks.closed_loop.month import BreakingPlant


class Outcome(NamedTuple):
    urgent_on_time_percent: float
    all_on_time_percent: float
    total_lateness_hours: float
    worst_lateness_hours: float
    makespan_hours: float
    movement_hours: float
    plans: float


def play(month, policy):
    """Returns the outcome, and the minute at which each block was complete."""
    plant, entries = BreakingPlant(month.breakdowns), {}
    news = [(minute, partial(policy.order, blocks)) for minute, blocks in month.urgent_orders]
    for each in month.breakdowns:
        news.append((each.start, partial(policy.report, each.station, "down", repair=each.estimate)))
        news.append((each.end, partial(policy.report, each.station, "up")))
    news.sort(key=lambda item: item[0])

    policy.order(month.planned, 0)
    while len(plant.completed) < len(month.durations):
        happenings = []
        if plant.can_load and (block := policy.next_block()):
            assert block not in entries
            entries[block] = plant.minute
            happenings = [plant.load(block, month.durations[block])]
        elif plant.next_finish() <= (news[0][0] if news else math.inf):
            assert any(plant.occupants), "the policy has lost a block"
            happenings = plant.run_to(plant.next_finish())
        else:
            plant.minute, tell = news.pop(0)
            tell(plant.minute)
        for happening in happenings:
            policy.report(happening.station, happening.event, happening.minute, block=happening.block)

    return _outcome(month, entries, plant.completed, policy.plans), plant.completed


def _outcome(month, entries, completed, plans):
    urgent = [block for _, order in month.urgent_orders for block in order]
    lateness = {each.id: max(0.0, completed[each.id] - each.due.wanted_by) for each in month.planned + urgent}
    return Outcome(
        urgent_on_time_percent=100 * fmean(not lateness[block.id] for block in urgent),
        all_on_time_percent=100 * fmean(not minutes for minutes in lateness.values()),
        total_lateness_hours=sum(lateness.values()) / 60,
        worst_lateness_hours=max(lateness.values()) / 60,
        makespan_hours=max(completed.values()) / 60,
        movement_hours=fmean(abs(entries[name] - at) for name, at in month.planned_entries.items()) / 60,
        plans=plans,
    )
