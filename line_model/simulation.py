"""Checking a plan by running it many times with sampled durations (the paper's section 4)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from line_model.assignment.sequences import Plan
from line_model.block import Block
from line_model.errors import ProblemError
from line_model.fuzzy import DueDate, Triangle
from line_model.lateness import meets
from line_model.objectives import Score, evaluate
from line_model.overlap import CRISP_WIDTH
from line_model.problem import Problem
from line_model.recurrence import BlockingLine

MOST_RUNS = 1_000_000

Samples = NDArray[np.float64]
"""One value for each run, on the last axis."""


class Spread(NamedTuple):
    """The mean and three percentiles of a time over the runs, in minutes."""

    mean: float
    p10: float
    p50: float
    p90: float


@dataclass(frozen=True)
class BlockOutcome:
    """How one block fared. The last three are None for a block with no due date.

    `on_time` and `by_latest` are the shares of runs that complete it by its wanted-by and its latest date.
    `satisfaction` is the mean of its due date's membership at the completion, so being early lowers it too.
    """

    id: str
    completion: Spread
    on_time: float | None = None
    by_latest: float | None = None
    satisfaction: float | None = None


@dataclass(frozen=True)
class Simulation:
    """The runs of one sequence, beside the fuzzy `plan` that they check."""

    plan: Score
    runs: int
    seed: int
    makespan: Spread
    satisfaction: float
    """The mean over the blocks that have a due date, and 1 if none has."""
    blocks: tuple[BlockOutcome, ...]
    makespans: Samples = field(repr=False, compare=False)

    @property
    def makespan_error(self) -> float | None:
        """How far the mean makespan is from the plan's expected one, as a share of the plan's."""
        return relative_error(self.makespan.mean, self.plan.makespan.expected)

    @property
    def satisfaction_error(self) -> float | None:
        """How far the satisfaction is from the plan's AICD, as a share of the AICD."""
        return relative_error(self.satisfaction, self.plan.aicd)


def relative_error(simulated: float, planned: float) -> float | None:
    """The paper's measure. None where the plan says 0 and the simulation does not."""
    if planned == 0:
        return 0.0 if simulated == 0 else None
    return abs(simulated - planned) / abs(planned)


def simulate(
    problem: Problem, sequence: Plan | None = None, *, runs: int = 10_000, seed: int = 0
) -> Simulation:
    """Run a sequence, as `timetable` takes it. On parallel lines, a block has the same line in every run.

    Every processing time, and every time at which a station or a place comes free, is drawn independently
    from its triangular distribution. The same seed gives the same result.
    """
    if not 1 <= runs <= MOST_RUNS:
        raise ProblemError(f"runs must be from 1 to {MOST_RUNS:,}, not {runs}")
    if seed < 0:
        raise ProblemError(f"seed must not be negative, not {seed}")
    plan = evaluate(problem, sequence)
    outcomes, makespans = _run(problem, plan, runs, np.random.default_rng(seed))
    satisfactions = [outcome.satisfaction for outcome in outcomes if outcome.satisfaction is not None]
    return Simulation(
        plan=plan,
        runs=runs,
        seed=seed,
        makespan=_spread(makespans),
        satisfaction=sum(satisfactions) / len(satisfactions) if satisfactions else 1.0,
        blocks=tuple(outcomes),
        makespans=makespans,
    )


def _run(
    problem: Problem, plan: Score, runs: int, generator: np.random.Generator
) -> tuple[list[BlockOutcome], Samples]:
    """How each block fares, and the makespans."""
    lines = [_sampled_line(line, runs, generator) for line in problem.single_lines or [problem]]
    line_of = {block: line for line, ids in enumerate(plan.sequences.values()) for block in ids}
    awaited = {other for block in problem.blocks for other in block.after} if len(lines) > 1 else set()
    entries: dict[str, Samples] = {}
    last: dict[int, Samples] = {}
    outcomes = []
    for block in (problem.blocks[number] for number in problem.order_of(plan.sequence)):
        line, release = line_of.get(block.id, 0), _not_before(block, entries)
        entry, *_, last[line] = lines[line].enter(list(_draw(block.times, runs, generator)), release)
        outcomes.append(_outcome(block, last[line]))
        lines[line].expect_at_most(len(problem.blocks) - len(outcomes))
        if block.id in awaited:
            entries[block.id] = entry
    return outcomes, reduce(np.maximum, last.values() or [time for line in lines for time in line.free_at])


def _sampled_line(line: Problem, runs: int, generator: np.random.Generator) -> BlockingLine[Samples]:
    free_at = _draw(line.free_at or (Triangle.crisp(0.0),), runs, generator)
    buffer_free_at = [_draw(times, runs, generator) for times in line.buffer_free_at]
    return BlockingLine[Samples](line.layout, free_at, np.maximum, buffer_free_at)


def _not_before(block: Block, entries: dict[str, Samples]) -> Samples | float | None:
    release: Samples | float | None = block.release
    for entry in (entries[other] for other in block.after if other in entries):
        release = entry if release is None else np.maximum(entry, release)
    return release


def _draw(triangles: Sequence[Triangle], runs: int, generator: np.random.Generator) -> Samples:
    samples = np.empty((len(triangles), runs))
    for row, (low, likely, high) in zip(samples, triangles, strict=True):
        row[:] = generator.triangular(low, likely, high, runs) if high > low else likely
    return samples


def _outcome(block: Block, completions: Samples) -> BlockOutcome:
    if block.due is None:
        return BlockOutcome(block.id, _spread(completions))
    return BlockOutcome(
        block.id,
        _spread(completions),
        on_time=float(np.mean(meets(completions, block.due.wanted_by))),
        by_latest=float(np.mean(meets(completions, block.due.latest))),
        satisfaction=float(np.mean(_membership(completions, block.due))),
    )


def _membership(completions: Samples, due: DueDate) -> Samples:
    membership = _fade(completions - due.wanted_by, due.latest - due.wanted_by)
    if due.earliest is not None and due.wanted_from is not None:
        membership *= _fade(due.wanted_from - completions, due.wanted_from - due.earliest)
    return membership


def _fade(excess: Samples, tolerance: float) -> Samples:
    """1 with no excess, falling evenly to 0 at the tolerance."""
    falling = np.clip(1 - excess / max(tolerance, CRISP_WIDTH), 0, 1)
    return np.where(excess <= CRISP_WIDTH, 1.0, falling)


def _spread(samples: Samples) -> Spread:
    p10, p50, p90 = map(float, np.percentile(samples, (10, 50, 90)))
    # Summing deviations keeps the mean of a crisp time exactly that time.
    return Spread(p50 + float(np.mean(samples - p50)), p10, p50, p90)
