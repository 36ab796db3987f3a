"""Reaching code and records by their addresses, so that a kernel can use what is compiled after it."""

import ctypes
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from moorc.kernels.records import Record

OF_TWO_RECORDS = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)


def call_at(address: int, first: Any, second: Any) -> None:
    """Call a C function of two records."""
    places = (np.frombuffer(each.data, np.uint8).ctypes.data for each in (first, second))
    OF_TWO_RECORDS(int(address))(*places)


type_callable(call_at)(lambda _: lambda address, first, second: types.none)


@lower_builtin(call_at, types.Integer, types.Record, types.Record)  # type: ignore[untyped-decorator]
def _call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, *records = arguments
    kind = ir.FunctionType(ir.VoidType(), [each.type for each in records])
    builder.call(builder.inttoptr(address, kind.as_pointer()), records)
    return context.get_dummy_value()


def record_reader(kind: type[Record]) -> Callable[[int], Any]:
    """Return a kernel that gives the record of this kind at an address."""

    def record_at(address: int) -> Any:
        memory = (ctypes.c_char * kind.dtype.itemsize).from_address(int(address))
        return np.ndarray(1, kind.dtype, memoryview(memory))[0]

    type_callable(record_at)(lambda _: lambda address: numba.from_dtype(kind.dtype))

    @lower_builtin(record_at, types.Integer)  # type: ignore[untyped-decorator]
    def cast(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return record_at
