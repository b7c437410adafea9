"""What the buffers hold, when a sync states only the stations."""

from collections.abc import Collection, Sequence

from agent.line.state import LineState


def completed_buffers(
    state: LineState,
    stations: Sequence[str | None],
    given: Sequence[tuple[str, ...] | None],
    elsewhere: Collection[str],
) -> tuple[tuple[str, ...], ...]:
    """`given`, where each buffer that is None holds the blocks on the line that can be nowhere else.

    A block that the sync leaves out goes in the first such buffer, from where it was last seen, that has
    room and keeps the blocks in their order. A buffer before an idle station is taken to be empty.
    """
    tracker = state.tracker
    buffers = [list(held or ()) for held in given]
    # Along the line, station n is at 2n and the buffer after it at 2n + 1.
    stated = {block: 2 * number for number, block in enumerate(stations, 1) if block}
    stated |= {block: 2 * after + 1 for after, held in enumerate(buffers, 1) for block in held}
    room = {
        after: places
        for after, (places, held) in enumerate(zip(tracker.buffers, given, strict=True), 1)
        if held is None and (stations[after] or state.outages(after + 1).current)
    }
    newest_first = tracker.positions()[::-1]
    ids, behind = [position.passage.block.id for position in newest_first], 0
    for index, (block, position) in enumerate(zip(ids, newest_first, strict=True)):
        if block in stated:
            behind = stated[block]
        elif block not in elsewhere and not tracker.may_be_a_ghost(position.passage):
            ahead = next((stated[other] for other in ids[index:] if other in stated), 2 * len(stations))
            last_seen = position.passage.trace.last_station_seen
            fitting = (after for after, places in room.items() if places and after >= last_seen)
            if after := next((after for after in fitting if behind <= 2 * after + 1 <= ahead), None):
                buffers[after - 1].insert(0, block)
                room[after], behind = room[after] - 1, 2 * after + 1
    return tuple(map(tuple, buffers))
