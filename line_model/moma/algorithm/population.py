"""The parents: ranked by non-domination, then by crowding distance."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, Record, copy, inlined, kernel, new_record
from line_model.compiled.rng import random_below
from line_model.moma.evaluation.point import POINT_FIELDS, Point, dominates, read_point, write_point

_MEMBER = np.dtype([*POINT_FIELDS, ("rank", np.int64), ("beaten_by", np.int64), ("crowding", np.float64)])
_STATE = np.dtype([("size", np.int64), ("parents", np.int64)])
_UNRANKED = -1
_OBJECTIVES = 3


@bundle
class Population(NamedTuple):
    """The first `state.parents` members are the parents, and the rest their children."""

    orders: Array
    members: Array
    state: Record
    survivors: int


def new_population(survivors: int, children: int, blocks: int) -> Population:
    """An empty population, in which a generation ends after that many children."""
    room = survivors + children
    return Population(np.empty((room, blocks), BLOCK), np.zeros(room, _MEMBER), new_record(_STATE), survivors)


@kernel
def add(population: Population, order: Array, point: Point) -> None:
    """Add a child, unless it scores just as a member does. The last child ends the generation."""
    state = population.state
    for index in range(state.size):
        if read_point(population.members[index]) == point:
            return
    copy(order, population.orders[state.size])
    write_point(population.members[state.size], point)
    state.size += 1
    if state.size == len(population.members) or state.size <= population.survivors:
        _select(population)


@kernel
def binary_tournament(population: Population, rng: Record) -> int:
    """The better of two parents drawn at random."""
    one, other = random_below(rng, population.state.parents), random_below(rng, population.state.parents)
    return one if _is_better(population.members[one], population.members[other]) else other


@inlined
def _is_better(one: Record, other: Record) -> bool:
    return bool(one.rank < other.rank or (one.rank == other.rank and one.crowding > other.crowding))


@kernel
def _select(population: Population) -> None:
    members, state = population.members, population.state
    _rank(members, state.size)
    for index in range(state.size):
        members[index].crowding = _crowding(members, state.size, index)
    while state.size > population.survivors:
        worst = 0
        for index in range(state.size):
            if _is_better(members[worst], members[index]):
                worst = index
        state.size -= 1
        members[worst] = members[state.size]
        copy(population.orders[state.size], population.orders[worst])
    state.parents = state.size


@inlined
def _rank(members: Array, size: int) -> None:
    for index in range(size):
        members[index].rank, members[index].beaten_by = _UNRANKED, 0
        for other in range(size):
            members[index].beaten_by += dominates(read_point(members[other]), read_point(members[index]))
    ranked = rank = 0
    while ranked < size:
        for index in range(size):
            if members[index].rank == _UNRANKED and members[index].beaten_by == 0:
                members[index].rank = rank
                ranked += 1
        for index in range(size):
            if members[index].rank == rank:
                for other in range(size):
                    members[other].beaten_by -= dominates(
                        read_point(members[index]), read_point(members[other])
                    )
        rank += 1


@inlined
def _crowding(members: Array, size: int, index: int) -> float:
    """The distance between a member's neighbours in its rank, summed over the objectives."""
    total = 0.0
    for objective in range(_OBJECTIVES):
        own = least = most = read_point(members[index])[objective]
        under, over = -np.inf, np.inf
        for other in range(size):
            if other != index and members[other].rank == members[index].rank:
                value = read_point(members[other])[objective]
                least, most = min(least, value), max(most, value)
                under = max(under, value) if value <= own else under
                over = min(over, value) if value >= own else over
        if most > least:
            total += (over - under) / (most - least)
    return total
