"""Why a plan is as it is, for the planner who has to trust it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from agent.line.layout import untimed_at
from agent.line.rules import leader_of
from agent.messages.outbound import Explanation, Gain, Lateness, MovedBlock, PlannedBlock, Reason
from agent.messages.risk import is_at_risk
from agent.planning.risks import blocks_at_risk, choice_made
from agent.planning.situation import Situation
from line_model import Solution, evaluate, simple_plan, timetable
from line_model.precedence import list_ids
from line_model.risk.forecast import Outlook

_MOVE_WORTH_TELLING = 1.0  # minutes
_CAUSES: dict[Reason, str] = {
    "urgent_order": "an urgent order",
    "plan": "newly planned work",
    "out_of_sequence": "a block that entered out of sequence",
    "cancel": "a cancelled block",
    "update": "a changed block",
    "pin": "a pin",
    "unpin": "a pin taken off",
    "choose": "a planner's choice of alternative",
    "move": "a block that a planner moved",
    "undo": "a change that was undone",
    "sync": "an operator's sync",
    "remove": "a block taken off the line",
    "reschedule": "a request to reschedule",
    "drift": "a slip of the line",
}


def explain(
    situation: Situation,
    solution: Solution,
    blocks: Sequence[PlannedBlock],
    outlooks: Mapping[str, Outlook],
    reasons: Sequence[Reason],
    notes: Sequence[str],
) -> Explanation:
    score, planned_before = solution.plan, set(situation.plan.sequence if situation.plan else ())
    added = tuple(block.id for block in blocks if block.id not in planned_before)
    moved = tuple(
        MovedBlock(id=block.id, places=block.moved_places, minutes=block.moved_by)
        for block in blocks
        if block.moved_places or abs(block.moved_by) >= _MOVE_WORTH_TELLING
    )
    late = tuple(
        Lateness(id=block.id, urgent=block.urgent, minutes=block.late_by) for block in blocks if block.late
    )
    hopeless = _late_even_if_first(situation, {block.id for block in late if block.urgent})
    simple_order = simple_plan(situation.problem)
    simple = score if simple_order == score.sequence else evaluate(situation.problem, simple_order)
    gain = Gain(
        makespan=simple.makespan.expected - score.makespan.expected,
        aicd=score.aicd - simple.aicd,
        aiss=score.aiss - simple.aiss,
    )
    summary = (
        f"Made for {' and '.join(_CAUSES[reason] for reason in reasons)}: "
        f"{len(added)} added, {len(moved)} moved, {len(late)} forecast late."
    )
    if hopeless:
        summary += f" Urgent blocks that are late even if first: {len(hopeless)}."
    if risky := [block for block in blocks if is_at_risk(block.on_time_chance, block.urgent)]:
        urgent = sum(block.urgent for block in risky)
        summary += f" At risk: {len(risky)}" + (f", of which {urgent} urgent." if urgent else ".")
    return Explanation(
        summary=summary,
        added=added,
        moved=moved,
        late=late,
        late_even_if_first=hopeless,
        gain_over_simple_plan=gain,
        at_risk=blocks_at_risk(situation, blocks, outlooks),
        choice=choice_made(situation, solution, outlooks),
        notes=(*notes, *_caveats(situation)),
    )


def _caveats(situation: Situation) -> Iterator[str]:
    waiting, loaded = situation.waiting, situation.bare_problem.loaded
    for station in situation.added_stations:
        if untimed := untimed_at(station, waiting.values()):
            name = situation.settings.stations[station - 1]
            yield f"The new station {name} has no time for {list_ids(untimed)}, so dates may be too early."
    for block in waiting.values():
        if block.follows and not leader_of(block, waiting, loaded):
            yield f"Block {block.id} cannot follow {block.follows}, since another has entered after that."


def _late_even_if_first(situation: Situation, candidates: set[str]) -> tuple[Lateness, ...]:
    lateness: dict[str, float] = {}
    for block in situation.problem.blocks:
        if block.id in candidates:
            free = replace(block, after=(), pin=None, follows=None, kind=None)
            alone = replace(situation.bare_problem, blocks=(free,))
            lateness |= situation.late_blocks(timetable(alone))
    return tuple(Lateness(id=block, urgent=True, minutes=minutes) for block, minutes in lateness.items())
