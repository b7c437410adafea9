"""The line as people and other threads see it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import NamedTuple

from agent.line.doubts import doubts_of
from agent.line.entries import BlockSpec, Sender
from agent.line.forecast import OnLine
from agent.line.state import LineState, Pending
from agent.messages.instants import format_instant
from agent.messages.outbound import (
    BlockForecast,
    BufferStatus,
    PendingChange,
    SpacingRule,
    StateMessage,
    StationState,
    StationStatus,
)
from agent.observe.doubts import DoubtWriter
from agent.observe.gateway_faults import GatewayFault
from agent.planning.learning.summary import summarise
from agent.planning.learning.track_record import track_record
from agent.planning.outlooks import Published, published
from agent.planning.situation import Situation
from agent.settings import Settings
from line_model import Triangle


class Trail(NamedTuple):
    """A block that is on the line or was built lately, with the instants of its steps (see `Passage`)."""

    block: BlockSpec
    marks: tuple[float | None, ...]
    entries: Mapping[int, float | None]
    """When it entered each station that has a buffer before it. The mark of that step is of the buffer."""


class LastChange(NamedTuple):
    """The order or command that an undo would take back."""

    pending: Pending
    sender: Sender


class View(NamedTuple):
    """Never changed once made. `trails` has the block furthest ahead first."""

    message: StateMessage
    situation: Situation
    trails: tuple[Trail, ...]
    last_change: LastChange | None = None


def build_view(
    state: LineState,
    situation: Situation,
    line: str,
    station_names: Sequence[str],
    settings: Settings,
    *,
    searching: bool = False,
    last_change: LastChange | None = None,
    faults: Sequence[GatewayFault] = (),
) -> View:
    upcoming = state.next_message(situation.timebase.origin)
    chances = published(situation.present_outlooks, situation.timebase)
    forecast = [
        *(_forecast(situation, each.block, each.leaves[-1], each, chances) for each in situation.line.blocks),
        *(
            _forecast(situation, state.waiting[row.id], row.completion, None, chances)
            for row in situation.present_times
        ),
    ]
    stale = {number for fault in faults for number in fault.stations}
    stations = tuple(_stations(state, situation, station_names, stale))
    buffers = tuple(_buffers(state))
    doubts = DoubtWriter(line, [station.block for station in stations], buffers)
    message = StateMessage(
        line=line,
        zone=settings.zone,
        calendar=settings.calendar.as_written() if settings.calendar else None,
        time=format_instant(situation.timebase.origin),
        version=upcoming.version,
        next=upcoming.block,
        hold=upcoming.hold,
        searching=searching,
        stations=stations,
        buffers=buffers,
        spacing=tuple(SpacingRule(**asdict(rule)) for rule in state.spacing),
        waiting=tuple(state.waiting),
        pending_urgent=tuple(
            block.id for block in state.waiting.values() if block.urgent and block.id in state.unplanned
        ),
        pending=tuple(
            PendingChange(
                reason=change.reason, id=change.id, since=format_instant(change.since), blocks=change.blocks
            )
            for change in state.pending
        ),
        forecast=tuple(forecast),
        built=state.tracker.built(),
        doubts=(*map(doubts.write_fault, faults), *map(doubts.write, doubts_of(state, situation.timebase))),
        learned=summarise(
            situation.lessons, track_record(state), station_names, enabled=situation.settings.learn
        ),
        possible_gap=None if state.possible_gap is None else format_instant(state.possible_gap),
    )
    vanished = {passage.key for passage in state.tracker.vanished()}
    newest_laps = {each.block.id: each for each in state.tracker.passages if each.key not in vanished}
    track, fed = state.tracker.track, [buffer.after + 1 for buffer in buffers]
    trails = tuple(
        Trail(each.block, tuple(each.marks), {number: each.entered_at(number, track) for number in fed})
        for each in state.tracker.passages
        if newest_laps.get(each.block.id) is each and each.block.id not in state.waiting
    )
    return View(message, situation, trails, last_change)


def _stations(
    state: LineState, situation: Situation, names: Sequence[str], stale: set[int]
) -> Iterator[StationStatus]:
    occupants = {each.station: each for each in situation.line.blocks if not each.in_buffer}
    for number, (name, free_at) in enumerate(zip(names, situation.line.free_at, strict=True), 1):
        occupant = occupants.get(number)
        condition: StationState = "idle"
        if number in situation.line.repaired_at:
            condition = "down"
        elif occupant:
            condition = "blocked" if occupant.finished else "working"
        yield StationStatus(
            number=number,
            name=name,
            state=condition,
            block=occupant.block.id if occupant else None,
            free_at=format_instant(situation.timebase.instant(free_at.likely)),
            block_leaves_at=occupant
            and format_instant(situation.timebase.instant(occupant.leaves[0].likely)),
            clock_suspect=number in state.suspect_clocks,
            stale=number in stale,
        )


def _buffers(state: LineState) -> Iterator[BufferStatus]:
    held = state.tracker.buffered() if state.tracker.buffers else []
    for after, (places, blocks) in enumerate(zip(state.tracker.buffers, held, strict=True), 1):
        if places:
            yield BufferStatus(after=after, places=places, blocks=tuple(blocks))


def _forecast(
    situation: Situation,
    block: BlockSpec,
    completion: Triangle,
    on_line: OnLine | None,
    chances: Mapping[str, Published],
) -> BlockForecast:
    low, likely, high = map(format_instant, situation.timebase.instants(completion))
    late_by = situation.late_by(block, completion)
    return BlockForecast(
        id=block.id,
        station=on_line.station if on_line else None,
        in_buffer=on_line is not None and on_line.in_buffer,
        urgent=block.urgent,
        unknown=block.unknown,
        completion_time=likely,
        completion_range=(low, high),
        late=late_by > 0,
        late_by=late_by,
        release=None if block.release is None else format_instant(block.release),
        pin=block.pin,
        follows=block.follows,
        kind=block.kind,
        **chances[block.id]._asdict(),
    )
