"""Records: how kernels are handed their data."""

import inspect
from typing import Any, ClassVar, Self, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Records = NDArray[Any]


def array(*shape: int, of: type = float) -> Any:
    """Declare a field of a `Record` as an array of fixed shape."""
    return _dtype(of), shape


class Record:
    """A NumPy record type, declared by annotations.

    Kernels get a record as one pointer and read its fields by name, which costs nothing.
    """

    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        fields = [
            (name, *getattr(cls, name)) if hasattr(cls, name) else (name, _dtype(kind))
            for name, kind in inspect.get_annotations(cls).items()
        ]
        cls.dtype = np.dtype((np.record, np.dtype(fields, align=True)))

    @classmethod
    def zeros(cls, count: int = 1) -> Records:
        return np.zeros(count, cls.dtype)

    @classmethod
    def new(cls, **fields: Any) -> Self:
        record = cls.zeros()[0]
        for name, value in fields.items():
            record[name] = value
        return cast(Self, record)


def _dtype(kind: type) -> np.dtype[Any]:
    return kind.dtype if issubclass(kind, Record) else np.dtype(kind)
