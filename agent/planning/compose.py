"""A solution as the plan message. Its minutes are on the clock, so origin plus minutes is a real instant."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from agent.calendar import Timebase
from agent.messages.inbound import AlternativeName
from agent.messages.instants import format_instant, parse_instant
from agent.messages.outbound import Alternative, PlanMessage, PlannedBlock, Reason, SolveReport, score_json
from agent.planning.explanation import explain
from agent.planning.outlooks import Published, published
from agent.planning.situation import Situation
from line_model import Score, Solution, Triangle, agreement, timetable

_FRONT_POINTS_SENT = 200


def compose_plan(
    situation: Situation, solution: Solution, seed: int, notes: Sequence[str] = ()
) -> PlanMessage:
    timebase, front = situation.timebase, list(solution.front)
    reasons = _reasons(situation)
    outlooks = situation.outlooks_for(solution.plan.sequence)
    blocks = tuple(_planned_blocks(situation, solution.plan.sequence, published(outlooks, timebase)))
    sample = front[:: -(-len(front) // _FRONT_POINTS_SENT)]
    return PlanMessage(
        **_on_the_clock(solution.plan, timebase),
        version=situation.next_version,
        reason=reasons[0],
        reasons=reasons,
        requests=tuple(change.id for change in situation.pending if change.id is not None),
        reference_version=situation.references.version,
        fallback=False,
        origin=format_instant(timebase.origin),
        station_free_at=tuple(map(timebase.elapsed, situation.line.free_at)),
        blocks=blocks,
        alternatives=alternatives(extremes(front), timebase),
        front_sample=tuple(
            (timebase.elapsed(each.makespan).expected, each.aicd, each.aiss) for each in sample
        ),
        explanation=explain(
            situation, solution, blocks, outlooks, reasons, [*situation.workable.notes, *notes]
        ),
        solve=SolveReport(
            seconds=solution.seconds, evaluations=solution.evaluations, seed=seed, front_size=len(front)
        ),
    )


def alternatives(scores: Mapping[AlternativeName, Score], timebase: Timebase) -> tuple[Alternative, ...]:
    return tuple(Alternative(name=name, **_on_the_clock(score, timebase)) for name, score in scores.items())


def extremes(front: Sequence[Score]) -> dict[AlternativeName, Score]:
    """The best plan in each objective, by the name under which a planner can choose it."""
    return {
        "fastest": min(front, key=lambda score: (score.makespan.expected, -score.aicd, -score.aiss)),
        "most_punctual": min(front, key=lambda score: (-score.aicd, score.makespan.expected, -score.aiss)),
        "least_change": min(front, key=lambda score: (-score.aiss, score.makespan.expected, -score.aicd)),
    }


def _reasons(situation: Situation) -> tuple[Reason, ...]:
    """In order of arrival, but an urgent order leads and drift trails."""
    reasons = dict.fromkeys(change.reason for change in situation.pending)
    return tuple(sorted(reasons, key=lambda reason: (reason != "urgent_order", reason == "drift")))


def _on_the_clock(score: Score, timebase: Timebase) -> dict[str, Any]:
    return score_json(score) | {"makespan": timebase.elapsed(score.makespan)}


def _planned_blocks(
    situation: Situation, sequence: Sequence[str], chances: Mapping[str, Published]
) -> Iterator[PlannedBlock]:
    timebase = situation.timebase
    dues = {block.id: block.due for block in situation.problem.blocks}
    before = _entries_before(situation)
    rows, stations = timetable(situation.problem, sequence), len(situation.line.free_at)
    all_starts = timebase.elapsed_of_each((start for row in rows for start in row.starts), starting=True)
    completions = timebase.elapsed_of_each(row.completion for row in rows)
    for place, row in enumerate(rows):
        spec, due = situation.waiting[row.id], dues[row.id]
        starts = tuple(all_starts[place * stations : (place + 1) * stations])
        old_place, old_entry = before.get(row.id, (place, starts[0].expected))
        late_by = situation.late_by(spec, row.completion)
        yield PlannedBlock(
            id=row.id,
            urgent=spec.urgent,
            starts=starts,
            completion=completions[place],
            aicd=agreement(row.completion, due) if due else None,
            late=late_by > 0,
            late_by=late_by,
            moved_by=round(starts[0].expected - old_entry, 3),
            moved_places=place - old_place,
            entry_time=format_instant(timebase.origin + 60 * starts[0].likely),
            completion_time=format_instant(timebase.origin + 60 * completions[place].likely),
            **chances[row.id]._asdict(),
        )


def _entries_before(situation: Situation) -> dict[str, tuple[int, float]]:
    """Each still-waiting block's place and expected entry in the plan in force, in minutes from now."""
    if situation.plan is None:
        return {}
    shift = (parse_instant(situation.plan.origin) - situation.timebase.origin) / 60
    blocks = (block for block in situation.plan.blocks if block.id in situation.waiting)
    return {
        block.id: (place, shift + Triangle(*block.starts[0]).expected) for place, block in enumerate(blocks)
    }
