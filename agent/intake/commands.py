"""A planner's commands about the waiting blocks, checked against the line as it is."""

from dataclasses import replace

from agent.errors import Refusal
from agent.intake.checks import LineChecks
from agent.line import entries
from agent.messages import inbound
from line_model import violations


def cancel(command: inbound.Cancel, checks: LineChecks) -> entries.BlockCancelled:
    return entries.BlockCancelled(command.id, checks.waiting_block(command.block).id)


def update(command: inbound.Update, checks: LineChecks) -> entries.BlockRevised:
    before = checks.waiting_block(command.block)
    block = replace(before, **command.changes())
    checks.check_block(block, "", set(before.after))
    if rules := [field for field in ("after", "follows", "kind") if getattr(command, field)]:
        checks.check_rules([block], rules[0])
    return entries.BlockRevised(command.id, "update", block)


def pin(command: inbound.Pin, checks: LineChecks) -> entries.BlockRevised:
    block = checks.waiting_block(command.block)
    position = command.position or command.pin or list(checks.state.waiting).index(block.id) + 1
    block = replace(block, pin=position)
    checks.check_rules([block], "position")
    return entries.BlockRevised(command.id, "pin", block)


def unpin(command: inbound.Unpin, checks: LineChecks) -> entries.BlockRevised:
    block = checks.waiting_block(command.block)
    if block.pin is None:
        raise Refusal("block", f"{block.id!r} is not pinned")
    return entries.BlockRevised(command.id, "unpin", replace(block, pin=None))


def reschedule(command: inbound.Request, checks: LineChecks) -> entries.RescheduleRequested:
    if not checks.state.waiting:
        raise Refusal("", "no block is waiting, so there is nothing to reschedule")
    return entries.RescheduleRequested(command.id)


def choose(command: inbound.Choose, checks: LineChecks) -> entries.AlternativeChosen:
    plan, waiting = checks.state.plan, checks.state.waiting
    if plan is None:
        raise Refusal("alternative", "no plan has been published yet")
    if command.version not in (None, plan.version):
        raise Refusal("version", f"plan {command.version} is not in force; plan {plan.version} is")
    if others := [change.reason for change in checks.state.pending if change.reason != "choose"]:
        raise Refusal("alternative", f"a new plan is pending ({others[0]}); choose from its alternatives")
    sequence = next(each.sequence for each in plan.alternatives if each.name == command.alternative)
    rest = sequence[max(0, len(sequence) - len(waiting)) :]
    if set(rest) != waiting.keys():
        raise Refusal("alternative", f"the line has moved past {command.alternative} of plan {plan.version}")
    if broken := violations(checks.present_rules(), rest):
        raise Refusal("alternative", f"it breaks a rule or the frozen zone: {broken[0]}")
    return entries.AlternativeChosen(command.id, rest)
