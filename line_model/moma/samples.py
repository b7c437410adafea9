"""Small problems that serve only to have the kernels compiled or loaded."""

from line_model.block import Block
from line_model.fuzzy import DueDate, Triangle
from line_model.problem import Problem


def sample_problem(blocks: int, due: DueDate | None) -> Problem:
    """Something for the kernels to be called on."""
    return Problem(
        tuple(Block(str(number), (Triangle.crisp(1.0 + number),), due) for number in range(blocks))
    )
