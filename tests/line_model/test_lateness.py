from line_model import Triangle
from line_model.lateness import clock_minutes_late, expected_minutes_late, guard_lateness, minutes_late
from tests.line_model.examples import block, by


def test_being_early_or_out_by_rounding_is_not_late():
    assert [minutes_late(completion, 100) for completion in (40, 100, 100.0001, 130)] == [0, 0, 0, 30]


def test_instants_are_seconds_and_give_minutes():
    assert [clock_minutes_late(1e9 + seconds, 1e9) for seconds in (-60, 0.001, 90)] == [0, 0, 1.5]


def test_a_forecast_is_late_by_its_expected_value_against_the_wanted_by_date():
    completion = Triangle(90, 100, 150)  # expected: 110
    assert expected_minutes_late(completion, by(100, latest=500)) == 10
    assert expected_minutes_late(completion, None) == 0


def test_the_guard_sums_urgent_blocks_and_takes_the_worst_of_the_rest_from_their_latest_dates():
    blocks = [block(name, 1, due=by(10, latest=20), urgent=name in "UV") for name in "UVAB"]
    completions = [Triangle.crisp(minute) for minute in (11, 12, 27, 24, 999)]
    assert guard_lateness([*blocks, block("undated", 1)], completions) == (1 + 2, 7)
