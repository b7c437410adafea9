"""Orders and commands, checked against the line as it is. A refusal is an InputError naming the field."""

from collections.abc import Iterable
from dataclasses import replace

from agent.errors import InputError
from agent.line import entries
from agent.line.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.line.forecast import NOW
from agent.messages import inbound, limits
from agent.messages.instants import format_instant
from agent.planning.problem import frozen_blocks, model_blocks, strict_problem, workable_problem
from agent.settings import Settings
from agent.store.journal import Journal
from line_model import Block, ProblemError, violations


class RequestJudge:
    def __init__(self, journal: Journal, settings: Settings, now: float) -> None:
        self._journal, self._state, self._now = journal, journal.state, now
        self._stations = len(settings.stations)
        self._frozen = frozen_blocks(self._state, settings.frozen_zone)

    def entry_for(self, request: inbound.Request) -> entries.Entry:
        match request:
            case inbound.PlanOrder():
                blocks = self.ordered_blocks(request, urgent=False)
                return entries.OrderAccepted(request.id, "plan", request.keep_order, blocks)
            case inbound.UrgentOrder():
                blocks = self.ordered_blocks(request, urgent=True)
                return entries.OrderAccepted(request.id, "urgent_order", False, blocks)
            case inbound.Cancel():
                return entries.BlockCancelled(request.id, self._waiting(request.block).id)
            case inbound.Update():
                return entries.BlockRevised(request.id, "update", self._updated(request))
            case inbound.Pin():
                return entries.BlockRevised(request.id, "pin", self._pinned(request))
            case inbound.Unpin():
                if self._waiting(request.block).pin is None:
                    raise InputError(f"block: {request.block!r} is not pinned")
                return entries.BlockRevised(
                    request.id, "unpin", replace(self._waiting(request.block), pin=None)
                )
            case inbound.Choose():
                return entries.AlternativeChosen(request.id, self._alternative(request))
            case inbound.Sync():
                return self._sync(request)
        if not self._state.waiting:
            raise InputError("no block is waiting, so there is nothing to reschedule")
        return entries.RescheduleRequested(request.id)

    def ordered_blocks(self, order: inbound.UrgentOrder, *, urgent: bool) -> tuple[BlockSpec, ...]:
        if len(self._state.waiting) + len(order.blocks) > limits.WAITING_BLOCKS:
            raise InputError(
                f"blocks: more than the limit of {limits.WAITING_BLOCKS} blocks would be waiting"
            )
        given = (BlockSpec(**dict(block)) for block in order.blocks)
        blocks = tuple(replace(block, urgent=urgent or block.urgent) for block in given)
        ordered = {block.id for block in blocks}
        for index, block in enumerate(blocks):
            passage = self._state.tracker.find(block.id)
            if not (passage and passage.block.unknown) and (where := self._whereabouts(block.id)):
                raise InputError(f"blocks[{index}].id: block {block.id!r} {where}")
            self._check_block(block, f"blocks[{index}].", ordered)
        self._check_rules((block for block in blocks if not self._state.tracker.find(block.id)), "blocks")
        return blocks

    def _whereabouts(self, block_id: str) -> str | None:
        if block_id in self._state.waiting:
            return "is already waiting"
        if self._state.tracker.find(block_id) or self._journal.was_built(block_id):
            return "has already entered the line"
        return None

    def _waiting(self, block_id: str) -> BlockSpec:
        if block_id not in self._state.waiting:
            raise InputError(f"block: {block_id!r} {self._whereabouts(block_id) or 'is in no order'}")
        return self._state.waiting[block_id]

    def _check_block(self, block: BlockSpec, place: str, also_known: set[str]) -> None:
        if len(block.times) != self._stations:
            raise InputError(
                f"{place}times: {len(block.times)} given, but the line has {self._stations} stations"
            )
        dates = [*(("due", corner) for corner in block.due or ()), ("release", block.release)]
        for name, instant in dates:
            if instant is not None and abs(instant - self._now) > limits.DATE_RANGE_YEARS * 366 * 86_400:
                raise InputError(
                    f"{place}{name}: {format_instant(instant)} is over {limits.DATE_RANGE_YEARS} years "
                    "from now; give an instant, not minutes"
                )
        for other in block.after:
            if other not in also_known and not self._whereabouts(other):
                raise InputError(f"{place}after: block {other!r} is in no order")

    def _with(self, changed: Iterable[BlockSpec]) -> list[Block]:
        specs = self._state.waiting | {block.id: block for block in changed}
        return model_blocks(specs.values(), Timebase(self._now), {})

    def _check_rules(self, changed: Iterable[BlockSpec], field: str) -> None:
        """A block with no rule of its own makes no conflict, so only one with a rule is checked."""
        changed = list(changed)
        if any(block.after or block.pin for block in changed):
            try:
                strict_problem(self._with(changed), self._frozen, (NOW,) * self._stations)
            except ProblemError as conflict:
                raise InputError(f"{field}: {conflict}") from None

    def _updated(self, update: inbound.Update) -> BlockSpec:
        before = self._waiting(update.block)
        block = replace(before, **update.changes())
        self._check_block(block, "", set(before.after))
        if update.after:
            self._check_rules([block], "after")
        return block

    def _pinned(self, pin: inbound.Pin) -> BlockSpec:
        block = self._waiting(pin.block)
        block = replace(block, pin=pin.position or pin.pin or list(self._state.waiting).index(block.id) + 1)
        self._check_rules([block], "position")
        return block

    def _alternative(self, choice: inbound.Choose) -> tuple[str, ...]:
        plan, waiting = self._state.plan, self._state.waiting
        if plan is None:
            raise InputError("alternative: no plan has been published yet")
        if choice.version not in (None, plan.version):
            raise InputError(f"version: plan {choice.version} is not in force; plan {plan.version} is")
        if others := [change.reason for change in self._state.pending if change.reason != "choose"]:
            raise InputError(
                f"alternative: a new plan is pending ({others[0]}); choose from its alternatives"
            )
        sequence = next(each.sequence for each in plan.alternatives if each.name == choice.alternative)
        rest = sequence[max(0, len(sequence) - len(waiting)) :]
        if set(rest) != waiting.keys():
            raise InputError(
                f"alternative: the line has moved past {choice.alternative} of plan {plan.version}"
            )
        problem, _ = workable_problem(self._with([]), self._frozen, (NOW,) * self._stations)
        if broken := violations(problem, rest):
            raise InputError(f"alternative: it breaks a pin or the frozen zone: {broken[0]}")
        return rest

    def _sync(self, sync: inbound.Sync) -> entries.LineSynced:
        if len(sync.stations) != self._stations:
            raise InputError(
                f"stations: {len(sync.stations)} given, but the line has {self._stations} stations"
            )
        stated = [block for block in sync.stations if block is not None]
        for block in stated:
            if stated.count(block) > 1:
                raise InputError(f"stations: block {block!r} is on more than one station")
        for block in sync.finished:
            if block not in stated:
                raise InputError(f"finished: block {block!r} is on no station")
        for block in sync.waiting:
            if block in stated:
                raise InputError(f"waiting: block {block!r} is also on a station")
            if block not in self._state.waiting and not self._state.tracker.find(block):
                raise InputError(f"waiting: block {block!r} is not waiting, on the line or recently built")
        return entries.LineSynced(sync.id, sync.stations, sync.finished, sync.waiting)
