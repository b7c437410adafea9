"""The checks that orders and commands share. Each raises a Refusal that names the field."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from agent.calendar import Timebase
from agent.errors import Refusal
from agent.line.entries import BlockSpec
from agent.line.forecast import NOW
from agent.line.rules import kind_of, leader_of, no_longer_after, obeying_order
from agent.messages import limits
from agent.messages.instants import format_instant
from agent.planning.frozen_zone import head_of_plan
from agent.planning.problem import Workable, model_blocks, strict_problem
from agent.planning.situation import Situation, capture
from agent.settings import Settings
from agent.store.journal import Journal
from line_model import Problem, ProblemError, nearest_feasible

_RULES = ("pin", "after", "follows", "kind")


class LineChecks:
    """The line as it is when one request is judged."""

    def __init__(self, journal: Journal, settings: Settings, now: float) -> None:
        self.state, self.stations = journal.state, len(settings.stations)
        self._journal, self._settings, self._now = journal, settings, now

    def is_no_read(self, read: str) -> bool:
        return not self.state.tracker.meanings_of(read, self.state.waiting, self._settings.no_read_words)

    def whereabouts(self, block_id: str) -> str | None:
        """Where the block is, to end a sentence with. None for an id that is free."""
        if block_id in self.state.waiting:
            return "is already waiting"
        if self.state.tracker.holds(block_id) or self._journal.was_built(block_id):
            return "has already entered the line"
        return None

    def is_built(self, block_id: str) -> bool:
        tracker = self.state.tracker
        if block_id in self.state.waiting:
            return False
        return tracker.is_built(block_id) if tracker.holds(block_id) else self._journal.was_built(block_id)

    def waiting_block(self, block_id: str) -> BlockSpec:
        if block_id not in self.state.waiting:
            raise Refusal("block", f"{block_id!r} {self.whereabouts(block_id) or 'is in no order'}")
        return self.state.waiting[block_id]

    def check_count(self, field: str, count: int) -> None:
        """The field must hold one value for each station."""
        if count != self.stations:
            raise Refusal(field, f"{count} given, but the line has {self.stations} stations")

    def check_block(self, block: BlockSpec, place: str, also_known: set[str]) -> None:
        """`place` starts the names of the block's fields, as in `blocks[2].`."""
        self.check_count(f"{place}times", len(block.times))
        dates = [*(("due", corner) for corner in block.due or ()), ("release", block.release)]
        for name, instant in dates:
            if instant is not None and abs(instant - self._now) > limits.DATE_RANGE_YEARS * 366 * 86_400:
                raise Refusal(
                    f"{place}{name}",
                    f"{format_instant(instant)} is over {limits.DATE_RANGE_YEARS} years from now; "
                    "give an instant, not minutes",
                )
        for other in block.after:
            if other not in also_known and not self.whereabouts(other):
                raise Refusal(f"{place}after", f"block {other!r} is in no order")
        if block.follows and block.follows not in also_known:
            self._check_leader(block, block.follows, f"{place}follows")

    def _check_leader(self, block: BlockSpec, leader: str, field: str) -> None:
        waiting = self.state.waiting
        is_as_before = block.id in waiting and waiting[block.id].follows == leader
        if is_as_before or leader_of(block, waiting, self.state.loaded()):
            return
        if not self.whereabouts(leader):
            raise Refusal(field, f"block {leader!r} is in no order")
        raise Refusal(
            field, f"block {block.id!r} cannot follow {leader!r}, since others have entered after that"
        )

    def has_rules(self, block: BlockSpec) -> bool:
        return bool(block.after or block.pin or block.follows or kind_of(block, self.state.spacing))

    def check_rules(self, changed: Iterable[BlockSpec], field: str) -> None:
        """A block with no rule of its own makes no conflict, so only one with a rule is checked."""
        revised = {block.id: block for block in changed}
        if not any(map(self.has_rules, revised.values())):
            return
        waiting = self.state.waiting
        revised = no_longer_after(waiting, revised.keys() - waiting.keys()) | revised
        if not self._conflict(waiting | revised, head_of_plan(self.state, self._settings.frozen_zone)):
            return
        # A rule that has given way already is no reason to refuse a request.
        present = self._workable()
        kept = {
            block.id: replace(waiting[block.id], **{rule: getattr(block, rule) for rule in _RULES})
            for block in present.blocks
        }
        if conflict := self._conflict(kept | revised, present.frozen):
            raise Refusal(field, conflict)
        # But it may hold again later, so the request must not contradict it outright.
        if obeying_order(list(waiting.values())) and not obeying_order(list((waiting | revised).values())):
            raise Refusal(
                field, self._conflict(waiting | revised, ()) or "it contradicts another block's rule"
            )

    def check_waiting(self, blocks: dict[str, BlockSpec], field: str) -> None:
        """These blocks are to wait in place of the present ones."""
        frozen = [name for name in self.frozen_blocks() if name in blocks]
        if conflict := self._conflict(blocks, frozen):
            is_the_zones = not self._conflict(blocks, ())
            raise Refusal(
                field, conflict + "; the frozen zone holds the first blocks in place" * is_the_zones
            )

    def nearest_allowed(self, blocks: dict[str, BlockSpec]) -> tuple[str, ...]:
        """Their order, as far as their rules and the frozen zone allow it."""
        present = self.situation()
        head = {name: blocks[name] for name in present.head if name in blocks}
        supposed = replace(present, waiting=head | blocks, head=list(head), first_references={})
        return tuple(nearest_feasible(supposed.problem, list(blocks))) if blocks else ()

    def frozen_blocks(self) -> Sequence[str]:
        return self._workable().frozen if self._settings.frozen_zone else ()

    def situation(self) -> Situation:
        return capture(self.state, self._settings, self._settings.working_calendar(), self._now)

    def present_rules(self) -> Problem:
        """The waiting blocks, with the rules that the next plan will keep."""
        return self._workable().problem

    def _workable(self) -> Workable:
        return replace(self.situation(), first_references={}).workable

    def _conflict(self, specs: dict[str, BlockSpec], frozen: Sequence[str]) -> str | None:
        try:
            line = Problem((), (NOW,) * self.stations, spacing=self.state.spacing, loaded=self.state.loaded())
            strict_problem(model_blocks(specs.values(), Timebase(self._now), {}, line), frozen, line)
        except ProblemError as conflict:
            return str(conflict)
        return None
