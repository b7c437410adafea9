"""An operator's commands that correct where the blocks are, and which stations work."""

from collections import Counter

from agent.errors import Refusal
from agent.intake.buffers import completed_buffers
from agent.intake.checks import LineChecks
from agent.line.entries import BlockRemoved, LineSynced, OutageReported
from agent.line.state import LineState
from agent.messages import inbound


def sync(command: inbound.Sync, checks: LineChecks) -> LineSynced:
    state = checks.state
    checks.check_count("stations", len(command.stations))
    stations = tuple(block and _as_ordered(block, state) for block in command.stations)
    finished, waiting, built = (
        tuple(dict.fromkeys(_as_ordered(block, state) for block in blocks))
        for blocks in (command.finished, command.waiting, command.built)
    )
    given = _given_buffers(command, state)
    stated = [*filter(None, stations), *(block for held in given for block in held or ())]
    for block, count in Counter(stated).items():
        field = "stations" if stations.count(block) == count else "buffers"
        if checks.is_no_read(block):
            raise Refusal(field, f"{block!r} is a no-read; give the block's own id")
        if count > 1:
            place = "on more than one station" if field == "stations" else "in more than one place"
            raise Refusal(field, f"block {block!r} is {place}")
    for block in finished:
        if block not in stations:
            raise Refusal("finished", f"block {block!r} is on no station")
    for field, blocks in (("waiting", waiting), ("built", built)):
        for block in blocks:
            if block in stated:
                raise Refusal(
                    field, f"block {block!r} is also {'on a station' if block in stations else 'in a buffer'}"
                )
            if block not in state.waiting and not state.tracker.holds(block):
                raise Refusal(field, f"block {block!r} is not waiting, on the line or recently built")
    if both := [block for block in built if block in waiting]:
        raise Refusal("built", f"block {both[0]!r} is also in waiting")
    buffers = completed_buffers(state, stations, given, {*waiting, *built}) if state.tracker.buffers else ()
    return LineSynced(command.id, stations, finished, waiting, built, buffers)


def _given_buffers(command: inbound.Sync, state: LineState) -> list[tuple[str, ...] | None]:
    places = state.tracker.track.places_before[2:-1]
    given = [None] * len(places) if command.buffers is None else command.buffers
    if len(given) != len(places):
        raise Refusal(
            "buffers", f"{len(given)} given, but {len(places)} stations can have a buffer after them"
        )
    for after, (held, room) in enumerate(zip(given, places, strict=True), 1):
        if held and len(held) > room:
            raise Refusal("buffers", f"{len(held)} given after station {after}, but there are {room} places")
    return [held and tuple(_as_ordered(block, state) for block in held) for held in given]


def remove(command: inbound.Remove, checks: LineChecks) -> BlockRemoved:
    state = checks.state
    block = _as_ordered(command.block, state)
    if block in state.waiting:
        if command.to != "built":
            raise Refusal("block", f"{block!r} is waiting, not on the line; cancel takes it out of the plan")
    elif not state.tracker.holds(block):
        if checks.whereabouts(block):
            raise Refusal("block", f"{block!r} was built long ago; order it with rework to build it again")
        raise Refusal("block", f"{block!r} is in no order, and not on the line")
    elif command.to == "waiting" and (passage := state.tracker.find(block)) and passage.block.unknown:
        raise Refusal("to", f"no order names {block!r}, so it has no times to wait with; order it first")
    return BlockRemoved(command.id, block, command.to)


def breakdown(command: inbound.Breakdown, checks: LineChecks, at: float) -> OutageReported:
    if command.station > checks.stations:
        raise Refusal("station", f"{command.station} is not a station number from 1 to {checks.stations}")
    if command.over and not checks.state.outages(command.station).current:
        raise Refusal("over", f"station {command.station} is not down")
    # A person does not repeat an estimate as a PLC does, so the same figure is a new one.
    repair = None if command.over else command.repair
    return OutageReported(command.station, not command.over, at, repair, restarts_repair=repair is not None)


def _as_ordered(block_id: str, state: LineState) -> str:
    """An operator may copy an id as the PLC spells it."""
    if state.tracker.holds(block_id):
        return block_id
    means = state.tracker.meanings_of(block_id, state.waiting)
    return means[0] if len(means) == 1 else block_id
