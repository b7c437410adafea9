"""How much of its search a thread has used, in evaluations or in time.

Kernels have no clock. The calling thread keeps time, and writes the share that has gone into `clock`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from line_model.moma.jit import Record, inlined, new_record

UNLIMITED = 2**62

_BUDGET = np.dtype(
    [("clock", np.float64), ("evaluations", np.int64), ("limit", np.int64), ("per_evaluation", np.float64)]
)


def new_budget(limit: int) -> Record:
    """A budget of that many evaluations."""
    budget = new_record(_BUDGET)
    budget["limit"] = limit
    budget["per_evaluation"] = 1 / max(limit, 1)
    return budget


@intrinsic
def _clock(typing: Any, budget: Record) -> Any:
    """Read the clock afresh. The compiler would lift a plain read out of the loop that waits for it."""

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        address = builder.bitcast(operands[0], context.get_value_type(types.float64).as_pointer())
        return builder.load_atomic(address, "monotonic", align=8)

    assert budget.offset("clock") == 0
    return types.float64(budget), generate


@inlined
def progress(budget: Record) -> float:
    """From 0 at the start to 1 at the end."""
    if budget.evaluations >= budget.limit:
        return 1.0
    return float(max(_clock(budget), budget.evaluations * budget.per_evaluation))


@inlined
def spend(budget: Record, until: float) -> bool:
    """Take one evaluation, unless progress has reached `until`."""
    if progress(budget) >= until:
        return False
    budget.evaluations += 1
    return True


def share_used(budget: Record) -> float:
    """`progress`, for Python."""
    if budget["evaluations"] >= budget["limit"]:
        return 1.0
    return float(max(budget["clock"], budget["evaluations"] * budget["per_evaluation"]))
