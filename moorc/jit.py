"""How kernels are compiled, cached, chosen by name, and handed their data."""

import hashlib
import inspect
import pickle
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar, Generic, ParamSpec, Self, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.codegen import get_host_cpu_features
from numba.extending import register_jitable
from numpy.typing import NDArray

from moorc import cache
from moorc.compiler import compile_apart

Floats = NDArray[np.float64]
Records = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_Arguments = ParamSpec("_Arguments")

_KERNEL_SOURCES = (
    "compiler.py",
    "jit.py",
    "vectors.py",
    *(f"{name}/*.py" for name in ("fluids", "correlations", "exchangers", "cycles", "costs")),
)
# Division by zero gives infinity, not an exception. No flag lets LLVM assume finite numbers.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "arcp"}, "no_cfunc_wrapper": True}
_LOADING = threading.RLock()  # a worker may have several threads
INLINED = _OPTIONS | {"_nrt": False, "forceinline": True}


def kernel(function: _Function) -> _Function:
    """Let kernels call a function. Called from Python, it stays plain Python.

    It is compiled and cached as part of its entry point. Kernels allocate nothing, so Numba's
    reference counting is left out.
    """
    return cast(_Function, register_jitable(_nrt=False, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A kernel that becomes part of its caller. A loop with a call in it cannot be vectorised."""
    return cast(_Function, register_jitable(**INLINED)(function))


class EntryPoint(Generic[_Arguments]):
    """A kernel that Python calls: compiled by one process at a time, and cached on disk.

    Numba's own cache trusts its files, and must be writable. So its files are kept in moorc's cache,
    under a checksum, and are handed to Numba in a temporary folder.
    """

    def __init__(self, function: Callable[_Arguments, None]) -> None:
        self._function = function
        self._compiled: Callable[_Arguments, None] | None = None
        self.__doc__ = function.__doc__

    @property
    def _cache_name(self) -> str:
        """By all that Numba tells compiled code apart by; and by its callees, which Numba misses."""
        source = Path(inspect.getfile(self._function))
        makers = (cache.source_digest(*_KERNEL_SOURCES), numba.__version__, sys.version_info[:2])
        key = repr((*makers, source, source.stat().st_mtime, _processor()))
        return (
            f"kernels/{self._function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.nbc"
        )

    def is_cached(self) -> bool:
        return cache.holds(self._cache_name)

    def __call__(self, *arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> None:
        if self._compiled is None:
            with _LOADING:
                self._compiled = self._compiled or self._load(arguments)
        self._compiled(*arguments, **keywords)

    def _load(self, arguments: tuple[Any, ...]) -> Callable[_Arguments, None]:
        if numba.config.DISABLE_JIT:
            return self._function
        signature = tuple(numba.typeof(argument) for argument in arguments)
        with tempfile.TemporaryDirectory(prefix="moorc-", ignore_cleanup_errors=True) as scratch:
            dispatcher = self.dispatcher(scratch)
            folder = Path(dispatcher.stats.cache_path)

            def build() -> bytes:
                compile_apart(self._function, signature, scratch)
                dispatcher.compile(signature)  # which only loads it, unless that process failed
                return pickle.dumps({path.name: path.read_bytes() for path in folder.iterdir()})

            files = pickle.loads(cache.read_or_build(self._cache_name, build, one_at_a_time=True))
            for name, content in files.items():
                (folder / name).write_bytes(content)
            dispatcher.compile(signature)
        return cast(Callable[_Arguments, None], dispatcher)

    def dispatcher(self, folder: str) -> Any:
        """Numba's, with its cache in a folder."""
        # Numba reads the folder when caching is switched on; the user's own setting comes back.
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = folder
        try:
            return numba.njit(cache=True, nogil=True, **_OPTIONS)(self._function)
        finally:
            numba.config.CACHE_DIR = users_folder


def _processor() -> tuple[Any, ...]:
    """What machine code is made for. Nodes that share a home directory may differ in it."""
    chosen = (numba.config.CPU_NAME, numba.config.CPU_FEATURES, numba.config.ENABLE_AVX)
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), get_host_cpu_features(), *chosen


def chooser(functions: Sequence[Callable[[Any, Any], Any]]) -> Callable[[int, Any, Any], Any]:
    """A kernel `choose(index, a, b)` that calls `functions[index](a, b)`.

    Numba cannot cache a kernel that is handed functions, so the choice is compiled in.
    """
    if len(functions) == 1:
        only = functions[0]

        def choose(index: int, first: Any, second: Any) -> Any:
            return only(first, second)

    else:
        half = len(functions) // 2
        lower, upper = chooser(functions[:half]), chooser(functions[half:])

        def choose(index: int, first: Any, second: Any) -> Any:
            if index < half:
                return lower(index, first, second)
            return upper(index - half, first, second)

    # Compiled symbols are named after the function, and must differ between choosers.
    choose.__qualname__ = "_or_".join(function.__name__ for function in functions)
    return kernel(choose)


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
