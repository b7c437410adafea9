"""The tables of a report as plain text cells, so that the terminal and the page say the same."""

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from agent.report import wording
from agent.report.schedule import Schedule, ScheduledBlock, schedule_of
from agent.text import printable
from line_model import Problem, Score, Solution, evaluate, simple_plan
from line_model.assignment.sequences import Plan
from line_model.simulation import Simulation


@dataclass(frozen=True)
class Figures:
    """Columns by heading, all of one length. Those in `words` are set left, and the others right."""

    columns: Mapping[str, Sequence[str]]
    words: tuple[str, ...]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns.values(), strict=True))

    def without(self, *headings: str) -> "Figures":
        return Figures(
            {name: cells for name, cells in self.columns.items() if name not in headings}, self.words
        )


def rivals(problem: Problem, solution: Solution, given: Plan | None = None) -> dict[str, Score]:
    """The chosen plan, the ends of the front that differ from it, and the plans to beat, such as `given`."""
    front = list(solution.front)
    ends = {
        "Fastest": min(front, key=lambda score: (score.makespan.expected, -score.aicd, -score.aiss)),
        "Most punctual": max(front, key=lambda score: (score.aicd, -score.makespan.expected, score.aiss)),
        "Least change": max(front, key=lambda score: (score.aiss, -score.makespan.expected, score.aicd)),
    }
    if not any(block.due for block in problem.blocks):
        del ends["Most punctual"]
    if not any(block.reference_starts for block in problem.blocks):
        del ends["Least change"]
    scores = {"Chosen plan": solution.plan}
    chosen = solution.plan.sequence, solution.plan.sequences
    scores |= {name: score for name, score in ends.items() if (score.sequence, score.sequences) != chosen}
    if any(block.urgent for block in problem.blocks):
        scores["Urgent first"] = evaluate(problem, simple_plan(problem))
    return scores | {"File's order": evaluate(problem, given)}


def score_figures(schedule: Schedule, scores: Mapping[str, Score]) -> Figures:
    def column(spell: Callable[[Score], str]) -> list[str]:
        return list(map(spell, scores.values()))

    working = schedule.counts_working_time
    columns = {
        "Plan": list(scores),
        "Takes (makespan)": column(lambda score: wording.span(score.makespan.expected, working=working)),
    }
    if schedule.has_due_dates:
        # A score's own lateness is the date guard's, which leaves out some late blocks. People need them all.
        late = [schedule_of(schedule.problem, each.sequence, schedule.clock).late for each in scores.values()]
        columns["Blocks late"] = list(map(_late_count, late))
        columns["Longest delay"] = [
            wording.delay(max(block.clock_late_by for block in blocks)) if blocks else "none"
            for blocks in late
        ]
        columns["Due dates (AICD)"] = column(lambda score: wording.index(score.aicd))
    if schedule.has_reference:
        columns["Stability (AISS′)"] = column(lambda score: wording.index(score.aiss))
    return Figures(columns, words=("Plan",))


def _late_count(late: Sequence[ScheduledBlock]) -> str:
    urgent = sum(block.urgent for block in late)
    return f"{len(late)} ({urgent} urgent)" if urgent else str(len(late))


def block_figures(schedule: Schedule, simulation: Simulation | None = None) -> Figures:
    def column(spell: Callable[[ScheduledBlock], str]) -> list[str]:
        return list(map(spell, schedule.blocks))

    clock, outlooks = schedule.clock, schedule.outlooks
    columns = {
        "#": column(lambda block: str(block.position)),
        "Block": column(lambda block: block.id),
        **({"Line": column(lambda block: block.line or "")} if schedule.lines else {}),
        "Enters": column(lambda block: wording.moment(block.starts[0].likely, clock, starting=True)),
        "Done": column(lambda block: wording.moment(block.completion.likely, clock)),
    }
    if simulation:
        columns["9 in 10 by"] = [wording.moment(run.completion.p90, clock) for run in simulation.blocks]
    elif outlooks:
        columns["9 in 10 by"] = column(lambda block: wording.moment(outlooks[block.id].p90, clock))
    elif any(block.completion.high > block.completion.low for block in schedule.blocks):
        columns["At worst"] = column(lambda block: wording.moment(block.completion.high, clock))
    if schedule.has_due_dates:
        columns["Due by"] = column(lambda block: wording.due_by(block, clock))
        if simulation:
            columns["On time"] = [wording.chance(run.on_time) for run in simulation.blocks]
        else:
            if outlooks:
                columns["On time"] = column(
                    lambda block: wording.forecast_chance(outlooks[block.id].on_time_chance)
                )
            columns["Fit to date"] = column(lambda block: wording.index(block.agreement))
    for heading, cells in (
        ("Kind", column(lambda block: block.kind or "")),
        ("Follows", column(lambda block: block.follows or "")),
    ):
        if any(cells):
            columns[heading] = cells
    if any(remarks := column(lambda block: _remark(block, schedule.is_at_risk(block)))):
        columns["Remark"] = remarks
    return Figures(columns, words=("Block", "Line", "Kind", "Follows", "Remark"))


def line_figures(schedule: Schedule) -> Figures:
    """What each parallel line is given."""
    shares, clock = list(map(schedule.on_line, schedule.lines)), schedule.clock
    columns = {
        "Line": list(schedule.lines),
        "Blocks": [f"{len(share):,}" for share in shares],
        "Done": [
            wording.moment(share[-1].completion.likely, clock) if share else wording.NOTHING
            for share in shares
        ],
    }
    if schedule.has_due_dates:
        columns["Blocks late"] = [
            _late_count([block for block in share if block.late_by]) for share in shares
        ]
    return Figures(columns, words=("Line",))


def _remark(block: ScheduledBlock, is_at_risk: bool) -> str:
    remarks = ["urgent"] if block.urgent else []
    if block.late_by:
        remarks.append(f"{wording.delay(block.clock_late_by)} late")
    elif is_at_risk:
        remarks.append("at risk")
    return ", ".join(remarks)


def simulation_figures(schedule: Schedule, simulation: Simulation) -> Figures:
    def span(minutes: float) -> str:
        return wording.span(minutes, working=schedule.counts_working_time)

    plan, makespan = simulation.plan, simulation.makespan
    error = wording.percent(simulation.makespan_error, 2)
    rows = [
        ("Takes on average (makespan)", span(plan.makespan.expected), span(makespan.mean), error),
        ("Half the runs take at most", "", span(makespan.p50), ""),
        ("9 runs in 10 take at most", "", span(makespan.p90), ""),
    ]
    if schedule.has_due_dates:
        error = wording.percent(simulation.satisfaction_error, 2)
        rows.append(
            (
                "Fit to due dates (satisfaction)",
                wording.index(plan.aicd),
                wording.index(simulation.satisfaction),
                error,
            )
        )
    headings = ("Figure", "Planned", "Simulated", "Error")
    return Figures(dict(zip(headings, zip(*rows, strict=True), strict=True)), words=("Figure",))


def search_summary(solution: Solution) -> str:
    return (
        f"{wording.counted(len(solution.front), 'plan')} on the front, after "
        f"{wording.counted(solution.evaluations, 'evaluation')} in {solution.seconds:.2f} s."
    )


def sequence_text(sequence: Sequence[str]) -> str:
    """As --sequence takes it: an id that holds a comma or a quote is quoted, as in CSV."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(map(printable, sequence))
    return text.getvalue()
