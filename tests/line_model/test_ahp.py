import math

import numpy as np
import pytest

from line_model import PAPER_WEIGHTS, ProblemError, Score, Triangle, Weights
from line_model.choice import choose


def test_the_papers_weights_to_four_places():
    assert [round(weight, 4) for weight in PAPER_WEIGHTS] == [0.5499, 0.2402, 0.2098]


def test_weights_are_the_principal_eigenvector():
    matrix = [[1, 3, 7], [1 / 3, 1, 4], [1 / 7, 1 / 4, 1]]
    values, vectors = np.linalg.eig(matrix)
    principal = vectors[:, values.real.argmax()].real
    assert Weights.from_pairwise(matrix) == pytest.approx(principal / principal.sum())


def test_reciprocals_may_be_rounded():
    typed = Weights.from_pairwise([[1, 2, 3], [0.5, 1, 1], [0.33, 1, 1]])
    assert typed == pytest.approx(PAPER_WEIGHTS, abs=0.002)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 3, 1], [1 / 3, 1, 1], [1, 1, 1]], "consistency ratio is 0.117"),
        ([[1, 2], [0.5, 1]], "3 by 3"),
        ([[1, 2, 3], [2, 1, 1], [1 / 3, 1, 1]], "reciprocal"),
        ([[1, 0, 1], [1, 1, 1], [1, 1, 1]], "positive"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, message):
    with pytest.raises(ProblemError, match=message):
        Weights.from_pairwise(matrix)


@pytest.mark.parametrize("weights", [(0, 0, 0), (1, -1, 1), (math.nan, 1, 1), (math.inf, 1, 1)])
def test_bad_weights_are_refused(weights):
    with pytest.raises(ProblemError, match="weights"):
        Weights(*weights).normalised()


@pytest.mark.parametrize(
    ("weights", "chosen"), [((1, 0, 0), 0), ((0, 1, 0), 2), ((0, 0, 1), 0), ((1, 1, 0), 1)]
)
def test_the_choice_weighs_objectives_scaled_over_the_front(weights, chosen):
    # Scaled, the plans have speeds of 1, 0.8 and 0, and AICDs of 0, 0.5 and 1. AISS′ is the same for all.
    front = [
        Score((), Triangle.crisp(makespan), aicd, 0.3, 0, 0)
        for makespan, aicd in [(100, 0.5), (120, 0.51), (200, 0.52)]
    ]
    assert choose(front, Weights(*weights)) == chosen
