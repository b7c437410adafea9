"""SIMD vectors as a Numba type, so that kernels get vector instructions from ordinary arithmetic.

A vector is 256 bits: eight float32, or sixteen uint16 whose sums saturate. A *fuzzy* vector is three
of them (low, likely, high), and every operation acts on each. A *wide* vector is four in a row, which
keeps the processor busy where each step waits for the last. LLVM splits them for narrower processors.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Lanes: TypeAlias = Any
_Emit: TypeAlias = Callable[..., Any]

WIDTH = 8
"""float32 lanes in a vector."""
TICK_WIDTH = 16
"""uint16 lanes in a vector."""
WIDE = 4 * WIDTH
"""float32 lanes in a wide vector."""

_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self, element: Any, depth: int) -> None:
        self.element, self.depth = element, depth
        is_float = element == types.float32
        self.vector = (
            ir.VectorType(ir.FloatType(), WIDTH) if is_float else ir.VectorType(ir.IntType(16), TICK_WIDTH)
        )
        super().__init__(f"Lanes({element}, {depth})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, ir.ArrayType(lanes.vector, lanes.depth))


def _is_float(vector: Any) -> bool:
    return isinstance(vector.type.element, ir.FloatType)


def _each(emit: _Emit) -> _Emit:
    """Generate code that applies `emit` to each component. A plain operand serves all three."""

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        def component(index: int) -> list[Any]:
            return [builder.extract_value(operand, index % operand.type.count) for operand in operands]

        depth = signature.return_type.depth
        return cgutils.pack_array(builder, [emit(builder, *component(index)) for index in range(depth)])

    return generate


def _result_type(*operands: Any) -> Any:
    if all(isinstance(operand, _LanesType) for operand in operands):
        return max(operands, key=lambda operand: operand.depth)
    return None


def _define(function: Callable[..., Any], emit: _Emit) -> None:
    type_callable(function)(lambda context: lambda left, right: _result_type(left, right))
    lower_builtin(function, _LanesType, _LanesType)(_each(emit))


def _shuffle(builder: Any, left: Any, right: Any, picks: Sequence[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(_INDEX, len(picks)), list(picks)))


def _less(builder: Any, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if _is_float(left) else builder.icmp_unsigned)("<", left, right)


def _add(builder: Any, left: Any, right: Any) -> Any:
    if _is_float(left):
        return builder.fadd(left, right, flags=["contract"])
    signature = ir.FunctionType(left.type, [left.type, left.type])
    saturating = cgutils.get_or_insert_function(builder.module, signature, "llvm.uadd.sat.v16i16")
    return builder.call(saturating, [left, right])


def _max(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(_less(builder, right, left), left, right)


def _min(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(_less(builder, left, right), left, right)


def _broadcast(builder: Any, scalar: Any, vector: Any) -> Any:
    first = builder.insert_element(ir.Constant(vector, None), scalar, _INDEX(0))
    return _shuffle(builder, first, first, [0] * vector.count)


_define(operator.add, _add)
_define(operator.sub, lambda builder, left, right: builder.fsub(left, right, flags=["contract"]))
_define(operator.mul, lambda builder, left, right: builder.fmul(left, right, flags=["contract"]))
_define(operator.truediv, lambda builder, left, right: builder.fdiv(left, right))


@intrinsic
def maximum(typing: Any, left: Lanes, right: Lanes) -> Lanes:
    """The larger value in each lane."""
    return _result_type(left, right)(left, right), _each(_max)


@intrinsic
def minimum(typing: Any, left: Lanes, right: Lanes) -> Lanes:
    """The smaller value in each lane."""
    return _result_type(left, right)(left, right), _each(_min)


@intrinsic
def where_less(typing: Any, left: Lanes, right: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """In each lane, `then if left < right else otherwise`."""

    def emit(builder: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(_less(builder, left, right), then, otherwise)

    return then(left, right, then, otherwise), _each(emit)


def _splat(element: Any, depth: int) -> Any:
    result = _LanesType(element, depth)

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        scalar = context.cast(builder, operands[0], signature.args[0], element)
        return cgutils.pack_array(builder, [_broadcast(builder, scalar, result.vector)] * depth)

    return intrinsic(lambda typing, value: (result(value), generate))


splat = _splat(types.float32, depth=1)
"""One number in every lane."""
splat_fuzzy = _splat(types.float32, depth=3)
splat_ticks = _splat(types.uint16, depth=1)


def _addresses(
    context: Any, builder: Any, array_type: Any, array: Any, lanes: _LanesType, offset: Any = None
) -> list[Any]:
    data = context.make_array(array_type)(context, builder, array).data
    start = builder.bitcast(builder.gep(data, [offset or _INDEX(0)]), lanes.vector.as_pointer())
    return [builder.gep(start, [_INDEX(index)]) for index in range(lanes.depth)]


@intrinsic
def load(typing: Any, array: Any) -> Lanes:
    """A row as a vector, or three rows as a fuzzy vector."""
    lanes = _LanesType(array.dtype, depth=3 if array.ndim == 2 else 1)

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        addresses = _addresses(context, builder, array, operands[0], lanes)
        return cgutils.pack_array(builder, [builder.load(address, align=2) for address in addresses])

    return lanes(array), generate


@intrinsic
def load_wide(typing: Any, row: Any, start: Any) -> Lanes:
    """`row[start : start + WIDE]` as a wide vector. `store` writes one to the beginning of a row."""
    lanes = _LanesType(row.dtype, depth=WIDE // WIDTH)

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        addresses = _addresses(context, builder, row, operands[0], lanes, operands[1])
        return cgutils.pack_array(builder, [builder.load(address, align=2) for address in addresses])

    return lanes(row, types.int64), generate


@intrinsic
def store(typing: Any, array: Any, lanes: Lanes) -> Any:
    """The reverse of `load`."""

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> None:
        for index, address in enumerate(_addresses(context, builder, array, operands[0], lanes)):
            builder.store(builder.extract_value(operands[1], index), address, align=2)

    return types.none(array, lanes), generate


@intrinsic
def components(typing: Any, fuzzy: Lanes) -> Any:
    """The low, likely and high vectors."""
    result = types.UniTuple(_LanesType(fuzzy.element, depth=1), 3)

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        parts = [cgutils.pack_array(builder, [part]) for part in cgutils.unpack_tuple(builder, operands[0])]
        return context.make_tuple(builder, result, parts)

    return result(fuzzy), generate


@intrinsic
def last_lane(typing: Any, lanes: Lanes) -> Any:
    """The number in the last lane."""

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        return builder.extract_element(builder.extract_value(operands[0], 0), _INDEX(lanes.vector.count - 1))

    return lanes.element(lanes), generate


def _pick(*picks: int) -> Any:
    """An operation that picks lanes from two vectors laid end to end."""
    generate = _each(lambda builder, left, right: _shuffle(builder, left, right, picks))
    return intrinsic(lambda typing, left, right: (_result_type(left, right)(left, right), generate))


def _fold(combine: _Emit, *steps: Sequence[int]) -> Any:
    """An operation that combines a vector with rearrangements of itself, one after another."""

    def emit(builder: Any, vector: Any) -> Any:
        for picks in steps:
            vector = combine(builder, vector, _shuffle(builder, vector, vector, picks))
        return vector

    return intrinsic(lambda typing, lanes: (lanes(lanes), _each(emit)))


def _replace(builder: Any, old: Any, new: Any) -> Any:
    return new


_ALL_PAIRS = [[lane ^ distance for lane in range(WIDTH)] for distance in (4, 2, 1)]

shift_down = _pick(1, 2, 3, 4, 5, 6, 7, 8)
"""Drop the first vector's first lane, and append the second vector's first lane."""
shift_up = _pick(7, 8, 9, 10, 11, 12, 13, 14)
"""Put the first vector's last lane before the second vector, and drop its last lane."""
spread_first = _fold(_replace, [0] * WIDTH)
spread_last = _fold(_replace, [WIDTH - 1] * WIDTH)
spread_sum = _fold(_add, *_ALL_PAIRS)
spread_max = _fold(_max, *_ALL_PAIRS)
max_so_far = _fold(_max, [0, 0, 2, 2, 4, 4, 6, 6], [0, 1, 1, 1, 4, 5, 5, 5], [0, 1, 2, 3, 3, 3, 3, 3])
"""In each lane, the largest of that lane and those before it."""
max_from_here = _fold(_max, [1, 1, 3, 3, 5, 5, 7, 7], [2, 2, 2, 3, 6, 6, 6, 7], [4, 4, 4, 4, 4, 5, 6, 7])
"""In each lane, the largest of that lane and those after it."""


@intrinsic
def any_at_most(typing: Any, lanes: Lanes, limit: Lanes) -> Any:
    """Whether some lane is no greater than the limit's."""

    def generate(context: Any, builder: Any, signature: Any, operands: Sequence[Any]) -> Any:
        values, limits = (builder.extract_value(operand, 0) for operand in operands)
        mask = ir.IntType(lanes.vector.count)
        return builder.icmp_unsigned("!=", builder.bitcast(_less(builder, limits, values), mask), mask(-1))

    return types.boolean(lanes, limit), generate
