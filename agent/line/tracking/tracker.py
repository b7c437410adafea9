"""The present account of the line, kept up to date report by report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from agent.line.tracking.account import Account
from agent.line.tracking.costs import Costs
from agent.line.tracking.ledger import Ledger, Waiting, first_builds
from agent.line.tracking.passage import Key, Passage, Statement
from agent.line.tracking.places import places_of
from agent.line.tracking.plain import plain_index
from agent.line.tracking.report import Report, step_of
from agent.line.tracking.revision import Revision
from agent.line.tracking.roster import Roster, window_of

BUILT_BLOCKS_KEPT = 64
_BLOCKS_THAT_SHOW_HABITS = 4  # besides a full line
_UNSURE_FOR, _STRAY_FOR = 3, 20  # later reports, for each passage in the window
_MOST_STRAYS, _MOST_WITHDRAWN = 32, 256


@dataclass(slots=True)
class Tracker(Ledger):
    """Changes the ledger as reports come, and remembers which of its entries were guesses."""

    unsure: dict[int, str] = field(default_factory=dict)
    """The recent reports whose place was a guess: the id that each read, by its number."""
    unanswered: list[int] = field(default_factory=list)
    """The numbers of the last few reports after which the block's next one was overdue."""
    has_suspects: bool = False
    arrived: list[Passage] = field(default_factory=list)
    """The passages that have been added, until the caller takes note of them and empties this."""
    dissolved: list[Passage] = field(default_factory=list)
    """Likewise those that turned out never to have been."""
    is_reordered: bool = False
    """Likewise whether the order of the blocks has changed, other than by new ones at its end."""

    def is_plain(self, report: Report, waiting: Waiting) -> bool:
        """Whether the report is just what was to be expected next."""
        return plain_index(self, report, waiting) is not None

    def weigh(self, report: Report, waiting: Waiting, replaces: str | None = None) -> None:
        """Take in a report. `replaces` is the id that the station showed until then, with no move between."""
        index = None if replaces else plain_index(self, report, waiting)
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
        self._note_buffered(self.passages)
        self.withdraw(self.strays)
        self.unsure, self.has_suspects = {}, False
        self.claims_at_sync, self.synced_blocks = dict(self.latest_claims), synced_blocks

    def retire(self) -> list[str]:
        """Forget the oldest built blocks, and return their ids."""
        surplus = len(self.passages) - self.length - BUILT_BLOCKS_KEPT
        if surplus <= 0:
            return []
        gone, self.passages = self.passages[:surplus], self.passages[surplus:]
        self.retired += first_builds(gone)
        return [passage.block.id for passage in gone]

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
        passages, reports_exits = tuple(self.passages), self.habits.reports_exits
        return Roster(self.track, self.length, waiting, passages, self.missing, reports_exits)

    def _revision(self, waiting: Waiting) -> Revision:
        earlier = {passage.block.id for passage in self.passages[: -window_of(self.length)]}
        is_new = all(passage.origin == "stranger" and not passage.statement for passage in self.passages)
        costs = Costs(self.track, self.expected, earlier, self.unanswered, is_new)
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
        self.is_reordered |= list(after)[: len(before)] != list(before)
        self.passages[-window_of(self.length) :] = account.passages
        self.strays = list(account.strays)

    def _slide_window(self, by: int = 1) -> None:
        """Blocks have been added. Those that leave the window are now built, or missing, for good."""
        if self.buffers:
            self._note_buffered(self.passages[-window_of(self.length) - by :])
        recent = self.passages[-window_of(self.length) - by :]
        leaving = recent[: -window_of(self.length)]
        for passage, place in zip(leaving, places_of(recent, self.track), strict=False):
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
        for passage in self.passages[-self.length - _BLOCKS_THAT_SHOW_HABITS :]:
            self.expected |= passage.trace.slots

    def _note_buffered(self, passages: Sequence[Passage]) -> None:
        places = places_of(passages, self.track)
        on_line = sum(place.station <= self.stations and not place.absent for place in places)
        self.most_buffered = max(self.most_buffered, on_line - self.stations)

    def _set_aside(self, passage: Passage) -> None:
        self.passages.remove(passage)
        self.is_reordered = True
        self.missing = [*(other for other in self.missing if other.block.id != passage.block.id), passage]

    def _note_arrival(self, report: Report) -> None:
        station = report.station
        self.newest[station], self.count = report, report.number
        if report.at == report.claimed and report.at >= (latest := self.latest_claims.get(station, 0.0)):
            tied = self.latest_slots.get(station, -1) if report.at == latest else 0
            self.latest_claims[station], self.latest_slots[station] = report.at, tied | 1 << report.slot

    def _forget_old_guesses(self) -> None:
        if self.unsure:
            oldest = self.count - _UNSURE_FOR * window_of(self.length)
            self.unsure = {number: read for number, read in self.unsure.items() if number > oldest}
        if self.strays:
            oldest = self.count - _STRAY_FOR * window_of(self.length)
            surplus = max(sum(each.number < oldest for each in self.strays), len(self.strays) - _MOST_STRAYS)
            if surplus > 0:
                self.withdraw(self.strays[:surplus])
