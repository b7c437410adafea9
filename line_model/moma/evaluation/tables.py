"""A problem as float64 arrays, indexed by block number."""

from collections.abc import Iterable
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array
from line_model.fuzzy import DueDate, Triangle
from line_model.lateness import guard_date
from line_model.precedence import Rules
from line_model.problem import Problem

NEVER = 1e30
"""Minutes. Further away than any time that a problem may hold."""
NONE = UNPINNED = -1
"""No block, or no kind."""

FIRST, RISE, FALL, LAST = range(4)
"""The corners of a shape."""
LOW, LIKELY, HIGH = range(3)
"""The components of a triangle."""

_TIES = np.dtype([("leader", BLOCK), ("follower", BLOCK), ("kind", BLOCK)])
_STAGE = np.dtype([(name, np.int32) for name in ("station", "place", "places", "is_blocked")])
_QUOTA = np.dtype([("kind", np.int64), ("at_most", np.int64), ("in_any", np.int64)])


@bundle
class Tables(NamedTuple):
    """Times in minutes. A block's *events* are its start at each station, and then its completion."""

    times: Array
    """[block, station, component]"""
    free_at: Array
    """[station, component]"""
    shapes: Array
    """[block, event, corner]: the reference starts, and then the due date. Absent ones lie at NEVER."""
    release: Array
    guard_date: Array
    """When the date guard begins to count a block as late, or NEVER."""
    urgent: Array
    has_due: Array
    has_reference: Array
    places: Array
    """[station]: the size of the buffer after it, but at most the number of blocks, as it is for the last."""
    held: Array
    """[position, station, component]: when the blocks now in that buffer let the block there into it."""


@bundle
class Constraints(NamedTuple):
    """Pins, precedences, pairs and spacing."""

    free: Array
    """The positions that have no pin, in order. An index into it is a *place*."""
    places: Array
    """[position]: how many of those come before it. It has one more entry, for the end."""
    pinned_at: Array
    """The block at each position, or UNPINNED."""
    last: Array
    """Each block's last possible position."""
    successors: Array
    successors_from: Array
    """Block b must enter before `successors[successors_from[b]:successors_from[b + 1]]`.

    Pairs are left out, and a chain's first block waits for all that any of its blocks must come after.
    """
    ties: Array
    """[block]: its `leader`, its `follower` and its `kind`, if that is one that spacing counts. Else NONE."""
    quotas: Array
    """[rule]: its `kind`, `at_most` and `in_any`."""
    loaded: Array
    """The kinds of the loaded blocks, oldest first."""
    has_sequence_rules: bool


def tabulate(problem: Problem) -> Tables:
    """The problem's figures. It must have at least one block."""
    blocks, stations = problem.blocks, problem.station_count
    has_reference = np.array([block.reference_starts is not None for block in blocks])
    shapes = np.full((len(blocks), stations + 1, 4), NEVER)
    references = _triangles((block.reference_starts or () for block in blocks), stations)
    shapes[has_reference, :-1] = references[..., [LOW, LIKELY, LIKELY, HIGH]]
    shapes[:, -1] = [_corners(block.due) for block in blocks]
    places, held = tabulate_buffers(problem)
    return Tables(
        times=_triangles((block.times for block in blocks), stations),
        free_at=np.array(problem.free_at, np.float64),
        shapes=shapes,
        release=_times((block.release for block in blocks), absent=-NEVER),
        guard_date=_times(map(guard_date, blocks), absent=NEVER),
        urgent=np.array([block.urgent for block in blocks], bool),
        has_due=np.array([block.due is not None for block in blocks]),
        has_reference=has_reference,
        places=places,
        held=held,
    )


def tabulate_buffers(problem: Problem, line: Problem | None = None) -> tuple[Array, Array]:
    """The `places` and `held` of `Tables`, for the problem's only line or for one of its `single_lines`."""
    blocks, places = len(problem.blocks), problem.layout.places
    held = np.full((blocks, problem.station_count, 3), -NEVER)
    for station, times in enumerate((line or problem).buffer_free_at):
        for position, time in zip(range(places[station] - len(times), blocks), times, strict=False):
            held[position, station] = time
    return np.array([*(min(count, blocks) for count in places), blocks], np.int64), held


def list_stages(buffers: Array, most_places: int) -> Array:
    """The line as *stages*: its stations, and each place in its `buffers` as one that takes no time.

    A buffer of over `most_places` is taken never to fill. It has no stages, and never blocks its station.
    `place` counts from 1 among the `places` after the `station`, and is 0 for the station itself.
    """
    stages = []
    for station, places in enumerate([*buffers[:-1].tolist(), 0]):
        is_small = places <= most_places and places < buffers[-1]
        stages += [(station, place, places, is_small) for place in range(places + 1 if is_small else 1)]
    return np.array(stages, _STAGE)


def tabulate_constraints(problem: Problem) -> Constraints:
    """The problem's rules."""
    rules = problem.rules
    pinned_at = np.full(len(problem.blocks), UNPINNED, BLOCK)
    pinned_at[list(rules.pinned_at)] = list(rules.pinned_at.values())
    kinds = {quota.rule.kind: number for number, quota in enumerate(rules.spacing)}
    successors = _successors(rules)
    return Constraints(
        free=np.flatnonzero(pinned_at == UNPINNED).astype(BLOCK),
        places=np.cumsum(np.append(False, pinned_at == UNPINNED), dtype=BLOCK),
        pinned_at=pinned_at,
        last=np.array(rules.last, BLOCK),
        successors=np.fromiter(chain.from_iterable(successors), BLOCK),
        successors_from=np.fromiter(accumulate(map(len, successors), initial=0), BLOCK),
        ties=_ties(problem, kinds),
        quotas=np.array(
            [(kinds[quota.rule.kind], quota.at_most, quota.in_any) for quota in rules.spacing], _QUOTA
        ),
        loaded=np.array([kinds.get(block.kind or "", NONE) for block in problem.loaded], BLOCK),
        has_sequence_rules=rules.has_sequence_rules,
    )


def _successors(rules: Rules) -> list[list[int]]:
    if not rules.leaders:
        return rules.successors
    head = {block: chain[0] for chain in rules.chains for block in chain}
    return [
        sorted({head[later] for later in laters} - {head[block]})
        for block, laters in enumerate(rules.successors)
    ]


def _ties(problem: Problem, kinds: dict[str, int]) -> Array:
    ties, leaders = np.full(len(problem.blocks), NONE, _TIES), problem.rules.leaders
    ties["leader"][list(leaders)] = list(leaders.values())
    ties["follower"][list(leaders.values())] = list(leaders)
    if kinds:
        ties["kind"] = [kinds.get(block.kind or "", NONE) for block in problem.blocks]
    return ties


def _times(times: Iterable[float | None], absent: float) -> Array:
    return np.array([absent if time is None else time for time in times], np.float64)


def _triangles(rows: Iterable[tuple[Triangle, ...]], stations: int) -> Array:
    return np.fromiter(chain.from_iterable(chain.from_iterable(rows)), np.float64).reshape(-1, stations, 3)


def _corners(due: DueDate | None) -> tuple[float, float, float, float]:
    if due is None:
        return NEVER, NEVER, NEVER, NEVER
    if due.earliest is None or due.wanted_from is None:
        return -NEVER, -NEVER, due.wanted_by, due.latest
    return due.earliest, due.wanted_from, due.wanted_by, due.latest
