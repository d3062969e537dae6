"""Eight floats as one value inside a kernel, so that eight parts are costed per instruction.

A family often has only a handful of parts, too few for the compiler's own loop vectoriser to pay. LLVM maps these
vectors onto whatever the processor has. Nothing is reordered or fused, so every processor gets the same sums.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from partout.jit.decorators import intrinsic
from partout.model.arrays import Floats

WIDTH = 8

Lanes: TypeAlias = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


def lane_table(blocks: int, rows: int) -> Floats:
    """Zeros of shape (blocks, rows, WIDTH), each row on one cache line."""
    size = blocks * rows * WIDTH
    memory = np.zeros(size + WIDTH)
    start = -memory.ctypes.data % (8 * WIDTH) // 8
    return memory[start : start + size].reshape(blocks, rows, WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType()


def _operator(symbol: Callable[..., Any], instruction: str) -> None:
    type_callable(symbol)(lambda _: lambda a, b: _LANES if a == b == _LANES else None)
    lower_builtin(symbol, _LanesType, _LanesType)(lambda _, builder, __, args: getattr(builder, instruction)(*args))


for _symbols, _instruction in (
    ((operator.add, operator.iadd), "fadd"),
    ((operator.sub, operator.isub), "fsub"),
    ((operator.mul,), "fmul"),
):
    for _symbol in _symbols:
        _operator(_symbol, _instruction)


def _row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    table = context.make_array(kind)(context, builder, args[0])
    at = [args[1], args[2], context.get_constant(types.intp, 0)][: kind.ndim]
    return builder.bitcast(cgutils.get_item_pointer(context, builder, kind, table, at), _VECTOR.as_pointer())


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, WIDTH), order))


@intrinsic
def load(_: Any, table: Any, block: Any, row: Any) -> Any:
    """`table[block, row, :]`; or of a table with two axes, `table[block, row : row + WIDTH]`."""
    return _LANES(table, types.intp, types.intp), lambda c, b, s, args: b.load(_row(c, b, s, args), align=8)


@intrinsic
def store(_: Any, table: Any, block: Any, row: Any, value: Any) -> Any:
    """Put `value` where `load` would find it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[3], _row(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(table, types.intp, types.intp, _LANES), emit


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), args[0], _INDEX(0))
        return _shuffled(builder, first, [0] * WIDTH)

    return _LANES(types.float64), emit


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda c, builder, s, args: builder.select(builder.fcmp_ordered(">", *args), *args)


@intrinsic
def smaller(_: Any, a: Any, b: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda c, builder, s, args: builder.select(builder.fcmp_ordered("<", *args), *args)


@intrinsic
def where_below(_: Any, a: Any, b: Any, value: Any) -> Any:
    """`value` in the lanes where `a < b`, and 0 in the others."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", args[0], args[1]), args[2], ir.Constant(_VECTOR, [0.0] * WIDTH))

    return _LANES(_LANES, _LANES, _LANES), emit


@intrinsic
def lanes_below(_: Any, a: Any, b: Any) -> Any:
    """A bit for each lane in which `a < b`, the first lane's lowest."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(builder.fcmp_ordered("<", *args), ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(_LANES, _LANES), emit


@intrinsic
def first_lane(_: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set. `bits & (bits - 1)` has the others."""
    return types.int64(types.int64), lambda c, builder, s, args: builder.cttz(args[0], ir.IntType(1)(0))


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = args[0]
        for half in (4, 2, 1):
            vector = builder.fadd(vector, _shuffled(builder, vector, [lane ^ half for lane in range(WIDTH)]))
        return builder.extract_element(vector, _INDEX(0))

    return types.float64(_LANES), emit
