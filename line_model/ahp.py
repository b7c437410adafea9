"""How much each objective counts when one plan is chosen from the front."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from line_model.errors import ProblemError

MAX_CONSISTENCY_RATIO = 0.1
_RANDOM_INDEX = 0.58  # Saaty's mean consistency index of random 3 by 3 matrices
_RECIPROCAL_TOLERANCE = 0.05  # people type 0.33 for a third and 0.14 for a seventh


class Weights(NamedTuple):
    """The importance of each objective. Only their ratios matter."""

    makespan: float
    aicd: float
    aiss: float

    @classmethod
    def from_pairwise(cls, matrix: Sequence[Sequence[float]]) -> "Weights":
        """The principal eigenvector of an AHP matrix, whose [i][j] says how many times i outweighs j.

        Raises ProblemError if the judgements contradict each other (consistency ratio over 0.1).
        """
        _check_reciprocal(matrix)
        # For a 3 by 3 reciprocal matrix, the rows' geometric means are exactly that eigenvector.
        weights = cls(*(math.prod(row) ** (1 / 3) for row in matrix)).normalised()
        eigenvalue = sum(entry * weight for row in matrix for entry, weight in zip(row, weights, strict=True))
        ratio = (eigenvalue - 3) / 2 / _RANDOM_INDEX
        if ratio > MAX_CONSISTENCY_RATIO:
            raise ProblemError(
                f"the pairwise matrix contradicts itself: its consistency ratio is {ratio:.3f}, "
                f"and at most {MAX_CONSISTENCY_RATIO} is accepted"
            )
        return weights

    def normalised(self) -> "Weights":
        """The same ratios with a sum of 1. Raises ProblemError if there are none."""
        total = sum(self)
        if not (all(weight >= 0 for weight in self) and 0 < total < math.inf):
            raise ProblemError(f"weights must be finite, not negative and not all 0, not {list(self)}")
        return Weights(*(weight / total for weight in self))


def _check_reciprocal(matrix: Sequence[Sequence[float]]) -> None:
    if len(matrix) != 3 or any(len(row) != 3 for row in matrix):
        raise ProblemError("the pairwise matrix must be 3 by 3: makespan, AICD and AISS′")
    if not all(0 < entry < math.inf for row in matrix for entry in row):
        raise ProblemError("the pairwise matrix must hold positive, finite numbers")
    for i in range(3):
        for j in range(i, 3):
            if abs(matrix[i][j] * matrix[j][i] - 1) > _RECIPROCAL_TOLERANCE:
                raise ProblemError(
                    f"the pairwise matrix must be reciprocal with 1 on its diagonal, but row {i + 1}, "
                    f"column {j + 1} is {matrix[i][j]:g} and its mirror is {matrix[j][i]:g}"
                )


PAPER_WEIGHTS = Weights.from_pairwise([[1, 2, 3], [1 / 2, 1, 1], [1 / 3, 1, 1]])
"""The paper's (0.5499, 0.2402, 0.2098)."""
