"""Seeded synthetic rescheduling problems on parallel lines, and the way to plan them a line at a time."""

from dataclasses import replace

import moocore
import numpy as np

from line_model import Line, Problem, evaluate, simple_plan, solve
from line_model.assignment.split import line_problems
from tests.line_model.data import costs
from tests.line_model.synthetic import rescheduling_problem


def parallel_problem(blocks, lines, seed, *, buffers=()):
    """Each line is part-way through a plan of its own. Returns the problem and the lines of those plans."""
    parts = {
        name: rescheduling_problem(blocks // lines, seed * 10 + number, urgent=1 + blocks // (20 * lines))
        for number, name in enumerate("ABCD"[:lines])
    }
    named = {
        name: [
            replace(
                block, id=f"{name}{block.id}", reference_starts=_moved(block, part), due=_due(block, part)
            )
            for block in part.blocks
        ]
        for name, part in parts.items()
    }
    states = tuple(
        Line(name, tuple(_from_now(time, part) for time in part.free_at)) for name, part in parts.items()
    )
    merged = sorted((block for each in named.values() for block in each), key=_planned_entry)
    plan = {name: [block.id for block in each] for name, each in named.items()}
    return Problem(tuple(merged), buffers=buffers, lines=states), plan


def _from_now(times, part):
    return times._make(time - part.free_at[0].likely for time in times)


def _moved(block, part):
    return block.reference_starts and tuple(_from_now(start, part) for start in block.reference_starts)


def _due(block, part):
    return _from_now(block.due, part)


def _planned_entry(block):
    return block.reference_starts[0].expected if block.reference_starts else np.inf


def assigned_first(problem, plan, evaluations, seed=0):
    """The costs of the front if each line keeps the blocks that the plan gives it, and is solved alone.

    Every combination of the lines' fronts is considered, so long as it passes the whole problem's date guard.
    """
    bar, lines = evaluate(problem, simple_plan(problem)), line_problems(problem, plan)
    totals = np.zeros((1, 4))
    for line in lines.values():
        front = solve(line, max_evaluations=evaluations // len(lines), threads=1, seed=seed).front
        front = [score for score in front if score.worst_lateness <= bar.worst_lateness + 1e-6]
        shares = [1, _share(line, problem, "due"), _share(line, problem, "reference_starts")]
        own = np.column_stack(
            [costs(front).reshape(-1, 3) * shares, [score.urgent_lateness for score in front]]
        )
        totals = _combined(totals, own, bar.urgent_lateness)
    return totals[:, :3]


def _share(line, problem, field):
    return np.divide(*(sum(bool(getattr(block, field)) for block in each.blocks) for each in (line, problem)))


def _combined(totals, own, allowance):
    both = (totals[:, None] + own).reshape(-1, 4)
    both[:, 0] = np.maximum.outer(totals[:, 0], own[:, 0]).ravel()
    both = both[both[:, 3] <= allowance + 1e-6]
    return both[moocore.is_nondominated(both[:, :3])] if len(both) else both


def hypervolume(points, yardstick):
    """As a share of the yardstick's, which is scaled to span 0 to 1."""
    ideal, nadir = yardstick.min(axis=0), yardstick.max(axis=0)
    volumes = [
        moocore.hypervolume((each - ideal) / np.maximum(nadir - ideal, 1e-9), ref=[1.1] * 3)
        if len(each)
        else 0.0
        for each in (points, yardstick)
    ]
    return volumes[0] / volumes[1]
