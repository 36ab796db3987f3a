"""Compiling an entry point into a folder, in a process of its own.

That process takes the compiler's memory with it when it ends, and may change how Numba works
without touching the user's own Numba code.
"""

import contextlib
import importlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any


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
    """Numba optimises and emits every kernel with all that it calls, again at each level of calls.

    Only the outermost is ever run. Leaving the others as they are halves the time. These are
    Numba's internals: if they change, this process fails, and the first run is merely slower.
    """
    from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

    optimise, emit = JITCodeLibrary._optimize_final_module, JITCodeLibrary._finalize_final_module

    def optimise_outermost(library: Any) -> None:
        if library.name == name:
            optimise(library)

    def emit_outermost(library: Any) -> None:
        if library.name in (name, "nrt"):
            emit(library)
        library._finalized = True

    JITCodeLibrary._optimize_final_module = optimise_outermost
    JITCodeLibrary._finalize_final_module = emit_outermost
    JITCPUCodegen.set_env = lambda *_: None  # this process runs nothing that it compiles


if __name__ == "__main__":
    module, name, folder = sys.argv[1:]
    _finish_only(name)
    entry_point = getattr(importlib.import_module(module), name)
    entry_point.dispatcher(folder).compile(pickle.load(sys.stdin.buffer))
