"""What a `sync` or a `remove` takes out of the tracker, although the stations did spend their time on it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from agent.history.chronicle.sightings import Sighting
from agent.history.chronicle.witness import AnyPassage, Witness, name_of
from agent.history.facts import Fate
from agent.line.entries import BlockObserved, BlockRemoved, BlockSpec, LineSynced, Record
from agent.line.state import LineState
from agent.line.tracking import Passage, step_of
from agent.store import format_1
from agent.store.format_1.passage import Passage as OldPassage


@dataclass(frozen=True)
class Correction:
    """The little that has to be copied from the state before an operator's command changes it."""

    now: float
    waiting: Mapping[str, BlockSpec]
    old_passages: Mapping[str, OldPassage]
    """Format 1 changes its passages in place."""

    @classmethod
    def before(cls, state: LineState | format_1.State, record: Record) -> Self | None:
        if not isinstance(record.entry, LineSynced | BlockRemoved):
            return None
        old = state.tracker.passages if isinstance(state, format_1.State) else ()
        copies = {each.block.id: OldPassage(each.block, marks=list(each.marks)) for each in old}
        return cls(record.now, dict(state.waiting), copies)

    def dropped(
        self,
        state: LineState | format_1.State,
        before: Sequence[AnyPassage],
        forgotten: Sequence[str],
        witness: Witness,
    ) -> Iterator[tuple[int, Sighting]]:
        """The laps that were cut short, each behind so many passages. The witness is told the rest."""
        after = {name_of(passage): passage for passage in state.tracker.passages}
        ahead, retired = 0, Counter(forgotten)
        for passage in before:
            block_id, now_held = passage.block.id, after.get(name_of(passage))
            earlier = self.old_passages.get(block_id, passage)
            if retired[block_id] or (now_held and _has_its_reports(now_held, earlier)):
                retired[block_id], ahead = max(0, retired[block_id] - 1), ahead + 1
                continue
            fate: Fate = "restated" if now_held else "returned" if block_id in state.waiting else "scrapped"
            if _was_real(earlier) or (fate == "scrapped" and not earlier.block.unknown):
                yield ahead, witness.cut_short(earlier, fate, self.now)
            witness.said.pop(name_of(passage), None)
        for passage in after.values():
            self._note_statement(passage, witness)

    def never_held(
        self, forgotten: Sequence[str], before: Sequence[AnyPassage], witness: Witness
    ) -> list[Passage]:
        """A sync may call more blocks built than the tracker holds, so that some are forgotten at once."""
        extra = Counter(forgotten) - Counter(passage.block.id for passage in before)
        passages = [Passage(self.waiting.get(each) or BlockSpec(each)) for each in extra.elements()]
        for passage in passages:
            witness.note_step(passage, step_of(len(witness.route), "left"), self.now)
        return passages

    def _note_statement(self, passage: AnyPassage, witness: Witness) -> None:
        if isinstance(passage, OldPassage):
            earlier = self.old_passages.get(passage.block.id)
            for step, at in enumerate(passage.marks):
                if at == self.now and not (earlier and earlier.time_of(step) == at):
                    witness.note_step(passage, step, at)
        elif (
            (stated := passage.statement)
            and stated.heard == self.now
            and passage.time_of(stated.step) is None
        ):
            witness.note_step(passage, stated.step, self.now, in_buffer=stated.in_buffer)


def note_exit_before_sync(state: format_1.State, record: Record, witness: Witness) -> None:
    """Format 1 took a new block whose report was older than the last sync to have left at that sync."""
    seen, synced_at, gone = record.entry, state.synced_at, step_of(state.tracker.stations, "left")
    if isinstance(seen, BlockObserved) and synced_at is not None and seen.at < synced_at:
        passage = state.tracker.find(seen.block)
        if passage and passage.time_of(gone) == synced_at:
            witness.note_step(passage, gone, synced_at)


def _has_its_reports(passage: AnyPassage, earlier: AnyPassage) -> bool:
    if isinstance(passage, Passage) and isinstance(earlier, Passage):
        return bool(passage.reports) or not earlier.reports
    return all(at is None or passage.time_of(step) is not None for step, at in enumerate(earlier.marks))


def _was_real(passage: AnyPassage) -> bool:
    """A block that one report put on the line, and that nobody finds there, may never have been on it."""
    if isinstance(passage, Passage):
        return passage.is_attested
    return sum(at is not None for at in passage.marks) > 1
