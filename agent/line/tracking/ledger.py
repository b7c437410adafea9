"""What the tracker holds, and the questions that can be asked of it."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import takewhile

from agent.line.entries import BlockSpec
from agent.line.tracking.costs import has_jumped
from agent.line.tracking.habits import Habits
from agent.line.tracking.passage import Passage
from agent.line.tracking.places import Place, places_of
from agent.line.tracking.positions import Position, positions_of
from agent.line.tracking.report import Report, slot_of, slots_before
from agent.line.tracking.roster import window_of
from agent.line.tracking.spellings import meanings, plain_spelling
from agent.line.tracking.track import Track, track_of

Waiting = Mapping[str, BlockSpec]


@dataclass(slots=True)
class Ledger:
    """The blocks on the line and the last few built, the furthest ahead first, with the reports of each."""

    stations: int
    passages: list[Passage] = field(default_factory=list)
    strays: list[Report] = field(default_factory=list)
    """Recent reports that fit no block."""
    withdrawn: list[Report] = field(default_factory=list)
    """Reports that no longer count. They are kept so that a copy of one is recognised."""
    missing: list[Passage] = field(default_factory=list)
    """Blocks that vanished from the line some time ago, until an operator says what became of them."""
    newest: dict[int, Report] = field(default_factory=dict)
    """Each station's last report to arrive."""
    latest_claims: dict[int, float] = field(default_factory=dict)
    """The latest sound time that each station has sent, by its own clock."""
    latest_slots: dict[int, int] = field(default_factory=dict)
    """The slots that it has reported with just that time."""
    claims_at_sync: dict[int, float] = field(default_factory=dict)
    """The same when the last sync arrived."""
    synced_blocks: tuple[str, ...] = ()
    """The blocks that this sync put on a station or back to waiting."""
    habits: Habits = field(default_factory=Habits)
    expected: int = 0
    """The slots that the line has reported for its last few blocks."""
    count: int = 0
    """How many reports have arrived."""
    retired: int = 0
    """How many built blocks have been forgotten."""
    buffers: tuple[int, ...] = ()
    """The places after each station but the last. It is empty on a line with none."""
    most_buffered: int = 0
    """By how many the blocks on the line have ever outnumbered the stations."""

    @property
    def track(self) -> Track:
        return track_of(self.stations, self.buffers)

    @property
    def length(self) -> int:
        """How many blocks a full line holds. Places that were never needed do not count, and cost no time."""
        return self.stations + self.most_buffered

    @property
    def window(self) -> list[Passage]:
        """The passages that can still be revised."""
        return self.passages[-window_of(self.length) :]

    def find(self, block_id: str) -> Passage | None:
        """The block's newest passage."""
        for passage in reversed(self.passages):
            if passage.block.id == block_id:
                return passage
        return None

    def holds(self, block_id: str) -> bool:
        """Whether the block is on the line, missing or recently built."""
        return any(passage.block.id == block_id for passage in (*self.passages, *self.missing))

    def stranger_for(self, block: BlockSpec) -> Passage | None:
        """The passage with no order that turns out to be this block. Rework is not one that is built."""
        for passage in reversed(self.passages):
            if passage.block.unknown and plain_spelling(passage.block.id) == plain_spelling(block.id):
                return None if block.rework and self.is_built(passage.block.id) else passage
        return None

    def meanings_of(self, read: str, waiting: Waiting, no_reads: Collection[str] = ()) -> tuple[str, ...]:
        """The blocks that an id can stand for. A no-read, given in lower case, stands for none."""
        return meanings(read, waiting, self.passages, self.missing, self.stations, self.length, no_reads)

    def is_built(self, block_id: str) -> bool:
        """Whether the block is among the recently built, and has not come back."""
        elsewhere = (*(position.passage for position in self.positions()), *self.vanished())
        return self.find(block_id) is not None and all(each.block.id != block_id for each in elsewhere)

    def holder_of(self, report: Report) -> Passage | None:
        return next((passage for passage in reversed(self.window) if report in passage.reports), None)

    def reports_of(self, slot: int) -> Iterator[Report]:
        """Every remembered report of a slot, whether or not it counts."""
        for reports in (self.strays, self.withdrawn, *(each.reports for each in reversed(self.passages))):
            yield from [report for report in reports if report.slot == slot]

    def last_report(self, slot: int, read: str) -> Report | None:
        """The newest that still counts."""
        held = (*self.strays, *(report for passage in self.window for report in passage.reports))
        return max((report for report in held if (report.slot, report.read) == (slot, read)), default=None)

    def positions(self) -> list[Position]:
        return positions_of(self.window, self.track, self.habits, self.expected)

    def buffered(self) -> list[list[str]]:
        """The blocks in the buffer after each station but the last, the next to leave first."""
        held: list[list[str]] = [[] for _ in range(self.stations - 1)]
        for position in self.positions():
            if position.in_buffer:
                held[position.station - 2].append(position.passage.block.id)
        return held

    def places(self) -> Iterator[tuple[Passage, Place]]:
        return zip(self.window, places_of(self.window, self.track), strict=True)

    def vanished(self) -> list[Passage]:
        """The blocks that were on the line, and are now neither there nor built."""
        found_again = {passage.block.id for passage in self.passages if passage.origin == "missing"}
        still_missing = [passage for passage in self.missing if passage.block.id not in found_again]
        return [*still_missing, *(passage for passage, place in self.places() if place.absent)]

    def built(self) -> int:
        """A block that is reworked counts once."""
        on_line = (position.passage for position in self.positions())
        absent = (passage for passage, place in self.places() if place.absent)
        return self.retired + first_builds(self.passages) - first_builds(on_line) - first_builds(absent)

    def may_be_a_ghost(self, passage: Passage) -> bool:
        """A single station saw it enter out of turn, so it may never have been there."""
        ahead = takewhile(lambda other: other is not passage, self.passages)
        return not passage.is_attested and has_jumped(passage, ahead)

    def went_unseen(self, passage: Passage) -> bool:
        """For a built block: whether the last station, which reports others, said nothing of it."""
        last_station = slot_of(self.stations, "entered")
        missed = self.expected & ~slots_before(passage.trace.step + 1)
        return (
            not passage.trace.slots >> last_station
            and bool(missed >> last_station)
            and missed.bit_count() > 1
        )

    def is_latest(self, report: Report) -> bool:
        """Whether its time shows that it is no copy: the station has sent none later, and not this one."""
        station, claimed = report.station, report.claimed
        latest = self.latest_claims.get(station, 0.0)
        if claimed == latest:
            return not self.latest_slots.get(station, -1) >> report.slot & 1
        return claimed is not None and claimed > latest


def first_builds(passages: Iterable[Passage]) -> int:
    return sum(passage.is_first_build for passage in passages)
