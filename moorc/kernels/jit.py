"""Marking functions as kernels, and choosing among kernels by number."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Division by zero gives infinity, not an exception. No flag lets LLVM assume finite numbers.
OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "arcp"}, "no_cfunc_wrapper": True}
INLINED = OPTIONS | {"_nrt": False, "forceinline": True}


def kernel(function: _Function) -> _Function:
    """Let kernels call a function. Called from Python, it stays plain Python.

    It is compiled and cached as part of its entry point. Kernels allocate nothing, so Numba's
    reference counting is left out.
    """
    return cast(_Function, register_jitable(_nrt=False, **OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A kernel that becomes part of its caller. A loop with a call in it cannot be vectorised."""
    return cast(_Function, register_jitable(**INLINED)(function))


def chooser(functions: Sequence[Callable[..., Any]]) -> Callable[..., Any]:
    """A kernel `choose(index, *arguments)` that calls `functions[index](*arguments)`.

    Numba cannot cache a kernel that is handed functions, so the choice is compiled in, as a tree
    that halves the list at each step.
    """
    if len(functions) == 1:
        only = functions[0]

        def choose(index: int, *arguments: Any) -> Any:
            return only(*arguments)

    else:
        half = len(functions) // 2
        lower, upper = chooser(functions[:half]), chooser(functions[half:])

        def choose(index: int, *arguments: Any) -> Any:
            if index < half:
                return lower(index, *arguments)
            return upper(index - half, *arguments)

    # Compiled symbols are named after the function, and must differ between choosers.
    choose.__qualname__ = "_or_".join(function.__name__ for function in functions)
    return kernel(choose)
