"""Where the replanner stands, and so which search comes next.

    Settled ── a change ──▶ Waiting ── station 1 is free ──▶ Due ── a plan is published ──▶ Settled

With station 1 free already, a change goes straight to Due. A block that enters despite the hold takes Due
back to Waiting, and a change that is withdrawn takes either back to Settled.
"""

from dataclasses import dataclass
from typing import NamedTuple

from agent.line.state import LineState
from agent.planning.budget import Budget
from agent.planning.situation import Situation
from agent.planning.stages import Stage
from agent.planning.trigger import is_due

# A long wait refreshes the front as the line moves, but rests for this many time limits in between.
_REST_BETWEEN_REFRESHES = 5


@dataclass(frozen=True)
class Settled:
    """Nothing is pending. Only drift starts a search."""


@dataclass(frozen=True)
class Waiting:
    """A change is pending while a block is on station 1. The wait is used for searching."""


@dataclass(frozen=True)
class Due:
    """The line is waiting for the plan. `since` is when the trigger came, on the monotonic clock."""

    since: float


Phase = Settled | Waiting | Due


class Searched(NamedTuple):
    """The situation that the last search saw, and when that search ended, on the monotonic clock."""

    situation: Situation
    ended: float


def phase_after(phase: Phase, state: LineState, now: float) -> Phase:
    if is_due(state):
        return phase if isinstance(phase, Due) else Due(now)
    return Waiting() if state.pending else Settled()


def stage_when_due(
    seconds_left: float, blocks: int, budget: Budget, *, is_searched: bool, has_found: bool
) -> tuple[Stage, float]:
    """The search to start while the line waits, and its seconds.

    `is_searched` says that a full search has seen these very blocks, and `has_found` that any has ended.
    """
    if is_searched:
        return Stage.FINAL, budget.brief
    if (full := budget.full(seconds_left, blocks)) >= max(seconds_left / 2, budget.brief):
        return Stage.FULL, full
    # Two searches would spend most of the time on overhead. However late it is, the first gets a fair run.
    least = budget.brief if has_found else budget.time_limit / 2
    return Stage.FINAL, max(seconds_left - budget.overhead(blocks), least)


def stage_when_waiting(
    situation: Situation, searched: Searched | None, budget: Budget, now: float
) -> tuple[Stage, float] | None:
    """The search to start while a block is on station 1, if any, and its seconds."""
    if searched is None:
        return Stage.FULL, max(budget.full(budget.time_limit, len(situation.waiting)), budget.time_limit / 2)
    is_rested = now >= searched.ended + _REST_BETWEEN_REFRESHES * budget.time_limit
    has_moved = situation.progress != searched.situation.progress
    outages_differ = situation.line.repaired_at.keys() != searched.situation.line.repaired_at.keys()
    return (Stage.REFRESH, budget.time_limit) if outages_differ or (is_rested and has_moved) else None
