"""Where the replanner stands, and so which search comes next.

    Settled ── a change ──▶ Waiting ── station 1 is free ──▶ Due ── a plan is published ──▶ Settled

With station 1 free already, a change goes straight to Due. A block that enters despite the hold takes Due
back to Waiting, and a change that is withdrawn takes either back to Settled.
"""

from dataclasses import dataclass
from typing import NamedTuple

from agent.line.state import LineState
from agent.planning.situation import Situation
from agent.planning.stages import Stage
from agent.planning.trigger import is_due, needs_search

_FINAL_SECONDS = 0.06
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


def next_stage(
    phase: Phase, state: LineState, searched: Searched | None, time_limit: float, now: float
) -> tuple[Stage, float] | None:
    """The search to start now, if any, and its seconds."""
    if not needs_search(state):
        return None
    final_seconds = min(_FINAL_SECONDS, time_limit / 4)
    full_seconds = time_limit - 2 * final_seconds
    if searched and searched.situation.revision != state.revision:
        searched = None
    if isinstance(phase, Due):
        seconds_left = phase.since + full_seconds - now
        return (
            (Stage.FULL, seconds_left) if not searched and seconds_left > 0 else (Stage.FINAL, final_seconds)
        )
    if not searched:
        return Stage.FULL, full_seconds
    is_rested = now >= searched.ended + _REST_BETWEEN_REFRESHES * time_limit
    return (
        (Stage.REFRESH, time_limit) if is_rested and searched.situation.progress != state.progress else None
    )
