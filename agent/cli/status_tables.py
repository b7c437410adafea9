"""The line and the plan as tables for a terminal."""

from collections.abc import Iterator
from datetime import datetime, tzinfo

from rich import box
from rich.console import Console
from rich.table import Table

from agent.messages.outbound import BlockForecast, PlanMessage, StateMessage
from agent.messages.risk import is_at_risk
from agent.report import wording
from agent.text import printable


def print_status(status: str, state: StateMessage, plan: PlanMessage | None, zone: tzinfo) -> None:
    console = Console(markup=False, emoji=False, highlight=False)

    def say(text: str, *, unbroken: bool = False) -> None:
        console.print(printable(text), soft_wrap=unbroken)

    say(f"Line {state.line} as of {_local(state.time, zone)} {zone}. The agent is {status}.")
    if state.possible_gap:
        say(f"Messages may have been lost at {_local(state.possible_gap, zone)}: check the line, then sync.")
    for doubt in state.doubts:
        say(f"Doubt since {_local(doubt.since, zone)}: {doubt.text}")
        for remedy in doubt.remedies:
            say(f"  {remedy.label}: {remedy.command}", unbroken=True)
    console.print(_stations(state, zone))
    reasons = ", ".join(dict.fromkeys(change.reason for change in state.pending))
    say(f"Next: {state.next or 'none'}" + (f", on hold for {reasons}" if state.hold else ""))
    if plan:
        say(f"Plan {plan.version}. {plan.explanation.summary}")
        say(
            f"Out of 1, it scores {plan.aicd:.3f} for fit to due dates (AICD) "
            f"and {plan.aiss:.3f} for stability (AISS′)."
        )
        if plan.explanation.choice:
            say(plan.explanation.choice.summary)
        for note in plan.explanation.notes:
            say(note)
    if state.waiting:
        console.print(_waiting(state, zone))
    if state.learned:
        say(
            "Learned from the line:"
            if state.learned.enabled
            else "Learning is turned off. Assumed of the line:"
        )
        for sentence in state.learned.summary:
            say(f"  {sentence}", unbroken=True)
    if state.cut or (plan and plan.cut):
        console.print(_what_was_cut(state))


def _what_was_cut(state: StateMessage) -> str:
    shown = sum(block.station is None for block in state.forecast)
    waiting = state.cut.get("waiting", len(state.waiting))
    loss = f"to {shown:,} of the {waiting:,} waiting blocks" if shown < waiting else "by some details"
    return f"The broker's size limit has cut this report {loss}. The live page has everything."


def _local(instant: str, zone: tzinfo) -> str:
    return datetime.fromisoformat(instant).astimezone(zone).strftime("%Y-%m-%d %H:%M")


def _stations(state: StateMessage, zone: tzinfo) -> Table:
    table = Table("", "Station", "State", "Block", "Block leaves at", "Notes", box=box.SIMPLE_HEAD)
    on_line = {block.station: block for block in state.forecast if not block.in_buffer}
    by_id = {block.id: block for block in state.forecast if block.in_buffer}
    buffers = {buffer.after: buffer for buffer in state.buffers}
    for station in state.stations:
        notes = list(_notes(on_line[station.number], state)) if station.number in on_line else []
        notes += ["wrong clock"] if station.clock_suspect else []
        leaves = _local(station.block_leaves_at, zone) if station.block_leaves_at else ""
        table.add_row(
            str(station.number),
            station.name,
            station.state,
            printable(station.block or ""),
            leaves,
            ", ".join(notes),
        )
        if buffer := buffers.get(station.number):
            held = ", ".join(map(printable, buffer.blocks))
            urgent = any(by_id[block].urgent for block in buffer.blocks if block in by_id)
            table.add_row(
                "", "buffer", f"{len(buffer.blocks)} of {buffer.places}", held, "", "urgent" * urgent
            )
    return table


def _waiting(state: StateMessage, zone: tzinfo) -> Table:
    table = Table("", "Waiting", "Likely done", "9 in 10 by", "On time", "Notes", box=box.SIMPLE_HEAD)
    for place, block in enumerate((each for each in state.forecast if each.station is None), 1):
        table.add_row(
            str(place),
            printable(block.id),
            _local(block.completion_time, zone),
            _local(block.completion_p10_p90[1], zone) if block.completion_p10_p90 else "",
            wording.forecast_chance(block.on_time_chance),
            ", ".join(_notes(block, state)),
        )
    return table


def _notes(block: BlockForecast, state: StateMessage) -> Iterator[str]:
    if block.urgent:
        yield "urgent, not yet planned" if block.id in state.pending_urgent else "urgent"
    if block.unknown:
        yield "in no order"
    if block.pin:
        yield f"pinned at {block.pin}"
    if block.follows and block.station is None:
        yield f"follows {printable(block.follows)}"
    if block.kind:
        yield printable(block.kind)
    if block.late:
        yield f"{wording.delay(block.late_by)} late"
    elif is_at_risk(block.on_time_chance, block.urgent):
        yield "at risk"
