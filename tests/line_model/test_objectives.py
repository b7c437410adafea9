import pytest

from line_model import Triangle, evaluate
from tests.line_model.data import EXPECTED, case
from tests.line_model.examples import block, by, figures, line


@pytest.mark.parametrize("row", EXPECTED["scores"], ids=lambda row: row["case"])
def test_scores_match_the_independent_implementation(row):
    wanted = [*row["makespan"], row["aicd"], row["aiss"], row["urgent_lateness"], row["worst_lateness"]]
    assert figures(evaluate(case(row["case"]), row["sequence"])) == pytest.approx(wanted, abs=1e-9)


def test_blocks_without_a_due_date_or_a_reference_are_left_out_of_the_means():
    # A completes at 10, half way down its due date's slope. B starts at 10, not at 0 as planned.
    problem = line(block("A", 10, due=by(8, 12)), block("B", 1, reference_starts=(Triangle.crisp(0),)))
    assert (evaluate(problem).aicd, evaluate(problem).aiss) == (0.5, 0.0)


def test_a_mean_over_nothing_is_one():
    score = evaluate(line(block("A", 10)))
    assert (score.aicd, score.aiss) == (1, 1)


def test_urgent_lateness_is_a_sum_past_wanted_by_and_worst_lateness_a_maximum_past_latest():
    # Completions are 10, 20, 30 and 40.
    problem = line(
        block("U", 10, due=by(7, 50), urgent=True),
        block("V", 10, due=by(16, 50), urgent=True),
        block("A", 10, due=by(0, 21)),
        block("B", 10, due=by(0, 38)),
    )
    assert (evaluate(problem).urgent_lateness, evaluate(problem).worst_lateness) == (3 + 4, 9)


def test_with_no_blocks_the_makespan_is_when_the_line_is_clear():
    assert evaluate(line(free_at=(5, 30, 20))).makespan == Triangle.crisp(30)


def test_a_sequence_that_breaks_a_pin_is_still_scored():
    assert evaluate(line(block("A", 1, pin=1), block("B", 2)), ["B", "A"]).makespan.likely == 3
