"""The demo's story, told on the console."""

import random
import secrets
import tempfile
import time
from contextlib import ExitStack, closing
from itertools import count
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from agent.demo.agent_process import AgentProcess
from agent.demo.broker import local_broker
from agent.messages.outbound import PlanMessage
from agent.report.compiling import shown_progress
from agent.settings import Settings
from agent.simulator.case import Case, synthetic_case
from agent.simulator.plc import SimulatedLine
from line_model.compiled.precompile import precompile
from line_model.lateness import minutes_late
from line_model.startup import USUAL

_SEED = 2019
_BRISK_PACE = 800.0  # simulated minutes a second
_WATCHING_PACE = 10.0


def play(*, keep_running: bool, broker_kind: str | None, port: int | None) -> None:
    console, chance = Console(highlight=False, markup=False), random.Random(_SEED)
    with ExitStack() as running:
        directory = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="panelline-demo-")))
        broker = running.enter_context(local_broker(directory, broker_kind))
        url = f"mqtt://127.0.0.1:{broker.port}"
        console.print(f"Broker: {Path(broker.command[0]).name} at {url}")
        with shown_progress(console, USUAL) as progress:
            precompile(USUAL, progress)
        password = secrets.token_hex(8)
        variables = {"PANELLINE_PLANNER_PASSWORD": password}
        agent = running.enter_context(AgentProcess(directory, url, ["--clock", "events"], variables, port))
        console.print(
            f"Live page: {agent.url}" + ("" if keep_running else " (--keep-running lets you watch)")
        )
        console.print(f"Planner's password: {password}")

        settings = Settings.model_construct(broker=url)
        line = running.enter_context(closing(SimulatedLine(settings, time.time() // 3600 * 3600, chance)))
        line.pace = _BRISK_PACE
        case = synthetic_case(chance)
        _play_to_the_reschedule(console, line, case, 1)
        if keep_running:
            console.print(f"\nThe line goes on at {_WATCHING_PACE:g} minutes a second. Ctrl-C stops it.")
            _go_on_for_ever(console, line, chance)
        line.run()
        _tell_the_outcome(console, line, case)


def _play_to_the_reschedule(console: Console, line: SimulatedLine, case: Case, number: int) -> None:
    console.print(f"\nMinute {line.plant.minute:.0f}: a plan of {len(case.planned)} synthetic blocks.")
    line.order("plan", f"plan-{number}", case.planned, keep_order=True)
    line.run(until=case.urgent_at)
    urgent = " ".join(block.id for block in case.urgent)
    console.print(
        f"Minute {line.plant.minute:.0f}: urgent blocks {urgent} arrive, and the next block is held."
    )
    order_id = f"urgent-{number}"
    line.order("urgent", order_id, case.urgent)
    before = len(line.plans)
    line.run(done=lambda: any(order_id in plan.requests for plan in line.plans[before:]))
    if not any(order_id in plan.requests for plan in line.plans[before:]):
        console.print("A planner has undone that order.")
        return
    old, new = line.plans[before - 1], line.plans[-1]
    console.print(f"Station 1 is free, and plan {new.version} is published.\n")
    console.print(_comparison(old, new))
    console.print(new.explanation.summary)
    console.print(
        f"Chosen from a front of {new.solve.front_size}, "
        f"after {new.solve.evaluations:,} evaluations in {new.solve.seconds:.1f} s."
    )


def _comparison(old: PlanMessage, new: PlanMessage) -> Table:
    urgent, gain = {block.id for block in new.blocks if block.urgent}, new.explanation.gain_over_simple_plan
    marked = (Text(f"{block}*", "bold red") if block in urgent else Text(block) for block in new.sequence)
    table = Table(show_header=False, box=None, caption="* urgent", caption_justify="left")
    table.add_row("Old sequence", " ".join(block for block in old.sequence if block in new.sequence))
    table.add_row("New sequence", Text(" ").join(marked))
    minutes = " / ".join(f"{value:.0f}" for value in new.makespan)
    table.add_row("Makespan", f"{minutes} minutes from now ({-gain.makespan:+.0f} against urgent first)")
    table.add_row("AICD", f"{new.aicd:.3f} agreement with due dates ({gain.aicd:+.3f})")
    table.add_row("AISS′", f"{new.aiss:.3f} agreement with the old plan ({gain.aiss:+.3f})")
    return table


def _go_on_for_ever(console: Console, line: SimulatedLine, chance: random.Random) -> None:
    line.pace = _WATCHING_PACE
    for number in count(2):
        line.run(done=lambda: not line.blocks_to_load)
        highest = max(int(block) for block in line.known_blocks if block.isdecimal())  # a visitor's ids too
        case = synthetic_case(chance, start=line.plant.minute + 600, first_number=highest + 1)
        _play_to_the_reschedule(console, line, case, number)


def _tell_the_outcome(console: Console, line: SimulatedLine, case: Case) -> None:
    completed = line.plant.completed
    on_time = [
        block
        for block in case.planned + case.urgent
        if block.id in completed and block.due and not minutes_late(completed[block.id], block.due.wanted_by)
    ]
    console.print(f"\nMinute {line.plant.minute:.0f}: all {len(completed)} blocks are built.")
    urgent_on_time = sum(block.urgent for block in on_time)
    console.print(f"On time: {len(on_time)}, with {urgent_on_time} of the {len(case.urgent)} urgent ones.")
