"""Sixteen numbers as one value in compiled code, which LLVM maps to the CPU's vector registers.

The kernel's loops are too short for automatic vectorisation to pay. `Lanes` support + - * / < ==
with other lanes or with a scalar on the right, and the functions below. Nothing checks bounds, so
every array that is loaded or stored must have a `padded` length.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_jitable,
    register_model,
    type_callable,
)
from numpy.typing import DTypeLike, NDArray

from rwb.compiled import inlined

LANES = 16
HIGHEST = (1 << 63) - 1
_COUNT = np.arange(LANES, dtype=np.int64)


@register_jitable
def padded(count: int) -> int:
    return (count + LANES - 1) // LANES * LANES


def aligned(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Return zeros that start on a cache line, so that vector loads are aligned."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, lanes: Lanes) -> Any:
    if isinstance(given, Lanes):
        return value
    empty = context.get_value_type(lanes)(ir.Undefined)
    scalar = context.cast(builder, value, given, lanes.dtype)
    lane_zero = ir.VectorType(cgutils.int32_t, LANES)(None)
    seeded = builder.insert_element(empty, scalar, cgutils.int32_t(0))
    return builder.shuffle_vector(seeded, empty, lane_zero)


def _address(context: Any, builder: Any, array_type: Any, array: Any, at: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(Lanes(array_type.dtype))
    return builder.bitcast(builder.gep(data, [at]), vector.as_pointer())


def _define(operation: Callable[..., Any], instruction: str) -> None:
    compares = instruction in ("<", "==")

    @type_callable(operation)
    def result_type(_: Any) -> Any:
        def typer(left: Any, right: Any) -> Any:
            if isinstance(left, Lanes) and (right == left or isinstance(right, types.Number)):
                return Lanes(types.boolean) if compares else left
            return None

        return typer

    @lower_builtin(operation, Lanes, Lanes)
    @lower_builtin(operation, Lanes, types.Number)
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes, given = signature.args
        operands = args[0], _as_lanes(context, builder, args[1], given, lanes)
        if isinstance(lanes.dtype, types.Float):
            if compares:
                return builder.fcmp_ordered(instruction, *operands)
            return getattr(builder, "f" + instruction)(*operands)
        if compares:
            compare = builder.icmp_signed if lanes.dtype.signed else builder.icmp_unsigned
            return compare(instruction, *operands)
        return getattr(builder, instruction)(*operands)


_define(operator.add, "add")
_define(operator.sub, "sub")
_define(operator.mul, "mul")
_define(operator.truediv, "div")
_define(operator.lt, "<")
_define(operator.eq, "==")


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """Broadcast `value` to every lane."""
    lanes = Lanes(types.unliteral(value))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _as_lanes(context, builder, args[0], value, lanes)

    return lanes(value), emit


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    """Load `LANES` entries of a contiguous array, starting at the flat index `at`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, *args), align=1)

    return Lanes(array.dtype)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, at: Any, lanes: Any) -> Any:
    """Write `lanes` from the flat index `at` on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=1)

    return types.void(array, types.int64, lanes), emit


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Select lane by lane, as `np.where` does; `chosen` may be a scalar."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(
            args[0], _as_lanes(context, builder, args[1], chosen, otherwise), args[2]
        )

    return otherwise(mask, chosen, otherwise), emit


def _call(builder: Any, name: str, *args: Any) -> Any:
    kind = ir.FunctionType(args[0].type, [arg.type for arg in args])
    name = f"llvm.{name}.v{LANES}{args[0].type.element.intrinsic_name}"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


@intrinsic
def fused(_: Any, left: Any, right: Any, addend: Any) -> Any:
    """Return left · right + addend, as one instruction where the CPU has it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "fmuladd", *args)

    return left(left, left, left), emit


@intrinsic
def root(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "sqrt", *args)

    return lanes(lanes), emit


def _reduce(builder: Any, name: str, *args: Any, **flags: Any) -> Any:
    element = args[-1].type.element
    kind = ir.FunctionType(element, [arg.type for arg in args])
    name = f"llvm.vector.reduce.{name}.v{LANES}{element.intrinsic_name}"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args, **flags)


@intrinsic
def lowest(_: Any, lanes: Any) -> Any:
    """Return the minimum of int64 lanes, or of float lanes with no NaN."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(lanes.dtype, types.Float):
            return _reduce(builder, "fmin", *args, fastmath=("nnan", "nsz"))
        return _reduce(builder, "smin", *args)

    return lanes.dtype(lanes), emit


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """Return the sum of float lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _reduce(builder, "fadd", ir.DoubleType()(0), *args, fastmath=("reassoc",))

    return lanes.dtype(lanes), emit


@intrinsic
def entry(_: Any, lanes: Any, lane: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.extract_element(*args)

    return lanes.dtype(lanes, types.int64), emit


@intrinsic
def rounded(_: Any, lanes: Any) -> Any:
    """Round floats in [0, 2^52] to integers by a bit trick, as AVX2 has no vector conversion."""
    whole = Lanes(types.int64)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # From 2^52 on, consecutive floats differ by 1, so the low bits hold the integer.
        offset, vector = args[0].type([2.0**52] * LANES), context.get_value_type(whole)
        shifted = builder.fadd(args[0], offset)
        return builder.sub(builder.bitcast(shifted, vector), builder.bitcast(offset, vector))

    return whole(lanes), emit


@intrinsic
def as_singles(_: Any, lanes: Any) -> Any:
    """Convert integers below 2^52 to single precision. Larger integers give wrong results."""
    singles = Lanes(types.float32)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        offset = ir.VectorType(ir.DoubleType(), LANES)([2.0**52] * LANES)
        shifted = builder.or_(args[0], builder.bitcast(offset, args[0].type))
        doubles = builder.fsub(builder.bitcast(shifted, offset.type), offset)
        return builder.fptrunc(doubles, context.get_value_type(singles))

    return singles(lanes), emit


@intrinsic
def positive_minimum(_: Any, left: Any, right: Any) -> Any:
    """Return the `minimum` of integers in [2^52, 2^63 − 2^52], by comparing them as floats.

    AVX2 has an instruction for the lesser float, but none for the lesser 64-bit integer.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        floats = [builder.bitcast(arg, ir.VectorType(ir.DoubleType(), LANES)) for arg in args]
        lesser = builder.select(builder.fcmp_ordered("<", *floats), *floats)
        return builder.bitcast(lesser, args[0].type)

    return left(left, left), emit


@intrinsic
def bits(_: Any, mask: Any) -> Any:
    """Pack a mask into an integer, with lane i in bit i."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def lowest_bit(_: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return types.int64(types.int64), emit


@inlined
def minimum(left: Any, right: Any) -> Any:
    return where(left < right, left, right)


@inlined
def indices(at: int) -> Any:
    """Return the lanes at, at + 1, …, at + LANES − 1."""
    return load(_COUNT, 0) + at
