"""Evaluation limits stand in for the benchmark's time limits, and are well under what those allow."""

from statistics import mean

import pytest

from line_model import solve
from tests.line_model.data import YARDSTICKS, best_known, case, case_names, costs, share, taillard


def front(name, evaluations, **options):
    return solve(case(name), max_evaluations=evaluations, threads=2, **options).front


@pytest.mark.parametrize("date_guard", [True, False])
@pytest.mark.parametrize("name", case_names(10))
def test_ten_blocks_get_their_exact_front(name, date_guard):
    found = front(name, 4_000_000, date_guard=date_guard)
    assert len(found) == YARDSTICKS[name]["guard" if date_guard else "no_guard"]["points"]
    assert share(costs(found), name, date_guard=date_guard) == pytest.approx(1, abs=1e-9)


def test_ten_blocks_stop_once_every_order_is_tried():
    assert 3_628_800 < solve(case("n010-1"), max_evaluations=10**12).evaluations < 4_000_000


@pytest.mark.parametrize(
    ("blocks", "evaluations", "least"),
    [
        (10, 400_000, 0.9999),
        (15, 600_000, 0.995),
        (30, 1_500_000, 0.99),
        (60, 2_000_000, 0.96),
        (150, 3_000_000, 0.85),
    ],
)
def test_evolved_fronts_come_near_the_yardstick(blocks, evaluations, least):
    assert mean(share(costs(front(name, evaluations)), name) for name in case_names(blocks)) >= least


def test_the_papers_algorithm_works_but_ours_is_better():
    ours, papers = (
        share(costs(front("n030-1", 400_000, algorithm=name)), "n030-1") for name in ("moma", "paper")
    )
    assert 0.3 < papers < ours


@pytest.mark.parametrize("name", ["ta001", "ta011", "ta021"])
def test_twenty_jobs_reach_the_best_known_makespan(name):
    solution = solve(taillard(name), max_evaluations=60_000_000, threads=2)
    assert [score.makespan.likely for score in solution.front] == [best_known(name)]
