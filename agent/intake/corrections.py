"""An operator's commands that correct where the blocks are."""

from agent.errors import Refusal
from agent.intake.checks import LineChecks
from agent.line.entries import LineSynced
from agent.messages import inbound


def sync(command: inbound.Sync, checks: LineChecks) -> LineSynced:
    checks.check_count("stations", len(command.stations))
    stated = [block for block in command.stations if block is not None]
    for block in stated:
        if stated.count(block) > 1:
            raise Refusal("stations", f"block {block!r} is on more than one station")
    for block in command.finished:
        if block not in stated:
            raise Refusal("finished", f"block {block!r} is on no station")
    for block in command.waiting:
        if block in stated:
            raise Refusal("waiting", f"block {block!r} is also on a station")
        if block not in checks.state.waiting and not checks.state.tracker.find(block):
            raise Refusal("waiting", f"block {block!r} is not waiting, on the line or recently built")
    return LineSynced(command.id, command.stations, command.finished, command.waiting)
