"""The plans that a search starts from: the obvious ones, and those of an earlier search."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np

from line_model.assignment.dispatch import dispatch
from line_model.assignment.sequences import Orders, Plan, sequences_in, sequences_of
from line_model.block import Block
from line_model.compiled.jit import Array
from line_model.constraints import nearest_feasible_orders
from line_model.fuzzy import Triangle
from line_model.lines import tuning
from line_model.lines.algorithm.front_search import offer_plans
from line_model.lines.algorithm.instance import Instance
from line_model.lines.operators.workspace import Workspace


def obvious_plans(instance: Instance) -> list[Orders]:
    """The simple plan, the present order, and the original plan as far as its starts give it away."""
    problem, plans = instance.problem, [instance.simple, instance.present]
    entries = {
        n: block.reference_starts[0].expected
        for n, block in enumerate(problem.blocks)
        if block.reference_starts
    }
    if entries and len(problem.blocks) <= tuning.MOST_MENDED_BLOCKS:
        order = sorted(range(len(problem.blocks)), key=lambda number: entries.get(number, np.inf))
        plans.append(_mended(instance, dispatch(problem, order, _distance_from_original)))
    return plans


def _distance_from_original(block: Block, events: Sequence[Triangle]) -> float:
    if block.reference_starts is None:
        return events[-1].expected
    return sum(
        abs(new.expected - old.expected) for new, old in zip(events, block.reference_starts, strict=False)
    )


def read_warm_start(instance: Instance, workspace: Workspace, plans: Iterable[Plan]) -> Array:
    """Tours that keep the rules, which the workspace's archive has been offered.

    Unknown and repeated ids are dropped, and a missing block goes where the simple plan has it.
    Dispatching and mending are slow, so of too many plans that need them only some are taken.
    """
    problem, given = instance.problem, list(plans)
    named = {index: sequences_in(problem, plan) for index, plan in enumerate(given)}
    fitted = {
        index: _fitted(instance, sequences) for index, sequences in named.items() if sequences is not None
    }
    keep_rules = offer_plans(workspace, instance.tours(list(fitted.values())))
    ready = {
        index: orders for (index, orders), keeps in zip(fitted.items(), keep_rules, strict=True) if keeps
    }
    left = [index for index in named if index not in ready]
    taken = left[:: max(1, -(-len(left) * len(problem.blocks) // tuning.MOST_MENDED_BLOCKS))]
    for index in taken:
        ready[index] = (
            _mended(instance, fitted[index]) if index in fitted else _dispatched(instance, given[index])
        )
    offer_plans(workspace, instance.tours([ready[index] for index in taken]))
    return instance.tours([ready[index] for index in sorted(ready)])


def _fitted(instance: Instance, sequences: Mapping[str, Sequence[str]]) -> Orders:
    problem, unplaced = instance.problem, dict(instance.problem.numbers)
    orders = [
        [unplaced.pop(block) for block in sequences.get(line.name, ()) if block in unplaced]
        for line in problem.lines
    ]
    missing = set(unplaced.values())
    for order, simple in zip(orders, instance.simple, strict=True) if missing else ():
        for position, block in enumerate(simple):
            if block in missing:
                order.insert(position, block)
    return orders


def _dispatched(instance: Instance, sequence: Iterable[str]) -> Orders:
    """New blocks come first if they are urgent, and else last."""
    problem = instance.problem
    named = dict.fromkeys(block for block in sequence if block in problem.numbers)
    urgent = (block.id for block in problem.blocks if block.urgent and block.id not in named)
    return nearest_feasible_orders(problem, list(dict.fromkeys(chain(urgent, named, problem.numbers))))


def _mended(instance: Instance, orders: Orders) -> Orders:
    return nearest_feasible_orders(instance.problem, sequences_of(instance.problem, orders))
