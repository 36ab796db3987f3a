"""Marking functions as kernels, and choosing among kernels by number."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Division by zero gives infinity, not an exception. No flag lets LLVM assume finite numbers.
OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "arcp"}, "no_cfunc_wrapper": True}
_CALLED = OPTIONS | {"_nrt": False, "forceinline": False}  # else it inherits its caller's
INLINED = OPTIONS | {"_nrt": False, "forceinline": True}


def kernel(function: _Function) -> _Function:
    """Let kernels call a function. Called from Python, it stays plain Python.

    It is compiled and cached as part of its entry point. Kernels allocate nothing, so Numba's
    reference counting is left out.
    """
    return cast(_Function, register_jitable(**_CALLED)(function))


def inlined(function: _Function) -> _Function:
    """A kernel that becomes part of its caller. A loop with a call in it cannot be vectorised."""
    return cast(_Function, register_jitable(**INLINED)(function))


def chooser(functions: Sequence[Callable[..., Any]]) -> Callable[..., Any]:
    """A kernel `choose(index, *arguments)` that calls `functions[index](*arguments)`.

    Numba cannot cache a kernel that is handed functions, so the choice is compiled in, as a
    switch. All must return the same type.
    """

    def choose(index: int, *arguments: Any) -> Any:
        return functions[index](*arguments)

    def called(context: Any, function: Callable[..., Any], kinds: Any) -> tuple[Any, Any]:
        kind = context.resolve_value_type(function)
        return kind, context.resolve_function_type(kind, kinds, {})

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = choose

        def generic(self, kinds: Any, _: Any) -> Any:
            signatures = [called(self.context, each, kinds[1:])[1] for each in functions]
            (returned,) = {each.return_type for each in signatures}
            return returned(types.intp, *kinds[1:])

    infer_global(choose, types.Function(Typing))

    @lower_builtin(choose, types.intp, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def switch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = cgutils.alloca_once(builder, context.get_value_type(signature.return_type))
        end = builder.append_basic_block("chosen")
        cases = builder.switch(arguments[0], end)
        for index, function in enumerate(functions):
            case = builder.append_basic_block(function.__name__)
            cases.add_case(index, case)
            builder.position_at_end(case)
            call = context.get_function(
                *called(context.typing_context, function, signature.args[1:])
            )
            builder.store(call(builder, arguments[1:]), found)
            builder.branch(end)
        builder.position_at_end(end)
        return builder.load(found)

    return choose
