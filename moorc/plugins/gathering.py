"""Making a plug-in of a function that is given directly: its source text, with all that it uses."""

import ast
import base64
import builtins
import contextlib
import dis
import inspect
import pickle
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from moorc.correlations.declaration import DECLARATION, Correlation
from moorc.errors import PluginError
from moorc.plugins.plugin import Plugin, is_users_own

MOST_BYTES = 10**6  # of a plug-in. Every case's file holds a copy
_DECORATORS = ("result", "cost_curve", "correlation")
_IN_A_FILE = "Put it into a file, and name that in plugins."


def gathered(function: Any) -> Plugin:
    text = _Text()
    text.define(function.__name__, function)
    declaration = getattr(function, DECLARATION)
    if isinstance(declaration, Correlation):
        kind, keys = "correlation", dict(vars(declaration))
        del keys["function"]
    else:
        kind, keys = declaration.kind, declaration.model_dump(exclude={"kind", "name"})
    arguments = ", ".join(f"{key}={text.expression(each)}" for key, each in keys.items())
    text.lines += ["import moorc", f"moorc.{kind}({arguments})({function.__name__})"]
    if len(code := "\n".join([*text.lines, ""])) > MOST_BYTES:
        raise PluginError(f"{function.__name__} uses over 1 MB of data, which is the limit.")
    return Plugin(file=_file_of(function), code=code, origins=tuple(text.origins))


class _Text:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.origins: list[tuple[int, str, int]] = []
        self._defined: dict[str, Any] = {}

    def define(self, name: str, value: Any) -> None:
        if name in self._defined:
            if self._defined[name] is not value:
                raise PluginError(f'A model uses two things called "{name}". {_IN_A_FILE}')
            return
        self._defined[name] = value
        if isinstance(value, ModuleType):
            if is_users_own(value.__name__):
                raise PluginError(
                    f'A model uses your module "{name}", which workers may lack, and whose edits moorc '
                    f"would not see. Import its functions by name: from {value.__name__} import …"
                )
            self.lines.append(f"import {value.__name__} as {name}")
        elif _is_own_function(value):
            self._add_source(inspect.unwrap(value))
            self.lines += [f"{name} = {value.__name__}"] * (name != value.__name__)
        else:
            expression = self.expression(value, name)  # which may add lines first
            self.lines.append(f"{name} = {expression}")

    def expression(self, value: Any, name: str = "") -> str:
        """Return code that gives a value back."""
        if _is_own_function(value):
            self.define(value.__name__, value)
            return str(value.__name__)
        if isinstance(value, float):
            return f"float('{value}')"
        with contextlib.suppress(SyntaxError, ValueError):
            if type(ast.literal_eval(repr(value))) is type(value):
                return repr(value)
        if type(value) is dict:
            pairs = (
                f"{self.expression(key, name)}: {self.expression(each, name)}"
                for key, each in value.items()
            )
            return f"{{{', '.join(pairs)}}}"
        if type(value) in (list, tuple):
            return f"{type(value).__name__}([{', '.join(self.expression(each, name) for each in value)}])"
        try:
            if is_users_own((value if isinstance(value, type) else type(value)).__module__):
                raise TypeError
            packed = base64.b64encode(pickle.dumps(value, protocol=4))
        except (AttributeError, TypeError, pickle.PicklingError):
            raise PluginError(
                f'A model uses "{name}", which cannot be sent. {_IN_A_FILE}'
            ) from None
        return f"__import__('pickle').loads(__import__('base64').b64decode({packed!r}))"

    def _add_source(self, function: Any) -> None:
        try:
            lines, first = inspect.getsourcelines(function)
            (node,) = ast.parse(source := textwrap.dedent("".join(lines))).body
            if not isinstance(node, ast.FunctionDef):
                raise ValueError
        except (OSError, SyntaxError, ValueError):
            raise PluginError(
                f"The source of {function.__name__} cannot be read. Write it with def, in a notebook or a file."
            ) from None
        own = [each for each in node.decorator_list if not _is_of_moorc(each)]
        start = min([node.lineno, *(each.lineno for each in own)])
        heading = (*own, node.args, *filter(None, [node.returns]))
        names = {
            each.id for part in heading for each in ast.walk(part) if isinstance(each, ast.Name)
        }
        known = function.__globals__ | inspect.getclosurevars(function).nonlocals
        for name in sorted(names | set(_outer_names(function.__code__))):
            if name in known:
                self.define(name, known[name])
            elif name in names and not hasattr(builtins, name):  # of a scope that has ended
                self.lines.append(f"{name} = None")
        defaults = {key: getattr(function, key) for key in ("__defaults__", "__kwdefaults__")}
        settings = [
            f"{node.name}.{key} = {self.expression(each, key)}"
            for key, each in defaults.items()
            if each and not own
        ]
        self.origins.append((len(self.lines) + 1, _file_of(function), first + start - 1))
        self.lines += source.rstrip().split("\n")[start - 1 :] + settings


def _is_own_function(value: Any) -> bool:
    is_function = callable(value) and inspect.isfunction(inspect.unwrap(value))
    return is_function and is_users_own(value.__module__)


def _is_of_moorc(decorator: ast.expr) -> bool:
    called = decorator.func if isinstance(decorator, ast.Call) else decorator
    return ast.unparse(called).rpartition(".")[2] in _DECORATORS


def _outer_names(code: CodeType) -> Iterator[str]:
    yield from code.co_freevars
    yield from (each.argval for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from (name for name in _outer_names(inner) if name not in inner.co_freevars)


def _file_of(function: Any) -> str:
    file = inspect.unwrap(function).__code__.co_filename
    return f"the cell of {function.__name__}" if "ipykernel" in file else Path(file).name
