import random

import numpy as np
import pytest

from agent.line.experience import UrgentOrder
from agent.planning.learning.pace import fit_pace
from agent.planning.learning.rates import Rate, fit_rate, fit_size
from agent.planning.learning.urgent_orders import with_urgent_orders
from agent.planning.learning.work_times import Sample, Stint
from line_model.risk.conditions import Conditions, Pace

HOUR = 60
PRIOR_RATE = 1 / (100 * HOUR)


def fit(ratios, seed=0, spread=0.05):
    chance = random.Random(seed)
    minutes = [100 * ratio * chance.gauss(1, spread) for ratio in ratios]
    return fit_pace(tuple(Sample(each, 100, 0.05**2, Stint(0, 1, True)) for each in minutes), Pace())


def test_two_samples_teach_nothing():
    assert fit([3, 3]).pace == Pace()


@pytest.mark.parametrize("seed", range(20))
def test_a_change_is_followed_within_eight_blocks_and_freaks_are_not(seed):
    assert fit([1.0] * 56 + [1.25] * 8, seed).pace.ratio == pytest.approx(1.25, abs=0.07)
    assert fit([1.3] * 56 + [1.0] * 8, seed).pace.ratio == pytest.approx(1.0, abs=0.06)
    assert fit([1.0] * 20 + [0.01] + [1.0] * 20 + [12, 9], seed).pace.ratio == pytest.approx(1.0, abs=0.03)


def test_a_steady_station_is_seldom_taken_to_have_changed():
    assert sum(fit([1.1] * 64, seed).samples >= 60 for seed in range(100)) >= 90


def test_the_scatter_is_learned_too():
    assert 0.05**2 + fit([1.0] * 64, spread=0.2).pace.extra_variance == pytest.approx(0.2**2, rel=0.4)
    assert 0.05**2 + fit([1.0] * 64, spread=0.0).pace.extra_variance < 0.02**2


def test_a_rate_moves_from_the_prior_to_what_is_seen():
    assert fit_rate([], 0, PRIOR_RATE).per_minute == pytest.approx(PRIOR_RATE)
    assert fit_rate([], 350 * HOUR, PRIOR_RATE).per_minute < 0.3 * PRIOR_RATE
    every_40_hours = range(20 * HOUR, 1000 * HOUR, 40 * HOUR)
    assert fit_rate(every_40_hours, 1000 * HOUR, PRIOR_RATE).per_minute == pytest.approx(
        1 / (40 * HOUR), rel=0.1
    )


def test_a_weighty_prior_holds_longer_but_gives_way_to_a_burst_and_to_a_month():
    def rate(ages, hours, weight):
        return (
            fit_rate([age * HOUR for age in ages], hours * HOUR, PRIOR_RATE, weight).per_minute / PRIOR_RATE
        )

    assert rate([10, 50, 90], 100, 1) == pytest.approx((3 + 2) / 3)
    assert rate([10, 50, 90], 100, 5) == pytest.approx((3 + 10) / 11)
    assert rate(range(0, 48, 6), 100, 5) > 10
    assert rate(range(0, 300, 50), 300, 5) == rate(range(0, 300, 50), 300, 1) > 1.9


def test_a_burst_of_three_days_is_followed_and_so_is_its_end():
    usual, burst = range(100 * HOUR, 900 * HOUR, 100 * HOUR), range(0, 48 * HOUR, 6 * HOUR)
    assert fit_rate([*burst, *usual], 900 * HOUR, PRIOR_RATE).per_minute > 10 * PRIOR_RATE
    until_three_days_ago = range(48 * HOUR, 400 * HOUR, 4 * HOUR)
    assert fit_rate(until_three_days_ago, 400 * HOUR, PRIOR_RATE).per_minute < 0.3 / (4 * HOUR)


def test_one_freak_does_not_set_the_length_of_a_repair_but_many_long_ones_do():
    assert fit_size([300] * 5 + [50_000], 300)[0] < 400
    assert fit_size([3000] * 12, 300)[0] > 2400


def by_backlog(at_orders, backlogs):
    """The factor on the rate of urgent orders, as a function of the backlog."""
    orders = [UrgentOrder(0.0, 1, backlog) for backlog in at_orders]
    steps = with_urgent_orders(
        Conditions(), Rate(PRIOR_RATE, 0, 0), orders, backlogs, float
    ).urgent_by_backlog
    return lambda backlog: np.interp(backlog, *zip(*steps or [(0, 1.0)], strict=True))


def test_urgent_orders_that_came_only_to_a_long_queue_are_expected_only_there_and_as_many_in_all():
    factor = by_backlog(range(25, 50, 3), range(50))
    assert factor(5) < 0.1 and factor(40) > 1.5 and factor(range(50)).mean() == pytest.approx(1)


def test_urgent_orders_that_came_at_any_backlog_are_expected_at_any():
    assert by_backlog(range(0, 50, 3), range(50))([0, 20, 49]) == pytest.approx(1, abs=0.01)


def test_a_queue_that_is_kept_supplied_is_not_expected_to_run_low():
    assert by_backlog([55, 58], range(30, 60))([0, 59]) == pytest.approx(1)


def test_a_lull_as_long_as_half_a_busy_month_is_not_taken_for_a_fall():
    ages = range(220 * HOUR, 430 * HOUR, 26 * HOUR)
    assert fit_rate(ages, 430 * HOUR, PRIOR_RATE).minutes == 430 * HOUR
