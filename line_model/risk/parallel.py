"""Choosing by outcome on parallel lines: each line's own sequence is priced and refined as on one line."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from line_model.assignment.sequences import Plan, sequences_in
from line_model.assignment.split import line_problems
from line_model.constraints import nearest_feasible, violations
from line_model.guard import simple_plan
from line_model.lateness import expected_minutes_late
from line_model.problem import Problem
from line_model.risk.aim import Aim, Effort
from line_model.risk.refinement import Cost, Refiner
from line_model.risk.steady import estimates_of, takt_of, work_of
from line_model.timing import timetable

_POSITIONS_REASSIGNED = 600  # over all the plans in which a new or urgent block is tried on another line
_MOST_BLOCKS_GLANCED_AT = 120
_NOT_ALLOWED = Cost(float("inf"), float("inf"), float("inf"), allowed=False)


class ParallelRefiner:
    """A `Refiner` for a problem with lines. Its sequences remember their lines, as a `Score`'s do."""

    def __init__(self, problem: Problem, aim: Aim) -> None:
        self._problem, self._aim = aim.restricted(problem), aim
        self._simple = simple_plan(self._problem)
        estimates = estimates_of(problem.blocks, problem.station_count)
        self._takt = takt_of(work_of(aim.outset, estimates, aim.conditions))
        self._costs: dict[tuple[tuple[str, ...], ...], Cost] = {}
        self._guarded = self._urgent_on_time(self._simple) if aim.date_guard else set()

    def costs(self, plans: Sequence[Plan]) -> list[Cost]:
        """The lines' costs add up, but only the latest one pays for makespan."""
        return list(map(self._cost, plans))

    def cheapest(self, plans: Iterable[Plan] = ()) -> tuple[str, ...]:
        """The best that is allowed of these and the obvious plans. Of equals, the present order wins.

        Short plans get a glance first, so that a good assignment is not passed over for a risky order.
        """
        candidates = [*(nearest_feasible(self._problem, plan) for plan in (None, *plans)), self._simple]
        if len(self._simple) <= _MOST_BLOCKS_GLANCED_AT:
            candidates = [self._refined(plan, Effort(glance=True)) for plan in candidates]
        return min(candidates, key=lambda plan: self._cost(plan).total)

    def improve(self, start: tuple[str, ...], effort: Effort) -> tuple[str, ...]:
        """New and urgent blocks may change their line, and then each line is refined. It is never worse."""
        began, plan = time.monotonic(), self._reassigned(start, effort)
        return self._refined(plan, effort.after(time.monotonic() - began))

    def _refined(self, plan: tuple[str, ...], effort: Effort) -> tuple[str, ...]:
        began = time.monotonic()
        for name in self._problem.line_numbers:
            line, left = line_problems(self._problem, plan)[name], effort.after(time.monotonic() - began)
            if len(line.blocks) > 1:
                refiner = self._refiner(line)
                left = left._replace(seconds=left.seconds and left.seconds * self._share_of(name, plan))
                plan = self._better(
                    plan, {**self._sequences(plan), name: refiner.improve(refiner.cheapest(), left)}
                )
        return plan

    def _refiner(self, line: Problem) -> Refiner:
        """All lines count in one takt, or a minute would be cheaper on the line with the larger blocks."""
        return Refiner(line, self._aim.on(line), self._takt)

    def _share_of(self, name: str, plan: Plan) -> float:
        """Of the blocks on this line and the ones after it."""
        counts = [len(sequence) for sequence in self._sequences(plan).values()]
        number = self._problem.line_numbers[name]
        return counts[number] / sum(counts[number:])

    def _reassigned(self, plan: tuple[str, ...], effort: Effort) -> tuple[str, ...]:
        """It may take up to half of the time."""
        began = time.monotonic()
        for chain, line in islice(self._reassignments(), _POSITIONS_REASSIGNED // len(plan)):
            if effort.seconds is not None and 2 * (time.monotonic() - began) >= effort.seconds:
                break
            if chain[0] not in self._sequences(plan)[line] and not (effort.cancel and effort.cancel.is_set()):
                plan = self._better(plan, self._moved(plan, chain, line))
        return plan

    def _reassignments(self) -> Iterator[tuple[tuple[str, ...], str]]:
        problem = self._problem
        for chain in problem.rules.chains:
            if any(problem.blocks[each].urgent or problem.blocks[each].id in self._aim.new for each in chain):
                for line in problem.eligible[chain[0]]:
                    yield problem.sequence_of(chain), problem.lines[line].name

    def _moved(self, plan: tuple[str, ...], chain: tuple[str, ...], line: str) -> tuple[str, ...]:
        """The plan with the chain on that line, where it enters at about the same time."""
        sequences = {name: set(ids).difference(chain) for name, ids in self._sequences(plan).items()}
        sequences[line].update(chain)
        moved = {name: [block for block in plan if block in ids] for name, ids in sequences.items()}
        return nearest_feasible(self._problem, moved)

    def _better(self, plan: tuple[str, ...], other: Plan) -> tuple[str, ...]:
        is_better = self._cost(other).total < self._cost(plan).total
        return nearest_feasible(self._problem, other) if is_better else plan

    def _cost(self, plan: Plan) -> Cost:
        key = tuple(tuple(self._sequences(plan).get(name, ())) for name in self._problem.line_numbers)
        if key not in self._costs:
            self._costs[key] = self._price(plan)
        return self._costs[key]

    def _price(self, plan: Plan) -> Cost:
        if violations(self._problem, plan) or not self._guarded <= self._urgent_on_time(plan):
            return _NOT_ALLOWED
        lines = [line for line in line_problems(self._problem, plan).values() if line.blocks]
        costs = [self._refiner(line).costs([list(line.numbers)])[0] for line in lines]
        makespan = max(cost.makespan for cost in costs)
        total = makespan + sum(cost.total - cost.makespan for cost in costs)
        return Cost(total, sum(cost.dates for cost in costs), makespan, allowed=True)

    def _urgent_on_time(self, plan: Plan) -> set[str]:
        urgent = {block.id: block.due for block in self._problem.blocks if block.urgent and block.due}
        rows = timetable(self._problem, plan) if urgent else ()
        return {
            row.id
            for row in rows
            if row.id in urgent and not expected_minutes_late(row.completion, urgent[row.id])
        }

    def _sequences(self, plan: Plan) -> Mapping[str, Sequence[str]]:
        sequences = sequences_in(self._problem, plan)
        assert sequences is not None
        return sequences
