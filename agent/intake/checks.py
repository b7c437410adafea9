"""The checks that orders and commands share. Each raises a Refusal that names the field."""

from collections.abc import Iterable

from agent.calendar import Timebase
from agent.errors import Refusal
from agent.line.entries import BlockSpec
from agent.line.forecast import NOW
from agent.messages import limits
from agent.messages.instants import format_instant
from agent.planning.problem import frozen_blocks, model_blocks, strict_problem, workable_problem
from agent.settings import Settings
from agent.store.journal import Journal
from line_model import Block, Problem, ProblemError


class LineChecks:
    """The line as it is when one request is judged."""

    def __init__(self, journal: Journal, settings: Settings, now: float) -> None:
        self.state, self.stations = journal.state, len(settings.stations)
        self._journal, self._now = journal, now
        self._frozen = frozen_blocks(self.state, settings.frozen_zone)

    def whereabouts(self, block_id: str) -> str | None:
        """Where the block is, to end a sentence with. None for an id that is free."""
        if block_id in self.state.waiting:
            return "is already waiting"
        if self.state.tracker.find(block_id) or self._journal.was_built(block_id):
            return "has already entered the line"
        return None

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

    def check_rules(self, changed: Iterable[BlockSpec], field: str) -> None:
        """A block with no rule of its own makes no conflict, so only one with a rule is checked."""
        changed = list(changed)
        if any(block.after or block.pin for block in changed):
            try:
                strict_problem(self._waiting_with(changed), self._frozen, (NOW,) * self.stations)
            except ProblemError as conflict:
                raise Refusal(field, str(conflict)) from None

    def present_rules(self) -> Problem:
        """The waiting blocks, with the rules that the next plan will keep."""
        return workable_problem(self._waiting_with([]), self._frozen, (NOW,) * self.stations)[0]

    def _waiting_with(self, changed: Iterable[BlockSpec]) -> list[Block]:
        specs = self.state.waiting | {block.id: block for block in changed}
        return model_blocks(specs.values(), Timebase(self._now), {})
