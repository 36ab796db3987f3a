"""What lets the compiler turn a kernel's loop into vector instructions.

A call to the C library's exp, log or pow keeps a loop scalar. These are plain arithmetic in a
kernel, good to 1e-13, and the C library's in Python.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, overload, type_callable

from moorc.kernels.jit import INLINED, inlined

_Record = TypeVar("_Record")
Factor = tuple[float, float]  # a base and its exponent
MOST_LANES = 32  # the points of a batch, each at one index of its arrays
_WIDEST_VECTOR = 8
_FARTHEST = 200.0  # of exp: stale lanes then stay clear of subnormal numbers, which are slow
_ROUNDER = 1.5 * 2.0**52  # added to a number, it leaves the nearest integer in the lowest bits
_ROOT_OF_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LN_2, _LN_10 = math.log(2.0), math.log(10.0)
_EXP = tuple(1.0 / math.factorial(power) for power in range(12))
_LOG = tuple(2.0 / power for power in range(1, 17, 2))


def _in_kernels(python: Callable[..., Any]) -> Callable[[Callable[..., Any]], None]:
    def register(compiled: Callable[..., Any]) -> None:
        overload(python, jit_options=INLINED, strict=False)(lambda *_: compiled)

    return register


def exp(value: float) -> float:
    return math.exp(value)


def log(value: float) -> float:
    return math.log(value)


@inlined
def log10(value: float) -> float:
    return log(value) * (1.0 / _LN_10)


def power(base: float, exponent: float) -> float:
    """Raise a base that is not negative to a power."""
    return math.pow(base, exponent)


@inlined
def powers(first: Factor, second: Factor, third: Factor = (1.0, 0.0)) -> float:
    """The product of some bases, each raised to its exponent. It takes one `exp` for all."""
    return exp(first[1] * log(first[0]) + second[1] * log(second[0]) + third[1] * log(third[0]))


@_in_kernels(exp)
def _exp(value: float) -> float:
    value = -_FARTHEST if value < -_FARTHEST else _FARTHEST if value > _FARTHEST else value
    shifted = value * (1.0 / _LN_2) + _ROUNDER
    rest, terms = value - (shifted - _ROUNDER) * _LN_2, _EXP
    square = rest * rest
    fourth = square * square
    low = terms[0] + rest * terms[1] + square * (terms[2] + rest * terms[3])
    middle = terms[4] + rest * terms[5] + square * (terms[6] + rest * terms[7])
    high = terms[8] + rest * terms[9] + square * (terms[10] + rest * terms[11])
    scale = np.int64((np.float64(shifted).view(np.int64) + 1023) << 52).view(np.float64)
    return float((low + fourth * (middle + fourth * high)) * scale)


@_in_kernels(log)
def _log(value: float) -> float:
    bits, terms = np.float64(value).view(np.int64), _LOG
    twos = (bits - _ROOT_OF_HALF) >> 52
    mantissa = np.int64(bits - (twos << 52)).view(np.float64)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    square = ratio * ratio
    fourth = square * square
    low = terms[0] + square * terms[1] + fourth * (terms[2] + square * terms[3])
    high = terms[4] + square * terms[5] + fourth * (terms[6] + square * terms[7])
    found = np.int32(twos) * _LN_2 + ratio * (low + fourth * fourth * high)
    return float(found if value > 0.0 else -math.inf if value == 0.0 else math.nan)


@_in_kernels(power)
def _power(base: float, exponent: float) -> float:
    return exp(exponent * log(base))


def padded(count: int) -> int:
    """In a kernel, round a count up to whole vectors, which are quicker than a scalar remainder.

    The extra lanes hold stale numbers, and their results are not used.
    """
    return count


@_in_kernels(padded)
def _padded(count: int) -> int:
    return (count + _WIDEST_VECTOR - 1) & -_WIDEST_VECTOR


def held(record: _Record) -> _Record:
    """A copy that no store can change, so that what follows from it is computed before a loop."""
    return record


# The copy must lie on its caller's stack. Numba's own inlining would do that too, but it then drops
# the caller's stores into nested records as dead.
type_callable(held)(lambda _: lambda record: record)


@lower_builtin(held, types.Record)  # type: ignore[untyped-decorator]
def _on_stack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    copy = cgutils.alloca_once(builder, arguments[0].type.pointee)
    copy.align = 8
    cgutils.raw_memcpy(builder, copy, arguments[0], cgutils.intp_t(1), signature.args[0].size)
    return copy


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def weighted_rows(_: Any, array: Any, cells: Any, width: Any) -> Any:
    """A weighted sum of an array's last axis, as one vector. For kernels only.

    For each other axis, `cells` has the first index and then the weights from there on.
    """
    vector = ir.VectorType(ir.DoubleType(), width.literal_value)
    found = types.UniTuple(types.float64, vector.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = context.make_array(array)(context, builder, arguments[0])
        axes = [
            cgutils.unpack_tuple(builder, each)
            for each in cgutils.unpack_tuple(builder, arguments[1])
        ]

        def summed(indices: list[Any]) -> Any:
            if len(indices) == len(axes):
                place = cgutils.get_item_pointer(
                    context, builder, array, values, [*indices, cgutils.intp_t(0)]
                )
                return builder.load(builder.bitcast(place, vector.as_pointer()), align=8)
            (first, *weights), total = axes[len(indices)], None
            for step, weight in enumerate(weights):
                one = builder.insert_element(vector(None), weight, cgutils.int32_t(0))
                spread = builder.shuffle_vector(
                    one, one, ir.VectorType(cgutils.int32_t, vector.count)(None)
                )
                rows = summed([*indices, builder.add(first, first.type(step))])
                term = builder.fmul(spread, rows, flags=["contract"])
                total = term if total is None else builder.fadd(total, term, flags=["contract"])
            return total

        whole = summed([])
        lanes = [
            builder.extract_element(whole, cgutils.int32_t(lane)) for lane in range(vector.count)
        ]
        return context.make_tuple(builder, found, lanes)

    return found(array, cells, width), generate


@inlined
def clip(value: float, low: float, high: float) -> float:
    """The value held between two bounds. NaN becomes `low`, so it can never be an index."""
    return min(value, high) if value > low else low


@inlined
def counted(needed: float, leeway: float) -> float:
    """The whole number that holds what is needed, less a share that is overlooked."""
    return float(np.ceil(needed * (1.0 - leeway)))
