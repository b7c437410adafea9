import math
import random
from dataclasses import replace
from statistics import fmean

import pytest

from line_model import Block, DueDate, Triangle
from line_model.layout import LineLayout
from line_model.risk.conditions import LEAST_SPREAD, Conditions, Pace
from line_model.risk.forecast import forecast
from line_model.risk.outset import Outset, Underway

ZERO = Triangle.crisp(0.0)
EMPTY = Outset(LineLayout(1), (ZERO,))
EXACT = Pace(error=0.0, extra_variance=-(LEAST_SPREAD**2))
CLOCKWORK = Conditions(paces=(EXACT,), breakdown_rate=0.0, urgent_rate=0.0)


def block(name, minutes=100.0, due=None, **fields):
    return Block(str(name), (Triangle.crisp(minutes),), due and DueDate(None, None, due, due), **fields)


def outlook(blocks, conditions, outset=EMPTY, goal="insert_only"):
    """Of the last block."""
    return list(forecast(outset, blocks, conditions, goal).values())[-1]


def test_on_a_line_like_clockwork_the_forecast_is_the_timetable():
    outlooks = forecast(EMPTY, [block("a"), block("b", due=205), block("c", due=295)], CLOCKWORK, "balanced")
    assert [each.on_time_chance for each in outlooks.values()] == [None, 1, 0]
    assert outlooks["c"][1:] == pytest.approx((300, 300, 300), abs=1)


def test_scatter_and_pace_give_the_normal_distribution_of_a_sum():
    """Nine times of 120 with a deviation of 6 each sum to 1080 with a deviation of 18."""
    slow = replace(CLOCKWORK, paces=(Pace(ratio=1.2, error=0.0),))
    last = outlook([block(number, due=1098) for number in range(9)], slow)
    assert last.on_time_chance == pytest.approx(0.841, abs=0.04)
    assert (last.p10, last.p90) == pytest.approx((1080 - 1.282 * 18, 1080 + 1.282 * 18), abs=3)


def test_a_block_with_no_slack_is_on_time_only_if_nothing_breaks_down():
    fragile = replace(CLOCKWORK, breakdown_rate=1 / 1000, repair_minutes=500, repair_spread=0.1)
    last = outlook([block(number, due=1010) for number in range(10)], fragile)
    assert last.on_time_chance == pytest.approx(math.exp(-1), abs=0.05)
    assert last.p10 == pytest.approx(1000, abs=3) and last.p90 > 1900


def test_urgent_work_to_come_delays_ordinary_blocks_most_and_pinned_ones_not_at_all():
    busy = replace(CLOCKWORK, urgent_rate=1 / 1000)
    ahead = [block(number) for number in range(20)]
    ordinary, urgent, pinned = (
        outlook([*ahead, block("last", **fields)], busy).p90 for fields in ({}, {"urgent": True}, {"pin": 21})
    )
    assert ordinary > 2800 and ordinary - 2100 > 3 * (urgent - 2100) > 0
    assert pinned == pytest.approx(2100, abs=3)


def test_urgent_orders_with_long_notice_leave_the_next_blocks_alone():
    blocks, busy = [block(number) for number in range(8)], replace(CLOCKWORK, urgent_rate=1 / 1000)
    assert outlook(blocks, replace(busy, urgent_notice=0.0)).p90 > 1100
    assert outlook(blocks, replace(busy, urgent_notice=3000.0)).p90 == pytest.approx(800, abs=2)


def test_no_urgent_order_is_expected_at_a_backlog_at_which_none_comes():
    busy = replace(CLOCKWORK, urgent_rate=1 / 1000, urgent_by_backlog=((10, 0.0), (11, 1.0)))
    assert outlook([block(number) for number in range(10)], busy).p90 == pytest.approx(1000, abs=2)
    assert outlook([block(number) for number in range(20)], busy).p90 > 2300


def test_urgent_orders_that_come_at_any_backlog_are_expected_at_their_rate_and_no_more():
    """They take a fifth of the line's time, so 9,900 minutes of other work let in a quarter as much."""
    steady = replace(CLOCKWORK, urgent_rate=1 / 500, urgent_order_size=1, urgent_notice=0.0)
    last = outlook([block(number) for number in range(100)], steady)
    assert (last.p10 + last.p90) / 2 == pytest.approx(10_000 + 9900 / 4, abs=100)


@pytest.mark.parametrize(
    ("rough", "doubt"),
    [
        (replace(CLOCKWORK, breakdown_rate=1 / 500, repair_minutes=50), "breakdown_rate_error"),
        (replace(CLOCKWORK, urgent_rate=1 / 500, urgent_order_size=1), "urgent_rate_error"),
    ],
)
def test_doubt_about_a_rate_widens_the_span(rough, doubt):
    blocks = [block(n) for n in range(50)]
    sure, unsure = (outlook(blocks, replace(rough, **{doubt: error})) for error in (0.0, 0.5))
    assert unsure.p10 < sure.p10 - 40 and unsure.p90 > sure.p90 + 40


def test_later_plans_are_expected_to_save_small_late_blocks_at_the_cost_of_large_ones():
    """Each block is due 120 minutes after its place in the timetable, and urgent work will take longer."""
    sizes, busy = [70.0, 130.0] * 20, replace(CLOCKWORK, urgent_rate=1 / 1000)
    blocks = [block(n, size, due=sum(sizes[: n + 1]) + 120) for n, size in enumerate(sizes)]

    def chances(goal):
        middle = [each.on_time_chance for each in forecast(EMPTY, blocks, busy, goal).values()][20:30]
        return fmean(middle[::2]), fmean(middle[1::2])

    kept, balanced, fewest_late = map(chances, ["insert_only", "balanced", "fewest_late"])
    assert kept[0] == pytest.approx(kept[1], abs=0.03)
    assert fewest_late[0] > balanced[0] > max(kept[0], balanced[1]) + 0.05


@pytest.mark.parametrize("goal", ["balanced", "fewest_late", "paper"])
def test_a_plan_that_is_due_may_save_a_late_block_but_not_one_that_is_late_even_in_first_place(goal):
    dues = {4: 50, 5: 550}
    blocks = [block(n, due=dues.get(n, 9000)) for n in range(10)]
    kept, due = (forecast(EMPTY, blocks, CLOCKWORK, goal, is_plan_due=flag) for flag in (False, True))
    assert kept["4"].on_time_chance == kept["5"].on_time_chance == due["4"].on_time_chance == 0
    assert due["5"].on_time_chance > 0.2
    assert all(each.on_time_chance == 1 for name, each in due.items() if int(name) not in dues)


@pytest.mark.parametrize("goal", ["balanced", "fewest_late", "paper"])
@pytest.mark.parametrize("seed", range(10))
def test_later_plans_keep_each_block_within_the_queue_and_its_chance_in_step_with_its_span(goal, seed):
    chance = random.Random(seed)
    count = chance.randint(2, 40)
    blocks = [
        block(n, chance.uniform(50, 150), due=chance.choice([None, chance.uniform(1, 150 * count)]))
        for n in range(count)
    ]
    outlooks = forecast(EMPTY, blocks, CLOCKWORK, goal, is_plan_due=True)
    ends = [each.undisrupted for each in outlooks.values()]
    for each in blocks:
        on_time, p10, p90, _ = outlooks[each.id]
        assert ends[0] - 1 <= p10 <= p90 <= ends[-1] + 5
        if each.due:
            assert (on_time > 0.1, on_time >= 0.9) == (p10 <= each.due.wanted_by, p90 <= each.due.wanted_by)


def test_waiting_for_a_release_absorbs_the_disruption_before_it():
    rough = replace(CLOCKWORK, urgent_rate=1 / 50_000, breakdown_rate=1 / 50_000)
    last = outlook([*(block(number) for number in range(5)), block("last", release=90_000)], rough)
    assert last.p10 == pytest.approx(90_100, abs=1) and last.p90 < 90_400


def test_work_that_has_overrun_is_not_taken_to_end_at_once():
    def span(worked):
        outset = EMPTY._replace(underway=(Underway(block("a"), 0, worked),))
        return outlook([], CLOCKWORK, outset)[1:3]

    assert span(40) == pytest.approx((60, 60), abs=1)
    assert span(None) == (0, 0)
    assert 0 < span(300)[0] < 50 and span(300)[1] > 150


def test_blocks_too_far_back_to_sample_carry_on_from_the_others():
    outlooks = list(
        forecast(EMPTY, [block(n, due=25_000) for n in range(300)], Conditions(), "insert_only").values()
    )
    assert outlooks[100][1:3] == pytest.approx(outlooks[99][1:3], rel=0.02)
    assert outlooks[299].p90 - outlooks[299].p10 > 1.5 * (outlooks[99].p90 - outlooks[99].p10)
    chances = [each.on_time_chance for each in outlooks[100:]]
    assert chances == sorted(chances, reverse=True) and (chances[0], chances[-1]) == (1, 0)


@pytest.mark.parametrize("goal", ["balanced", "fewest_late", "insert_only", "paper"])
@pytest.mark.parametrize("minutes", [0.0, 1e-9, 300.0, 1e12])
@pytest.mark.filterwarnings("error")
def test_any_times_give_a_sound_forecast_and_always_the_same(goal, minutes):
    blocks = [block(number, minutes, due=500.0 * number - 499) for number in range(6)]
    blocks.append(block("undated", minutes))
    wild = Conditions(breakdown_rate=1.0, urgent_rate=1.0, urgent_order_size=50)
    for conditions in Conditions(), wild:
        outlooks = forecast(EMPTY, blocks, conditions, goal)
        assert outlooks == forecast(EMPTY, blocks, conditions, goal)
        assert all(
            0 <= (each.on_time_chance or 0) <= 1 and 0 <= each.p10 <= each.p90 < math.inf
            for each in outlooks.values()
        )
        assert outlooks["0"].on_time_chance == 0
