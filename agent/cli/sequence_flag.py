"""--sequence, and the plan that a file gives without it."""

import argparse
import re
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from agent.cli.file_options import note
from agent.errors import InputError
from agent.text import printable

if TYPE_CHECKING:
    from agent.files.work import Work
    from line_model import Problem
    from line_model.assignment.sequences import Plan


def add_sequence_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--sequence",
        action="append",
        metavar="IDS",
        help="block ids with commas between (the file's order); with lines, once for each, as in A=7,9",
    )


def plan_from(args: argparse.Namespace, work: "Work", problem: "Problem") -> "Plan":
    """--sequence, checked. One that breaks a rule is scored all the same, with a warning."""
    import csv

    from line_model import ProblemError, violations

    try:
        given = _parsed(args.sequence, problem) if args.sequence else list(problem.numbers)
        plan = on_planned_lines(given, work, problem) if isinstance(given, list) else given
        broken = violations(problem, plan)
    except (ProblemError, csv.Error) as error:
        raise InputError(f"--sequence: {printable(str(error))}") from None
    for rule in broken:
        note(f"this sequence breaks a rule: {rule}")
    return plan


def on_planned_lines(sequence: list[str], work: "Work", problem: "Problem") -> "Plan":
    """Each block stays on the line that the file plans it on. One with none goes where it is done first."""
    from line_model import evaluate

    planned = work.planned_lines
    if not (planned and problem.lines):
        return sequence
    problem.order_of(sequence)
    if len(planned) < len(sequence):
        # The planner's lines may break rules, which is for `violations` to say.
        blocks = tuple(
            replace(block, lines=(planned[block.id],), follows=None, pin=None)
            if block.id in planned
            else replace(block, pin=None)
            for block in problem.blocks
        )
        return evaluate(replace(problem, blocks=blocks, spacing=()), sequence).sequences
    return {line.name: [name for name in sequence if planned[name] == line.name] for line in problem.lines}


def held_to_planned_lines(problem: "Problem", work: "Work", free: Collection[str]) -> "Problem":
    """The problem in which only the `free` blocks may leave the line that the file plans them on."""
    from line_model import ProblemError

    held = {name: (line,) for name, line in work.planned_lines.items() if name not in free}
    blocks = tuple(replace(block, lines=held.get(block.id, block.lines)) for block in problem.blocks)
    try:
        return replace(problem, blocks=blocks) if held else problem
    except ProblemError as error:
        raise InputError(
            printable(f"the blocks cannot stay on the lines that the file gives: {error}")
        ) from None


def _parsed(texts: list[str], problem: "Problem") -> list[str] | dict[str, list[str]]:
    if not problem.lines:
        return _ids(texts[-1])
    names = "|".join(re.escape(line.name) for line in problem.lines)
    before, *parts = re.split(rf"(?:^|[;\n])\s*({names})\s*[=:]", "\n".join(texts))
    if not parts or set(_ids(texts[-1])) == problem.numbers.keys():  # an id may look like A=1 too
        return _ids(texts[-1])
    if before.strip() or len(set(parts[::2])) < len(parts[::2]):
        example = f"{problem.lines[0].name}={problem.blocks[0].id}"
        raise InputError(printable(f"--sequence: name each line once, before its blocks, as in {example}"))
    return {line: _ids(text) for line, text in zip(parts[::2], parts[1::2], strict=True)}


def _ids(text: str) -> list[str]:
    import csv

    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]
