"""The few large figures at the top of a report."""

from typing import NamedTuple

from agent.report import wording
from agent.report.findings import Findings
from agent.report.schedule import Schedule
from line_model.simulation import Simulation


class Headline(NamedTuple):
    title: str
    value: str
    detail: str
    warns: bool = False


def headlines(findings: Findings) -> list[Headline]:
    schedule = findings.schedule
    found = [_finish(schedule)]
    if findings.simulation:
        found.append(_safe_finish(schedule, findings.simulation))
    if findings.solution:
        found.append(_gain(schedule, findings.rivals["File's order"].makespan.expected))
    if schedule.has_due_dates:
        found.append(_punctuality(schedule))
        found += [_prospects(schedule)] if schedule.outlooks else []
        found.append(
            Headline("Due dates (AICD)", wording.index(schedule.score.aicd), "1 means all as wanted")
        )
    if schedule.has_reference:
        found.append(
            Headline("Stability (AISS′)", wording.index(schedule.score.aiss), "1 means no start moved")
        )
    return found


def _time(schedule: Schedule, minutes: float) -> str:
    return wording.moment(minutes, schedule.clock) + ("" if schedule.clock else " min")


def _span(schedule: Schedule, minutes: float) -> str:
    return wording.span(minutes, working=schedule.counts_working_time)


def _finish(schedule: Schedule) -> Headline:
    low, _, high = makespan = schedule.score.makespan
    detail = wording.between(low, high, schedule.clock) if high > low else _span(schedule, makespan.expected)
    return Headline("Expected finish", _time(schedule, makespan.expected), detail)


def _safe_finish(schedule: Schedule, simulation: Simulation) -> Headline:
    detail = f"half by {wording.moment(simulation.makespan.p50, schedule.clock)}"
    return Headline("9 runs in 10 finish by", _time(schedule, simulation.makespan.p90), detail)


def _gain(schedule: Schedule, before: float) -> Headline:
    change = schedule.score.makespan.expected - before
    if abs(change) < 0.05:
        return Headline("Against the file's order", "0 min", "the same makespan")
    share = f"{abs(change / before):.1%} " if before else ""
    sign, word = ("−", "shorter") if change < 0 else ("+", "longer")
    return Headline("Against the file's order", sign + _span(schedule, abs(change)), share + word)


def _prospects(schedule: Schedule) -> Headline:
    chances = [each.on_time_chance for each in schedule.outlooks.values() if each.on_time_chance is not None]
    at_risk = sum(map(schedule.is_at_risk, schedule.blocks))
    detail = f"with the usual disruption; {at_risk or 'none'} at risk"
    return Headline("Likely on time", f"{sum(chances):.0f} of {len(chances)}", detail, warns=bool(at_risk))


def _punctuality(schedule: Schedule) -> Headline:
    dated = sum(block.due is not None for block in schedule.blocks)
    urgent = [block for block in schedule.blocks if block.urgent and block.due]
    detail = "by their expected completion"
    if urgent:
        detail = f"{sum(not block.late_by for block in urgent)} of {len(urgent)} urgent"
    return Headline(
        "Blocks on time", f"{dated - len(schedule.late)} of {dated}", detail, warns=bool(schedule.late)
    )
