"""The present account of the line, kept up to date report by report."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from agent.line.entries import BlockSpec
from agent.line.tracking.account import Account
from agent.line.tracking.costs import Costs
from agent.line.tracking.habits import Habits
from agent.line.tracking.passage import Key, Passage, Statement
from agent.line.tracking.places import Place, places_of
from agent.line.tracking.positions import Position, positions_of
from agent.line.tracking.report import Report, slot_of, slots_before, station_at, step_of
from agent.line.tracking.revision import Revision
from agent.line.tracking.roster import Roster, window_of
from agent.line.tracking.spellings import meanings, plain_spelling

BUILT_BLOCKS_KEPT = 64
_BLOCKS_THAT_SHOW_HABITS = 4  # besides a full line
_UNSURE_FOR, _STRAY_FOR = 3, 20  # later reports, for each passage in the window
_MOST_STRAYS, _MOST_WITHDRAWN = 32, 256

Waiting = Mapping[str, BlockSpec]


@dataclass(slots=True)
class Tracker:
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
    unsure: dict[int, str] = field(default_factory=dict)
    """The recent reports whose place was a guess: the id that each read, by its number."""
    unanswered: list[int] = field(default_factory=list)
    """The numbers of the last few reports after which the block's next one was overdue."""
    has_suspects: bool = False
    count: int = 0
    """How many reports have arrived."""
    retired: int = 0
    """How many built blocks have been forgotten."""
    arrived: list[Passage] = field(default_factory=list)
    """The passages that have been added, until the caller takes note of them and empties this."""
    dissolved: list[Passage] = field(default_factory=list)
    """Likewise those that turned out never to have been."""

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
        return meanings(read, waiting, self.passages, self.missing, self.stations, no_reads)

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
        return positions_of(self.window, self.stations, self.habits)

    def places(self) -> Iterator[tuple[Passage, Place]]:
        return zip(self.window, places_of(self.window, self.stations), strict=True)

    def vanished(self) -> list[Passage]:
        """The blocks that were on the line, and are now neither there nor built."""
        found_again = {passage.block.id for passage in self.passages if passage.origin == "missing"}
        still_missing = [passage for passage in self.missing if passage.block.id not in found_again]
        return [*still_missing, *(passage for passage, place in self.places() if place.absent)]

    def built(self) -> int:
        """A block that is reworked counts once."""
        on_line = (position.passage for position in self.positions())
        absent = (passage for passage, place in self.places() if place.absent)
        return self.retired + _first_builds(self.passages) - _first_builds(on_line) - _first_builds(absent)

    @property
    def window(self) -> list[Passage]:
        """The passages that can still be revised."""
        return self.passages[-window_of(self.stations) :]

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

    def is_plain(self, report: Report, waiting: Waiting) -> bool:
        """Whether the report is just what was to be expected next."""
        return self._plain_index(report, waiting) is not None

    def weigh(self, report: Report, waiting: Waiting, replaces: str | None = None) -> None:
        """Take in a report. `replaces` is the id that the station showed until then, with no move between."""
        index = None if replaces else self._plain_index(report, waiting)
        if index is not None and not self._reopens_a_guess(report):
            self._take_plainly(report, index, waiting)
        else:
            self._take_with_care(report, waiting, replaces)
        self._note_arrival(report)
        self._forget_old_guesses()

    def note_echo(self, report: Report) -> None:
        """Keep a repeat beside the report that it repeats."""
        holder = self.find(report.means[0]) if report.means else self.holder_of(self.newest[report.station])
        if holder:
            self.put(holder.with_report(report))
            self._note_arrival(report)

    def note_overdue(self, passage: Passage, now: float, presumed_gone: bool) -> None:
        self.put(replace(passage, overdue_since=now, presumed_gone=presumed_gone))
        self.unanswered = [*self.unanswered, *(each.number for each in passage.reports[-1:])][-_MOST_STRAYS:]

    def reconsider(self, waiting: Waiting) -> None:
        """Look for a better account with no new report, after a change that came from elsewhere."""
        revision = self._revision(waiting)
        self._adopt(revision.improved(self._account(), None), revision)

    def put(self, passage: Passage, instead_of: Key | None = None) -> None:
        """Replace a passage: by default, that of the same block and lap."""
        key = instead_of or passage.key
        self.passages = [passage if each.key == key else each for each in self.passages]

    def close_laps(self, block_id: str, before: int | None = None) -> None:
        """The block has or awaits a later lap, so no revision may put an earlier one back on the line."""
        gone = step_of(self.stations, "left")
        for passage in self.passages:
            if passage.block.id == block_id and (before is None or passage.lap < before):
                self.put(replace(passage, statement=Statement(gone, None, self.count, 0.0)))

    def withdraw(self, reports: Iterable[Report]) -> None:
        """These reports no longer count."""
        reports = list(reports)
        self._keep(self._account().without(reports))
        self.withdrawn = [*self.withdrawn, *reports][-_MOST_WITHDRAWN:]

    def set_aside_the_absent(self) -> None:
        """An operator is about to change the account, and that must not bring a vanished block back."""
        for passage in [passage for passage, place in self.places() if place.absent]:
            self._set_aside(passage)

    def start_afresh(self, synced_blocks: tuple[str, ...]) -> None:
        """After a sync nothing is a guess any more."""
        self.withdraw(self.strays)
        self.unsure, self.has_suspects = {}, False
        self.claims_at_sync, self.synced_blocks = dict(self.latest_claims), synced_blocks

    def retire(self) -> list[str]:
        """Forget the oldest built blocks, and return their ids."""
        surplus = len(self.passages) - self.stations - BUILT_BLOCKS_KEPT
        if surplus <= 0:
            return []
        gone, self.passages = self.passages[:surplus], self.passages[surplus:]
        self.retired += _first_builds(gone)
        return [passage.block.id for passage in gone]

    def _plain_index(self, report: Report, waiting: Waiting) -> int | None:
        """The index of the passage that a plain report extends, or that it starts."""
        if len(report.means) != 1:
            return None
        passages, index, slots, step = self.passages, len(self.passages), 0, -1
        if report.means[0] != next(iter(waiting), None):
            on_line = range(index - 1, max(index - self.stations - 2, -1), -1)
            index = next((each for each in on_line if passages[each].block.id == report.means[0]), -1)
            if index < 0 or report.means[0] in waiting:
                return None
            slots, step = passages[index].trace.slots, passages[index].trace.step
        skipped = self.expected & slots_before(report.step) & ~slots_before(step + 1)
        if slots >> report.slot & 1 or report.step < step or skipped:
            return None
        if index and self._missed_by(passages[index - 1], min(station_at(report.step), self.stations)):
            return None
        newest = self.newest.get(report.station)
        return None if newest and report.precedes(newest) else index

    def _missed_by(self, ahead: Passage, station: int) -> bool:
        """Whether the block ahead has failed to report a move that it needed to make room on this station."""
        room = slots_before(step_of(station, "left") + 1) & ~slots_before(ahead.trace.step + 1)
        return ahead.station <= station and bool(self.expected & room)

    def _reopens_a_guess(self, report: Report) -> bool:
        is_disputed = report.read in self.unsure.values() or any(
            each.read == report.read for each in self.strays
        )
        return self.has_suspects or is_disputed

    def _take_plainly(self, report: Report, index: int, waiting: Waiting) -> None:
        if index == len(self.passages):
            earlier = self.find(report.means[0])
            self.passages.append(Passage(waiting[report.means[0]], lap=earlier.lap + 1 if earlier else 0))
        passage = self.passages[index]
        self.habits.note(report, passage.trace.slots, self.stations)
        self.passages[index] = passage.with_report(report)
        if not (passage.reports or passage.statement):
            self.arrived.append(self.passages[index])
            self._slide_window()
        self.expected |= 1 << report.slot

    def _take_with_care(self, report: Report, waiting: Waiting, replaces: str | None) -> None:
        revision, account = self._revision(waiting), self._account()
        wrong = self._reports_of_one_stay(replaces, report.station)
        if wrong and (corrected := revision.corrected(account, report, wrong)):
            account = corrected
            self.withdrawn += wrong
        else:
            account, is_guess = revision.placed(account, report)
            if is_guess:
                self.unsure[report.number] = report.read
        self._adopt(revision.improved(account, report), revision)
        holder = self.holder_of(report)
        self.habits.note(report, holder.trace.slots & ~(1 << report.slot) if holder else 0, self.stations)
        self.expected |= (holder is not None) << report.slot

    def _reports_of_one_stay(self, block_id: str | None, station: int) -> list[Report]:
        """What the station has said of this block, unless it finished there or was seen further on."""
        held = (report for passage in self.window for report in passage.reports)
        named = [report for report in (*held, *self.strays) if report.read == block_id]
        is_further = any(report.slot > 3 * (station - 1) for report in named)
        return [] if is_further else [report for report in named if report.station == station]

    def _account(self) -> Account:
        return Account(tuple(self.window), tuple(self.strays))

    def _roster(self, waiting: Waiting) -> Roster:
        return Roster(self.stations, waiting, tuple(self.passages), self.missing, self.habits.reports_exits)

    def _revision(self, waiting: Waiting) -> Revision:
        earlier = {passage.block.id for passage in self.passages[: -window_of(self.stations)]}
        is_new = all(passage.origin == "stranger" and not passage.statement for passage in self.passages)
        costs = Costs(self.stations, self.expected, earlier, self.unanswered, is_new)
        return Revision(costs, self._roster(waiting), self.unsure)

    def _adopt(self, account: Account, revision: Revision) -> None:
        before = len(self.passages)
        self._keep(account)
        self.has_suspects = bool(revision.suspects(account))
        if len(self.passages) > before:
            self._slide_window(len(self.passages) - before)

    def _keep(self, account: Account) -> None:
        before, after = (
            {each.key: each for each in passages} for passages in (self.window, account.passages)
        )
        self.arrived += [passage for key, passage in after.items() if key not in before]
        self.dissolved += [passage for key, passage in before.items() if key not in after]
        self.passages[-window_of(self.stations) :] = account.passages
        self.strays = list(account.strays)

    def _slide_window(self, by: int = 1) -> None:
        """Blocks have been added. Those that leave the window are now built, or missing, for good."""
        recent = self.passages[-window_of(self.stations) - by :]
        leaving = recent[: -window_of(self.stations)]
        for passage, place in zip(leaving, places_of(recent, self.stations), strict=False):
            self.missing = [other for other in self.missing if other.block.id != passage.block.id]
            if place.absent:
                self._set_aside(passage)
            elif self.went_unseen(passage):  # the doubt about it lasts for as long as it is remembered
                heard = max((each.heard for each in passage.reports), default=0.0)
                statement = Statement(
                    step_of(self.stations, "left"), None, self.count, heard, by_omission=True
                )
                self.put(replace(passage, statement=statement, presumed_gone=True))
        self.expected = 0
        for passage in self.passages[-self.stations - _BLOCKS_THAT_SHOW_HABITS :]:
            self.expected |= passage.trace.slots

    def _set_aside(self, passage: Passage) -> None:
        self.passages.remove(passage)
        self.missing = [*(other for other in self.missing if other.block.id != passage.block.id), passage]

    def _note_arrival(self, report: Report) -> None:
        station = report.station
        self.newest[station], self.count = report, report.number
        if report.at == report.claimed and report.at >= (latest := self.latest_claims.get(station, 0.0)):
            tied = self.latest_slots.get(station, -1) if report.at == latest else 0
            self.latest_claims[station], self.latest_slots[station] = report.at, tied | 1 << report.slot

    def _forget_old_guesses(self) -> None:
        if self.unsure:
            oldest = self.count - _UNSURE_FOR * window_of(self.stations)
            self.unsure = {number: read for number, read in self.unsure.items() if number > oldest}
        if self.strays:
            oldest = self.count - _STRAY_FOR * window_of(self.stations)
            surplus = max(sum(each.number < oldest for each in self.strays), len(self.strays) - _MOST_STRAYS)
            if surplus > 0:
                self.withdraw(self.strays[:surplus])


def _first_builds(passages: Iterable[Passage]) -> int:
    return sum(passage.is_first_build for passage in passages)
