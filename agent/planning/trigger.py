"""The one rule for when a pending change takes effect."""

from agent.line.state import LineState

# A line that loads this many blocks through a hold will not wait, so waiting for it starves the order.
_ENTRIES_THAT_END_THE_WAIT = 2


def is_due(state: LineState) -> bool:
    """Something is pending, and the newest block on the line has left station 1."""
    if not state.pending:
        return False
    if state.entries_despite_hold >= _ENTRIES_THAT_END_THE_WAIT:
        return True
    positions = state.tracker.positions()
    return not positions or positions[-1].station > 1


def needs_search(state: LineState) -> bool:
    return len(state.waiting) > 1 and any(change.search for change in state.pending)
