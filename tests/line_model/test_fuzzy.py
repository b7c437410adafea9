import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from line_model import DueDate, Triangle, agreement
from tests.line_model.data import EXPECTED


def ordered(count):
    return st.lists(st.integers(0, 20), min_size=count, max_size=count).map(sorted)


@pytest.mark.parametrize("row", EXPECTED["agreements"])
def test_agreement_matches_the_independent_implementation(row):
    found = agreement(Triangle(*row["triangle"]), DueDate(*row["shape"]))
    assert found == pytest.approx(row["agreement"], abs=1e-9)


@given(ordered(3), ordered(4))
def test_agreement_is_the_shared_area_found_by_sampling(triangle, shape):
    assume(triangle[0] < triangle[2])
    points = (np.arange(20_000) + 0.5) / 1000
    under_triangle = np.interp(points, triangle, [0, 1, 0])
    shared = np.minimum(under_triangle, np.interp(points, shape, [0, 1, 1, 0]))
    sampled = shared.sum() / under_triangle.sum()
    assert agreement(Triangle(*triangle), DueDate(*shape)) == pytest.approx(sampled, abs=1e-5)


@given(ordered(3), ordered(3))
def test_a_triangle_as_the_shape_is_a_trapezoid_with_no_top(triangle, shape):
    low, likely, high = shape
    as_trapezoid = agreement(Triangle(*triangle), DueDate(low, likely, likely, high))
    assert agreement(Triangle(*triangle), Triangle(*shape)) == as_trapezoid


def test_rounding_does_not_part_two_crisp_times():
    assert agreement(Triangle.crisp(0.1 + 0.2), Triangle.crisp(0.3)) == 1


def test_sum_and_maximum_act_on_each_component():
    one, other = Triangle(1, 5, 6), Triangle(2, 3, 9)
    assert one.plus(other) == (3, 8, 15)
    assert one.maximum(other) == (2, 5, 9)


def test_the_expected_value_counts_the_likely_time_twice():
    assert Triangle(1, 2, 7).expected == 3
