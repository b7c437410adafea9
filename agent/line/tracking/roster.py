"""The blocks that a new passage can be about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from agent.line.entries import BlockSpec
from agent.line.tracking.account import Account
from agent.line.tracking.passage import Passage
from agent.line.tracking.places import places_of
from agent.line.tracking.report import Report, step_of
from agent.line.tracking.track import Track


@dataclass(frozen=True)
class Roster:
    """What was known before the present report. `passages` are all that the tracker holds."""

    track: Track
    length: int
    """As the ledger's."""
    waiting: Mapping[str, BlockSpec]
    passages: Sequence[Passage]
    missing: Sequence[Passage]
    reports_exits: bool

    def arrival(self, block_id: str, report: Report, account: Account) -> Passage | None:
        """An empty passage for the block, unless the account has it on the line already."""
        laps = [passage for passage in self.passages if passage.block.id == block_id]
        keys = [passage.key for passage in account.passages]
        if laps and laps[-1].key not in keys and self._is_recent(laps[-1]):
            return (
                replace(laps[-1], reports=(), overdue_since=None, presumed_gone=False)
                if laps[-1].statement is None
                else None
            )
        lap = laps[-1].lap + 1 if laps else 0
        if (block_id, lap) in keys:
            return None
        if block_id in self.waiting:
            before = takewhile(lambda other: other != block_id, self.waiting)
            skipped = (*self._just_loaded(), *islice(before, self.length + 1))
            return Passage(self.waiting[block_id], "order", lap, skipped)
        if laps:
            return (
                Passage(laps[-1].block, "rework", lap) if self._came_back(laps[-1], report, account) else None
            )
        for passage in self.missing:
            if passage.block.id == block_id:
                return Passage(passage.block, "missing")
        return Passage(BlockSpec(block_id), "rework" if report.built_before else "stranger")

    def due(self, account: Account) -> str | None:
        """The block that should be loaded next, if the account is right."""
        known = {passage.key for passage in self.passages}
        loaded = {passage.block.id for passage in account.passages if passage.key not in known}
        return next((block_id for block_id in self.waiting if block_id not in loaded), None)

    def _just_loaded(self) -> list[str]:
        """Blocks that entered in turn. If one proves to be a misread, a later block has jumped it."""
        newest = self.passages[-self.length :]
        in_turn = (each for each in newest if each.origin == "order" and not each.skipped)
        return [each.block.id for each in in_turn if not each.is_identified]

    def _is_recent(self, passage: Passage) -> bool:
        """Whether it was in the account that the revision started from."""
        return any(other is passage for other in self.passages[-window_of(self.length) :])

    def _came_back(self, earlier: Passage, report: Report, account: Account) -> bool:
        if any(report.at <= other.at for other in earlier.trace.reports.values()):
            return False
        for passage, place in zip(account.passages, places_of(account.passages, self.track), strict=True):
            if passage.key == earlier.key:
                is_finished = passage.trace.step == step_of(self.track.stations, "finished")
                is_done = passage.presumed_gone or (is_finished and not self.reports_exits)
                return is_done or (place.station > self.track.stations and not place.absent)
        return True


def window_of(length: int) -> int:
    """How many of the newest passages can still be revised: a full line, and the last few built."""
    return length + 8
