import math

import pytest

from line_model import Block, DueDate, Problem, ProblemError, Triangle, evaluate
from tests.line_model.examples import block, line


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ([block("A", 1), block("A", 2)], "repeated: A"),
        ([block("", 1)], "id must be text"),
        ([block("A")], "block A: times must cover at least one station"),
        ([block("A", 1, 1), block("B", 1)], "block B: times has 1 entries for 2 stations"),
        ([block("A", -1)], "block A: times must not be negative"),
        ([block("A", 1, (3, 2, 4))], "block A: times at station 2"),
        ([block("A", math.nan)], "block A: times at station 1 must be finite"),
        ([block("A", math.inf)], "block A: times at station 1 must be finite"),
        ([Block("A", (5,))], "must be a Triangle"),
        ([block("A", 1, due=DueDate(1, 5, 4, 9))], "block A: due must be finite with"),
        ([block("A", 1, due=DueDate(None, None, 4, math.nan))], "block A: due must be finite with"),
        ([block("A", 1, due=DueDate(None, 2, 4, 9))], "block A: due needs both"),
        ([block("A", 1, release=math.nan)], "block A: release"),
        ([block("A", 1, reference_starts=())], "block A: reference_starts has 0 entries"),
    ],
)
def test_an_invalid_block_is_refused_by_name(blocks, message):
    with pytest.raises(ProblemError, match=message):
        line(*blocks)


def test_station_names_and_free_times_must_fit_the_line():
    with pytest.raises(ProblemError, match="station_free_at has 1 entries for 2 stations"):
        Problem((block("A", 1, 1),), (Triangle.crisp(0),), stations=("weld", "inspect"))


def test_a_bad_sequence_is_refused_with_everything_that_is_wrong():
    with pytest.raises(ProblemError, match="unknown: X; repeated: A; missing: B"):
        evaluate(line(block("A", 1), block("B", 1)), ["A", "A", "X"])
