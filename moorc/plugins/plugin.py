"""A plug-in: a user's source text, with the models that it declares."""

import ast
import contextlib
import functools
import importlib.metadata
import re
import sys
import threading
import traceback
import types
import uuid
from collections.abc import Callable, Iterator
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field

from moorc.errors import MoorcError, PluginError
from moorc.plugins.declarations import OwnModel, declared
from moorc.plugins.trust import is_trusted

_RUNNING = threading.RLock()  # a worker may have several threads


class Plugin(BaseModel):
    """It travels whole, to workers and into a run folder."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    file: str
    code: str
    models: tuple[Annotated[OwnModel, Field(discriminator="kind")], ...] = ()
    # Of code that was gathered from functions: each piece's first line, and its file and line there.
    origins: tuple[tuple[int, str, int], ...] | None = None

    def with_its_models(self) -> Self:
        """Run it, and note what it declares."""
        module = self._module
        for node in ast.walk(ast.parse(self.code)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = (
                    [each.name for each in node.names]
                    if isinstance(node, ast.Import)
                    else [node.module]
                )
                for name in filter(is_users_own, names):
                    raise PluginError(
                        f'{self.place(node.lineno)}: imports "{name}", which is not installed. Workers may '
                        "lack it, and moorc would not see its edits. Copy what it needs into the plug-in."
                    )
        if not (models := tuple(_declared_in(module))):
            raise PluginError(
                f"{self.file}: declares no model. Put @moorc.result(), @moorc.cost_curve(…) or "
                "@moorc.correlation(…) above a function."
            )
        return self.model_copy(update={"models": models})

    @property
    def _module(self) -> types.ModuleType:
        if not is_trusted(self.code):
            raise PluginError(
                f"This needs the plug-in {self.file}, which is Python code that you have not run before. "
                "Read it in the run's study.toml. To let it run, give --trust; in Python, trust=True "
                "to open_run or load."
            )
        with _RUNNING, self.blamed():
            return _executed(self.file, self.code)

    def function(self, model: OwnModel) -> Callable[..., Any]:
        if not (function := _declared_in(self._module).get(model)):
            raise PluginError(
                f'{self.file}: does not declare "{model.name}" as the study says. '
                f'Name its file again, as plugins = ["{self.file}"].'
            )
        return function

    def place(self, line: int) -> str:
        """Return the user's own file and line, for a line of the code."""
        before = [each for each in self.origins or () if each[0] <= line]
        start, file, there = before[-1] if before else (1, self.file, 1)
        return f"{file}, line {there + line - start}"

    def place_of(self, function: Any) -> str:
        """Return where a function's `def` stands, which is below its decorators."""
        first = function.__code__.co_firstlineno
        lines = enumerate(self.code.split("\n")[first - 1 :], first)
        return self.place(
            next((at for at, each in lines if each.lstrip().startswith("def ")), first)
        )

    @contextlib.contextmanager
    def blamed(self, function: Any = None, more: str = "") -> Iterator[None]:
        """Turn whatever the user's code raises into an error with their file and line."""
        try:
            yield
        except PluginError:
            raise
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [each.lineno for each in frames if each.filename == self.file]
            words = str(error)
            if isinstance(error, SyntaxError) and error.filename == self.file:
                lines, words = [error.lineno], error.msg
            place = self.place_of(function) if function else self.file
            place = self.place(lines[-1] or 1) if lines else place
            if isinstance(error, TypeError | ValueError) and re.search(
                "truth value|to Python scalars", words
            ):
                words += (
                    " These are arrays: use numpy.where in place of if, and NumPy in place of math."
                )
            kind = "" if isinstance(error, MoorcError) else f"{type(error).__name__}: "
            raise PluginError(f"{place}: {kind}{words}{more}") from error


def is_users_own(module: str | None) -> bool:
    """Whether a module is neither Python's nor of an installed package, so that a worker may lack it."""
    package = (module or "__main__").partition(".")[0]
    is_standard = package in sys.stdlib_module_names and package != "__main__"
    return not (is_standard or package == "moorc" or package in _installed_packages())


@functools.cache
def _installed_packages() -> set[str]:
    return set(importlib.metadata.packages_distributions())


@functools.lru_cache(maxsize=64)
def _executed(file: str, code: str) -> types.ModuleType:
    module = types.ModuleType(f"moorc_plugin_{uuid.uuid4().hex}")
    sys.modules[module.__name__] = module  # where dataclasses and Numba look for it
    exec(compile(code, file, "exec", dont_inherit=True), vars(module))
    return module


@functools.lru_cache(maxsize=64)
def _declared_in(module: types.ModuleType) -> dict[OwnModel, Callable[..., Any]]:
    """Those that it imports do not count, since their text would not travel."""
    return {
        model: each
        for each in vars(module).values()
        if (model := declared(each)) and each.__module__ == module.__name__
    }
