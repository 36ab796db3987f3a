"""Kernels that Python calls: compiled once, and kept in the cache."""

import hashlib
import inspect
import pickle
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, ParamSpec, cast

import llvmlite.binding as llvm
import numba
from numba.core.codegen import get_host_cpu_features

from moorc.kernels import cache
from moorc.kernels.compiler import compile_apart
from moorc.kernels.jit import OPTIONS
from moorc.kernels.sources import digest_of_kernels

_Arguments = ParamSpec("_Arguments")
_NUMBAS_FOLDER = threading.Lock()  # that setting is one for all threads


_failures = threading.local()


def fail_later(error: Exception) -> None:
    """Have the running entry point raise an error when it returns. Nothing can be raised through a kernel."""
    vars(_failures).setdefault("first", error)


def has_failed() -> bool:
    return "first" in vars(_failures)


class EntryPoint(Generic[_Arguments]):
    """A kernel that Python calls: compiled by one process at a time, and cached on disk.

    Numba's own cache trusts its files, and must be writable. So its files are kept in moorc's cache,
    under a checksum, and are handed to Numba in a temporary folder.
    """

    def __init__(self, function: Callable[_Arguments, None]) -> None:
        self._function = function
        self._compiled: Callable[_Arguments, None] | None = None
        self._loading = threading.Lock()  # a worker may have several threads
        self.__doc__ = function.__doc__

    @property
    def _cache_name(self) -> str:
        """The compiled kernel's name in the cache.

        It depends on all that Numba tells compiled code apart by, and on the callees, which Numba
        misses.
        """
        source = Path(inspect.getfile(self._function))
        code = digest_of_kernels(self._function.__module__)
        versions = (numba.__version__, sys.version_info[:2])
        key = repr((code, versions, source, source.stat().st_mtime, _processor()))
        digest = hashlib.sha256(key.encode()).hexdigest()[:20]
        return f"kernels/{self._function.__name__}-{digest}.nbc"

    def is_cached(self) -> bool:
        return cache.holds(self._cache_name)

    def is_ready(self) -> bool:
        return self._compiled is not None or self.is_cached()

    def __call__(self, *arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> None:
        if self._compiled is None:
            with self._loading:
                self._compiled = self._compiled or self._load(arguments)
        self._compiled(*arguments, **keywords)
        if error := vars(_failures).pop("first", None):
            raise error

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
        dispatcher.disable_compile()  # other types would silently take a minute, in every process
        return cast(Callable[_Arguments, None], dispatcher)

    def dispatcher(self, folder: str) -> Any:
        """Numba's, with its cache in a folder."""
        # Numba reads the folder when caching is switched on; the user's own setting comes back.
        with _NUMBAS_FOLDER:
            users_folder = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = folder
            try:
                return numba.njit(cache=True, nogil=True, **OPTIONS)(self._function)
            finally:
                numba.config.CACHE_DIR = users_folder


def _processor() -> tuple[Any, ...]:
    """What machine code is made for. Nodes that share a home directory may differ in it."""
    chosen = (numba.config.CPU_NAME, numba.config.CPU_FEATURES, numba.config.ENABLE_AVX)
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), get_host_cpu_features(), *chosen
