"""What each line adds to the objectives, and how the lines add up to a point."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.jit import Array, Record, aligned_zeros, inlined
from line_model.compiled.simd import WIDTH, last_lane, load, spread_sum
from line_model.lines import tuning
from line_model.lines.evaluation.timetable import Timetable, row_of
from line_model.moma.evaluation.incremental import TimedOrder
from line_model.moma.evaluation.packed import PackedProblem
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.tables import HIGH, LIKELY, LOW


class Sums(NamedTuple):
    """What some blocks add to AICD, to AISS′, and to the two kinds of lateness that the date guard bounds."""

    aicd: float
    aiss: float
    urgent: float
    overdue: float


SUMS = np.dtype([(name, np.float64) for name in Sums._fields])
_OUTCOME = np.dtype([("sums", SUMS), ("end", np.float64, 3), ("expected_end", np.float64)])


def new_outcomes(lines: int) -> Array:
    """For each line, its Sums and when it ends. A line with no blocks ends at 0."""
    return aligned_zeros((lines,), _OUTCOME)


@inlined
def plus(sums: Sums, other: Sums, factor: float) -> Sums:
    """`sums + factor * other`"""
    return Sums(
        sums.aicd + factor * other.aicd,
        sums.aiss + factor * other.aiss,
        sums.urgent + factor * other.urgent,
        sums.overdue + factor * other.overdue,
    )


@inlined
def read_sums(record: Record) -> Sums:
    """From a record of type SUMS."""
    return Sums(record.aicd, record.aiss, record.urgent, record.overdue)


@inlined
def write_sums(record: Record, sums: Sums) -> None:
    """To a record of type SUMS."""
    record.aicd, record.aiss, record.urgent, record.overdue = sums


@inlined
def sums_at(packed: PackedProblem, timed: TimedOrder, row: int) -> Sums:
    """Of a line's blocks up to that row."""
    totals = timed.totals[row]
    return Sums(
        last_lane(load(totals.aicd)) * packed.aicd_share,
        np.float64(last_lane(spread_sum(load(totals.aiss)))),
        np.float64(last_lane(load(totals.urgent))),
        np.float64(last_lane(load(totals.overdue))),
    )


@inlined
def completion_at(timed: TimedOrder, row: int) -> tuple[float, float, float]:
    """When the block of that row is complete."""
    last = timed.departures[row, timed.departures.shape[1] - 1]
    return (
        np.float64(last[LOW, WIDTH - 1]),
        np.float64(last[LIKELY, WIDTH - 1]),
        np.float64(last[HIGH, WIDTH - 1]),
    )


@inlined
def expected_at(timed: TimedOrder, row: int) -> float:
    """The expected value of that."""
    low, likely, high = completion_at(timed, row)
    return (low + 2 * likely + high) / 4


@inlined
def write_end(outcome: Record, end: tuple[float, float, float], shift: float) -> None:
    """Note that the line ends that much later than `end`."""
    for component in range(3):
        outcome.end[component] = end[component] + shift
    outcome.expected_end = (end[LOW] + 2 * end[LIKELY] + end[HIGH]) / 4 + shift


@inlined
def read_outcome(timetable: Timetable, line: int, outcome: Record) -> None:
    """Of an edited line of the trial that is timed to its end."""
    evaluator = timetable.evaluator
    packed, current, trial = evaluator.packed, evaluator.current, evaluator.trial
    count = timetable.trial.counts[line]
    timed, row = trial if count > timetable.edits[line].start else current, row_of(timetable, line, count)
    write_sums(outcome.sums, sums_at(packed, timed, row))
    write_end(outcome, completion_at(timed, row) if count else (0.0, 0.0, 0.0), 0.0)


@inlined
def mean_slack(ends: Array, typical_time: float) -> float:
    """How much sooner than the last one the lines end, up to a limit.

    Makespan alone is blind to a gain on any other line, which a later move could turn into a gain for all.
    """
    latest = slack = 0.0
    for line in range(len(ends)):
        latest = max(latest, ends[line])
    for line in range(len(ends)):
        slack += min(latest - ends[line], tuning.SLACK_REACH * typical_time)
    return slack / len(ends)


@inlined
def point_of(packed: PackedProblem, outcomes: Array) -> Point:
    """The whole plan's costs."""
    sums, low, likely, high = Sums(0.0, 0.0, 0.0, 0.0), 0.0, 0.0, 0.0
    for line in range(len(outcomes)):
        sums, end = plus(sums, read_sums(outcomes[line].sums), 1.0), outcomes[line].end
        low, likely, high = max(low, end[LOW]), max(likely, end[LIKELY]), max(high, end[HIGH])
    excess = max(0.0, sums.urgent - packed.urgent_allowance) + max(0.0, sums.overdue)
    return Point((low + 2 * likely + high) / 4, -sums.aicd, -sums.aiss, excess)
