"""An unchanging picture of the line at one instant, which other threads can work on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from agent.calendar import Calendar, Timebase
from agent.line.entries import BlockSpec
from agent.line.forecast import LineForecast, forecast_line
from agent.line.state import LineState, Pending, Reference
from agent.messages.instants import whole_milliseconds
from agent.messages.outbound import PlanMessage
from agent.planning.frozen_zone import head_of_plan
from agent.planning.learning.evidence import Evidence
from agent.planning.learning.lessons import Lessons, learn, untaught
from agent.planning.outlooks import in_expected_order, outset_of, queue_of
from agent.planning.problem import Workable, model_blocks, workable_problem
from agent.planning.references import References, from_first_plans, from_plan
from agent.settings import Settings
from line_model import Block, BlockTimes, Problem, Triangle, nearest_feasible, timetable
from line_model.lateness import clock_minutes_late
from line_model.risk.aim import Aim
from line_model.risk.forecast import Outlook


@dataclass(frozen=True)
class Situation:
    """Minutes in `line`, `problem` and timetables are working minutes from now, the timebase's origin."""

    timebase: Timebase
    line: LineForecast
    waiting: Mapping[str, BlockSpec]
    head: Sequence[str]  # of the plan in force, as far as the frozen zone reaches
    pending: tuple[Pending, ...]
    plan: PlanMessage | None
    next_version: int
    first_references: Mapping[str, Reference] | None
    revision: int
    progress: int
    settings: Settings
    evidence: Evidence
    new: frozenset[str]  # the blocks that have yet to be given a place
    bare_problem: Problem  # the line with no waiting blocks
    added_stations: tuple[int, ...]
    unplanned_stations: tuple[int, ...]  # both as in the state

    @cached_property
    def references(self) -> References:
        """The published starts that AISS′ is measured against."""
        if self.first_references is None:
            return from_plan(self.plan, self.waiting, self.timebase, self.unplanned_stations)
        return from_first_plans(self.first_references, self.waiting, self.timebase)

    @cached_property
    def workable(self) -> Workable:
        blocks = model_blocks(self.waiting.values(), self.timebase, self.references.starts, self.bare_problem)
        return workable_problem(blocks, set(self.head), self.bare_problem)

    @property
    def problem(self) -> Problem:
        return self.workable.problem

    @cached_property
    def present_times(self) -> list[BlockTimes]:
        """The timetable of the waiting blocks if nothing is changed."""
        blocks = (
            Block(spec.id, spec.times, release=spec.release and max(0.0, self.timebase.minutes(spec.release)))
            for spec in self.waiting.values()
        )
        return timetable(replace(self.bare_problem, blocks=tuple(blocks)))

    @cached_property
    def lessons(self) -> Lessons:
        prior = self.settings.priors.conditions(self.settings.stations)
        return learn(self.evidence, prior, self.timebase.calendar) if self.settings.learn else untaught(prior)

    @cached_property
    def aim(self) -> Aim:
        settings, outset = self.settings, outset_of(self.line, self.timebase)
        conditions, weights = self.lessons.conditions, settings.objective_weights
        return Aim(settings.goal, outset, conditions, self.new, weights, settings.date_guard)

    @cached_property
    def present_outlooks(self) -> dict[str, Outlook]:
        """The chances of the blocks on the line and of the waiting ones."""
        # Drift is judged again by these chances at the trigger, so they must not count on its plan.
        is_plan_due = any(change.search and change.reason != "drift" for change in self.pending)
        if self.new and (self.bare_problem.spacing or any(spec.follows for spec in self.waiting.values())):
            order = [spec.id for spec in in_expected_order(self.waiting, self.new, set(self.head))]
            queue = self._blocks(nearest_feasible(self.problem, order))
        else:
            queue = queue_of(self.waiting, self.new, self.head, self.timebase)
        return self.aim.forecast(queue, is_plan_due=is_plan_due)

    def outlooks_for(self, sequence: Sequence[str]) -> dict[str, Outlook]:
        """The same if a plan puts the waiting blocks in this order."""
        return self.aim.forecast(self._blocks(sequence))

    def _blocks(self, sequence: Sequence[str]) -> list[Block]:
        return [self.problem.blocks[self.problem.numbers[block]] for block in sequence]

    def late_by(self, block: BlockSpec, completion: Triangle) -> float:
        """Minutes on the clock by which the expected completion is past the wanted-by date."""
        if block.due is None:
            return 0.0
        return clock_minutes_late(self.timebase.instant(completion.expected), block.due.wanted_by)

    def late_blocks(self, times: Sequence[BlockTimes]) -> dict[str, float]:
        lateness = {row.id: self.late_by(self.waiting[row.id], row.completion) for row in times}
        return {block: minutes for block, minutes in lateness.items() if minutes}


def capture(state: LineState, settings: Settings, calendar: Calendar | None, now: float) -> Situation:
    timebase = Timebase(whole_milliseconds(now), calendar)
    line = forecast_line(state, timebase, settings.default_repair)
    return Situation(
        timebase=timebase,
        line=line,
        waiting=dict(state.waiting),
        head=head_of_plan(state, settings.frozen_zone),
        pending=tuple(state.pending),
        plan=state.plan,
        next_version=state.next_version,
        first_references=dict(state.first_references) if settings.reference == "first" else None,
        revision=state.revision,
        progress=state.progress,
        settings=settings,
        evidence=Evidence.of(state),
        new=frozenset(state.unplanned).union(
            *(each.blocks for each in state.pending if each.reason == "update")
        ),
        bare_problem=Problem(
            (),
            line.free_at,
            buffers=line.layout.buffers,
            buffer_free_at=line.buffer_free_at,
            spacing=state.spacing,
            loaded=state.loaded(),
        ),
        added_stations=state.added_stations,
        unplanned_stations=state.unplanned_stations,
    )
