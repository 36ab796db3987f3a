"""Records: how kernels are handed their data."""

import inspect
from typing import Any, ClassVar, Self, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Records = NDArray[Any]
# A vector that straddles two of the processor's cache lines takes twice as long to read.
_CACHE_LINE = 64  # bytes


def array(*shape: int, of: type = float) -> Any:
    """Declare a field of a `Record` as an array of fixed shape."""
    return _dtype(of), shape


class _Row(np.void):  # type: ignore[misc]
    """One record, whose fields are also attributes. NumPy's own takes ten times as long for a nested one."""

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.fields or ()):
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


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
        cls.dtype = np.dtype((_Row, _laid_out(np.dtype(fields))))

    @classmethod
    def zeros(cls, count: int = 1) -> Records:
        memory = np.zeros(count * cls.dtype.itemsize + _CACHE_LINE, np.uint8)
        return np.ndarray(count, cls.dtype, memory, offset=-memory.ctypes.data % _CACHE_LINE)

    @classmethod
    def unset(cls, count: int) -> Records:
        """Return records whose memory is not cleared, for a kernel that writes all of each."""
        return np.ndarray(count, cls.dtype, np.empty(count * cls.dtype.itemsize, np.uint8))

    @classmethod
    def copies(cls, one: Records, count: int) -> Records:
        """Copy a record as bytes, since NumPy takes forty times as long to go through the fields."""
        memory = np.ndarray((1, cls.dtype.itemsize), np.uint8, one).repeat(count, axis=0)
        return np.ndarray(count, cls.dtype, memory)

    @classmethod
    def stacked(cls, singles: list[Records]) -> Records:
        """`np.concatenate` would drop the padding, and so make another type than the kernels take."""
        records = cls.zeros(len(singles))
        np.ndarray(records.nbytes, np.uint8, records)[:] = np.concatenate(
            [np.ndarray(cls.dtype.itemsize, np.uint8, each) for each in singles]
        )
        return records

    @classmethod
    def new(cls, **fields: Any) -> Self:
        record = cls.zeros()[0]
        for name, value in fields.items():
            record[name] = value
        return cast(Self, record)


def _dtype(kind: type) -> np.dtype[Any]:
    return kind.dtype if issubclass(kind, Record) else np.dtype(kind)


def _laid_out(packed: np.dtype[Any]) -> np.dtype[Any]:
    """Lay out a record's fields as a C compiler would, but begin arrays of whole vectors on a cache line."""
    names, offsets, end = list(packed.names or ()), [], 0
    for name in names:
        offsets.append(end + -end % _alignment(packed[name]))
        end = offsets[-1] + packed[name].itemsize
    size = end + -end % _alignment(packed)
    formats = [packed[name] for name in names]
    layout: Any = {"names": names, "formats": formats, "offsets": offsets, "itemsize": size}
    return cast(np.dtype[Any], np.dtype(layout, align=True))


def _alignment(kind: np.dtype[Any]) -> int:
    if kind.base.names:
        return max(_alignment(kind.base[name]) for name in kind.base.names)
    is_vectors = kind.shape and kind.shape[-1] * kind.base.itemsize % _CACHE_LINE == 0
    return _CACHE_LINE if is_vectors else kind.base.alignment
