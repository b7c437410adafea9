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
    believed = {position.passage.block.id: position.passage for position in tracker.positions()}
    ids, ahead = list(believed), 2 * len(stations)
    # A stated block that was not known to be on the line came after those that were, if none is behind it.
    last_known = min((stated[block] for block in believed if block in stated), default=ahead + 1)
    newcomers = max((place for place in stated.values() if place < last_known), default=0)
    for index, (block, passage) in enumerate(believed.items()):
        if block in stated:
            ahead = stated[block]
        elif block not in elsewhere and not tracker.may_be_a_ghost(passage):
            behind = next((stated[other] for other in ids[index:] if other in stated), newcomers)
            least = max(behind, 2 * passage.trace.last_station_seen)
            if after := next((each for each in room if room[each] and least <= 2 * each + 1 <= ahead), None):
                buffers[after - 1].append(block)
                room[after], ahead = room[after] - 1, 2 * after + 1
    return tuple(map(tuple, buffers))
