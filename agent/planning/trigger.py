"""The one rule for when a pending change takes effect."""

from agent.line.patience import queue_at_station_1
from agent.line.state import LineState

# A line that loads this many blocks through a hold will not wait, so waiting for it starves the order.
_ENTRIES_THAT_END_THE_WAIT = 2


def is_due(state: LineState) -> bool:
    """Something is pending, and the newest block on the line has left station 1.

    A block whose report is overdue may be long gone, so the plan does not wait for it.
    """
    if not state.pending:
        return False
    if state.entries_despite_hold >= _ENTRIES_THAT_END_THE_WAIT:
        return True
    queue = queue_at_station_1(state.tracker.positions())
    return not queue or any(position.passage.overdue_since is not None for position in queue)


def needs_search(state: LineState) -> bool:
    return len(state.waiting) > 1 and any(change.search for change in state.pending)
