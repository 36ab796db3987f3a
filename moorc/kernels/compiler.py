"""Compiling an entry point into a folder, in a process of its own.

That process takes the compiler's memory with it when it ends, and may change how Numba works
without touching the user's own Numba code.
"""

import contextlib
import functools
import gc
import importlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def compile_apart(function: Callable[..., Any], signature: tuple[Any, ...], folder: str) -> None:
    """If this fails, the caller finds the folder empty, compiles for itself and meets any error."""
    names = [__name__, function.__module__, function.__name__]
    with contextlib.suppress(OSError):
        subprocess.run(
            [sys.executable, "-P", "-m", *names, folder],
            input=pickle.dumps(signature),
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stderr=subprocess.DEVNULL,
        )


def _finish_only(name: str) -> None:
    """Numba links, optimises and emits every kernel with all that it calls, again at each level of calls.

    Only the outermost is ever run. Leaving the others as they are saves most of the time and the memory.
    These are Numba's internals: if they change, this process fails, and the first run is merely slower.
    """
    from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

    finalize = JITCodeLibrary.finalize

    def finalize_outermost(library: Any) -> None:
        if library.name in (name, "nrt"):
            library._linking_libraries = _all_called_by(library)
            finalize(library)
        library._finalized = True

    JITCodeLibrary.finalize = finalize_outermost
    JITCodeLibrary._optimize_functions = _leave_to_the_outermost
    JITCPUCodegen.set_env = lambda *_: None  # this process runs nothing that it compiles


def _all_called_by(outermost: Any) -> list[Any]:
    """Callers come before their callees, since the linker leaves out what nothing has called yet."""
    seen, callees_first = set(), []

    def visit(library: Any) -> None:
        for callee in library._linking_libraries:
            if callee not in seen:
                seen.add(callee)
                visit(callee)
                callees_first.append(callee)

    visit(outermost)
    return callees_first[::-1]


def _leave_to_the_outermost(library: Any, module: Any) -> None:
    module.data_layout = library._codegen._data_layout


def _compile_each_once() -> None:
    """Numba compiles a function again for each set of its callers' options. Kernels state all their own."""
    from numba.core.typing.templates import _OverloadFunctionTemplate

    get_impl, known = _OverloadFunctionTemplate._get_impl, dict[Any, Any]()

    def get_once(template: Any, kinds: Any, keywords: Any) -> Any:
        key = type(template), template.context, tuple(kinds), tuple(keywords.items())
        if key not in known:
            known[key] = get_impl(template, kinds, keywords)
        return known[key]

    _OverloadFunctionTemplate._get_impl = get_once


def _spare_python() -> None:
    """A record's type is spelt out for every value of it, and little of the compiler's data is garbage."""
    from numba.core.types import Record

    Record.__repr__ = functools.cache(Record.__repr__)  # type: ignore[method-assign]
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


if __name__ == "__main__":
    module, name, folder = sys.argv[1:]
    _finish_only(name)
    _compile_each_once()
    _spare_python()
    entry_point = getattr(importlib.import_module(module), name)
    entry_point.dispatcher(folder).compile(pickle.load(sys.stdin.buffer))
