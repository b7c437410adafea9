"""The stopping rule. Each thread has a budget of evaluations, of time or of both, and a cancel ends it.

*Progress* runs from 0 to 1 as the budget is used. Every loop calls `spend` before an evaluation.
"""

import ctypes
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from line_model.compiled.jit import Record, entry, inlined, new_record
from line_model.moma import tuning

UNLIMITED = 2**62

# The C function behind time.monotonic, which needs no GIL. So a busy interpreter cannot make a search late.
_CLOCK_FILLS_ARGUMENT = sys.version_info >= (3, 13)
_CLOCK = ctypes.pythonapi["PyTime_MonotonicRaw" if _CLOCK_FILLS_ARGUMENT else "_PyTime_GetMonotonicClock"]

_BUDGET = np.dtype(
    [
        ("stopped", np.int64),
        ("evaluations", np.int64),
        ("limit", np.int64),
        ("per_evaluation", np.float64),
        ("clock", np.uint64),
        ("time_from", np.int64),
        ("per_nanosecond", np.float64),
        ("time_used", np.float64),
    ]
)


def new_budget(limit: int) -> Record:
    """A budget of that many evaluations. Another thread may end it by setting `stopped`."""
    budget = new_record(_BUDGET)
    budget["limit"] = limit
    budget["per_evaluation"] = 1 / max(limit, 1)
    budget["clock"] = ctypes.cast(_CLOCK, ctypes.c_void_p).value
    return budget


def limit_time(budget: Record, start: float, end: float) -> None:
    """Let progress also run from 0 to 1 between these readings of `time.monotonic`."""
    budget["time_from"] = min(int(start * 1e9), UNLIMITED)
    budget["per_nanosecond"] = 1 / max((end - start) * 1e9, 1.0)


@intrinsic
def _nanoseconds(typing: Any, clock: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        whole = ir.IntType(64)
        if not _CLOCK_FILLS_ARGUMENT:
            return builder.call(builder.inttoptr(operands[0], ir.FunctionType(whole, []).as_pointer()), [])
        with builder.goto_entry_block():
            reading = builder.alloca(whole)
        clock_type = ir.FunctionType(ir.IntType(32), [reading.type])
        builder.call(builder.inttoptr(operands[0], clock_type.as_pointer()), [reading])
        return builder.load(reading)

    return types.int64(clock), generate


@inlined
def _last_known_progress(budget: Record) -> float:
    if budget.evaluations >= budget.limit:
        return 1.0
    return float(max(budget.time_used, budget.evaluations * budget.per_evaluation))


@entry
def progress(budget: Record) -> float:
    """From 0 at the start to 1 at the end."""
    # After a call into C the compiler must read `stopped` afresh, and cannot lift it out of a loop.
    elapsed = _nanoseconds(budget.clock) - budget.time_from
    budget.time_used = 1.0 if budget.stopped else elapsed * budget.per_nanosecond
    return _last_known_progress(budget)


@inlined
def pace(budget: Record) -> float:
    """Roughly the progress that one evaluation makes. An evaluation limit settles it exactly."""
    if budget.limit < UNLIMITED:
        return float(budget.per_evaluation)
    return float(budget.per_nanosecond * tuning.NANOSECONDS_PER_EVALUATION)


@inlined
def spend(budget: Record, until: float) -> bool:
    """Take one evaluation, unless progress has reached `until`."""
    if budget.evaluations % tuning.EVALUATIONS_PER_CLOCK_READING == 0:
        progress(budget)
    if _last_known_progress(budget) >= until:
        return False
    budget.evaluations += 1
    return True


@inlined
def charge(budget: Record, evaluations: float) -> None:
    """Count work that takes about as long as that many evaluations, so that their limit bounds the time."""
    budget.evaluations = min(budget.limit, budget.evaluations + 1 + int(evaluations))
