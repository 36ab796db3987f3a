"""Compiling an entry point into a folder, in a process of its own.

That process takes the compiler's memory with it when it ends, and may change how Numba works
without touching the user's own Numba code.
"""

import contextlib
import gc
import importlib
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

logger = logging.getLogger(__name__)

_RUNTIME = "nrt"  # the name of Numba's own library
# A loop over lanes runs one to four times. What prepares for long loops costs more than it saves.
_FOR_SHORT_LOOPS = (
    "-disable-machine-licm",
    "-unroll-runtime=false",
    "-force-vector-interleave=1",
    "-enable-epilogue-vectorization=false",
)


def import_path() -> list[str]:
    """Return `sys.path` for another process: without the working folder, unless moorc itself lies there."""
    here, home = Path.cwd().resolve(), Path(__file__).resolve().parents[2]
    return [each or str(here) for each in sys.path if here == home or Path(each).resolve() != here]


def compile_apart(function: Callable[..., Any], signature: tuple[Any, ...], folder: str) -> None:
    """If this fails, the caller finds the folder empty, compiles for itself and meets any error."""
    names = [__name__, function.__module__, function.__name__]
    with contextlib.suppress(OSError):
        ended = subprocess.run(
            [sys.executable, "-P", "-m", *names, folder],
            input=pickle.dumps(signature),
            env=os.environ | {"PYTHONPATH": os.pathsep.join(import_path())},
            stderr=subprocess.PIPE,
        )
        if ended.returncode > 0:
            logger.warning(
                "The quick way of compiling has failed, so it takes a few minutes, once: %s",
                ended.stderr.decode(errors="replace").strip().rpartition("\n")[2],
            )


def _finish_only(name: str) -> None:
    """Numba links, optimises and emits every kernel with all that it calls, again at each level of calls.

    Only the outermost is ever run. Leaving the others as they are saves most of the time and the memory.
    These are Numba's internals: if they change, this process fails, and moorc says so and is slower.
    """
    from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

    finalize = JITCodeLibrary.finalize

    def finalize_outermost(library: Any) -> None:
        if library.name == name:
            _take_in_callees(library)
        if library.name in (name, _RUNTIME):
            finalize(library)
        library._finalized = True

    JITCodeLibrary.finalize = finalize_outermost
    JITCodeLibrary._optimize_functions = _leave_to_the_outermost
    JITCodeLibrary._optimize_final_module = _optimise_once
    JITCPUCodegen.set_env = lambda *_: None  # this process runs nothing that it compiles


def _take_in_callees(outermost: Any) -> None:
    """Link a kernel's callees in as private functions, so LLVM may inline them or change their arguments."""
    callees = _all_called_by(outermost)
    kernels = [each._final_module for each in callees if each.name != _RUNTIME]
    names = [
        function.name
        for module in kernels
        for function in module.functions
        if function.linkage.name == "external" and not function.is_declaration
    ]
    whole = _linked([outermost._final_module, *kernels])
    for name in names:
        whole.get_function(name).linkage = "internal"
    outermost._linking_libraries = [each for each in callees if each.name == _RUNTIME]


def _all_called_by(outermost: Any) -> list[Any]:
    found = list(dict.fromkeys(outermost._linking_libraries))
    for library in found:  # which grows
        found += (each for each in library._linking_libraries if each not in found)
    return found


def _linked(modules: list[Any]) -> Any:
    """All in the first. By halves, since the linker reads its target whole each time."""
    if len(modules) > 1:
        middle = len(modules) // 2
        _linked(modules[:middle]).link_in(_linked(modules[middle:]))
    return modules[0]


def _optimise_once(library: Any) -> None:
    """Numba's first of two runs is for reference counts, which kernels do not have."""
    manager, builder = library._codegen._module_pass_manager()
    manager.run(library._final_module, builder)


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


def _tune_for_short_loops() -> None:
    import llvmlite.binding as llvm

    for option in _FOR_SHORT_LOOPS:
        llvm.set_option("moorc", option)


def _compile() -> None:
    module, name, folder = sys.argv[1:]
    gc.disable()  # little of the compiler's data is garbage
    _finish_only(name)
    _compile_each_once()
    _tune_for_short_loops()
    entry_point = getattr(importlib.import_module(module), name)
    entry_point.dispatcher(folder).compile(pickle.load(sys.stdin.buffer))


if __name__ == "__main__":
    _compile()
    os._exit(0)  # freeing the compiler's objects one by one would take seconds
