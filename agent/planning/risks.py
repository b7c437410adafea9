"""For an explanation: which blocks are at risk and why, and what the goal's choice costs."""

from collections.abc import Iterator, Mapping, Sequence

from agent.messages.outbound import PlannedBlock
from agent.messages.risk import AtRisk, Choice, Prospects, RiskCause, is_at_risk
from agent.planning.learning.summary import pace_in_words
from agent.planning.situation import Situation
from line_model import Block, Score, Solution
from line_model.choice import choose
from line_model.lateness import minutes_late
from line_model.risk.forecast import Outlook
from line_model.risk.outset import Outset

_MOST_TOLD = 50
_WHY: dict[RiskCause, str] = {
    "too_soon": "It would be late even if it went first.",
    "release": "It is released too late for its date.",
    "rules": "A pin, the frozen zone, spacing or a block that must go before it holds it back.",
    "queue": "Other blocks go ahead of it, since the line cannot meet every date.",
    "slow_station": "It would be in time by the estimates, but {}.",
    "little_slack": "It has little time to spare for the breakdowns and urgent orders to be expected.",
}


def blocks_at_risk(
    situation: Situation, blocks: Sequence[PlannedBlock], outlooks: Mapping[str, Outlook]
) -> tuple[AtRisk, ...]:
    """Urgent blocks first, and then the soonest. A long list is cut."""
    risky = (block for block in blocks if is_at_risk(block.on_time_chance, block.urgent))
    told = sorted(risky, key=lambda block: not block.urgent)[:_MOST_TOLD]
    problem, slowest = situation.problem, _slowest_station(situation)
    found = []
    for block in told:
        model = problem.blocks[problem.numbers[block.id]]
        cause = _cause(situation, model, outlooks[block.id], block.late, slowest is not None)
        chance, why = block.on_time_chance or 0.0, _WHY[cause].format(slowest)
        found.append(AtRisk(id=block.id, urgent=block.urgent, on_time_chance=chance, cause=cause, why=why))
    return tuple(found)


def _cause(situation: Situation, block: Block, outlook: Outlook, is_late: bool, is_slow: bool) -> RiskCause:
    assert block.due is not None
    wanted_by = block.due.wanted_by
    if not is_late:
        return "slow_station" if is_slow and minutes_late(outlook.undisrupted, wanted_by) else "little_slack"
    if minutes_late(_completion_if_first(situation, block, None), wanted_by):
        return "too_soon"
    if minutes_late(_completion_if_first(situation, block, block.release), wanted_by):
        return "release"
    is_ruled = block.pin or block.after or block.follows or (block.urgent and _is_held_up(situation, block))
    return "rules" if is_ruled else "queue"


def _is_held_up(situation: Situation, block: Block) -> bool:
    """Whether this urgent block may not go first: for the frozen zone, a pair that has begun, or spacing."""
    return bool(situation.workable.frozen or block.kind or 0 in situation.problem.rules.pinned_at)


def _completion_if_first(situation: Situation, block: Block, release: float | None) -> float:
    line = Outset.of(situation.bare_problem).expected_line()
    return line.enter([time.expected for time in block.times], release)[-1]


def _slowest_station(situation: Situation) -> str | None:
    ratios = (pace.ratio for pace in situation.lessons.conditions.paces)
    ratio, name = max(zip(ratios, situation.settings.stations, strict=True))
    return pace_in_words(name, ratio) if ratio > 1 else None


def choice_made(situation: Situation, solution: Solution, outlooks: Mapping[str, Outlook]) -> Choice | None:
    """None if the goal made no choice: under the paper's method, or for a plan that was not searched for."""
    settings = situation.settings
    if settings.goal == "paper" or not solution.evaluations:
        return None
    by_weights = solution.front[choose(solution.front, settings.objective_weights.normalised())]
    chosen = paper = _prospects(situation, solution.plan, outlooks)
    if by_weights.sequence != solution.plan.sequence:
        paper = _prospects(situation, by_weights, situation.outlooks_for(by_weights.sequence))
    differences = list(_differences(chosen, paper))
    summary = (
        f"Against the paper's choice, expect {', '.join(differences)}."
        if differences
        else "The paper's method would choose much the same."
    )
    return Choice(goal=settings.goal, summary=summary, chosen=chosen, paper=paper)


def _prospects(situation: Situation, score: Score, outlooks: Mapping[str, Outlook]) -> Prospects:
    risks = [
        (1 - chance, spec.urgent)
        for spec in situation.waiting.values()
        if (chance := outlooks[spec.id].on_time_chance) is not None
    ]
    return Prospects(
        late_blocks=round(sum(risk for risk, _ in risks), 2),
        late_urgent_blocks=round(sum(risk for risk, urgent in risks if urgent), 2),
        makespan=score.makespan.expected,
        aicd=score.aicd,
        aiss=score.aiss,
    )


def _differences(chosen: Prospects, paper: Prospects) -> Iterator[str]:
    for change, least, spelling, words in (
        (
            chosen.late_urgent_blocks - paper.late_urgent_blocks,
            0.05,
            ".1f",
            ("fewer", "more", "urgent blocks late"),
        ),
        (chosen.late_blocks - paper.late_blocks, 0.05, ".1f", ("fewer", "more", "blocks late in all")),
        (chosen.makespan - paper.makespan, 1.0, ",.0f", ("minutes less", "minutes more", "work")),
        (100 * (chosen.aiss - paper.aiss), 1.0, ".0f", ("points fewer", "points more", "starts kept")),
    ):
        if abs(change) >= least:
            yield f"{abs(change):{spelling}} {words[change > 0]} {words[2]}"
