"""The plain float64 evaluator: three objectives and the two figures behind the date guard."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import add

from line_model.assignment.sequences import Plan, assigned
from line_model.block import Block
from line_model.fuzzy import Triangle, agreement
from line_model.lateness import guard_lateness
from line_model.problem import Problem
from line_model.timing import BlockTimes, timetable


@dataclass(frozen=True)
class Score:
    """A sequence and how good it is.

    `makespan` is the last completion, in minutes. `aicd` is the mean agreement of completions with
    due dates, and `aiss` that of starts with the original plan's; both run from 0 to 1.
    `urgent_lateness` sums the expected minutes by which urgent blocks pass their wanted-by date, and
    `worst_lateness` is the most by which any other block passes its latest date.
    With parallel lines, `sequences` has each line's blocks, and `sequence` has them all in order of entry.
    The makespan is then the maximum over the lines that take a block.
    """

    sequence: tuple[str, ...]
    makespan: Triangle
    aicd: float
    aiss: float
    urgent_lateness: float
    worst_lateness: float
    sequences: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)


def evaluate(problem: Problem, sequence: Plan | None = None) -> Score:
    """Score a sequence, as `timetable` takes it, whether or not it keeps the rules."""
    rows = timetable(problem, sequence)
    ids = tuple(row.id for row in rows)
    sequences = {line.name: tuple(row.id for row in rows if row.line == line.name) for line in problem.lines}
    last = {row.line: row.completion for row in rows}
    timed = [(problem.blocks[problem.numbers[row.id]], row) for row in rows]
    lateness = guard_lateness([block for block, _ in timed], [row.completion for row in rows])
    return Score(
        sequence=assigned(ids, sequences) if sequences else ids,
        makespan=reduce(Triangle.maximum, last.values() or _free_at(problem)),
        aicd=_mean([agreement(row.completion, block.due) for block, row in timed if block.due]),
        aiss=_mean([value for block, row in timed for value in _start_agreements(block, row)]),
        urgent_lateness=lateness.urgent,
        worst_lateness=lateness.worst,
        sequences=sequences,
    )


def _free_at(problem: Problem) -> list[Triangle]:
    """Of every station. With no blocks, the makespan is the latest of these."""
    return [time for line in problem.single_lines or [problem] for time in line.free_at] or [
        Triangle.crisp(0.0)
    ]


def _start_agreements(block: Block, row: BlockTimes) -> list[float]:
    return list(map(agreement, row.starts, block.reference_starts or ()))


def _mean(values: list[float]) -> float:
    # From Python 3.12 `sum` corrects its rounding, and would then differ from the compiled evaluator.
    return reduce(add, values) / len(values) if values else 1.0
