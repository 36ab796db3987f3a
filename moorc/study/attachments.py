"""Taking a study's plug-ins and files of fluids into it, so that it holds all that its cases need.

Only what a user loads comes this way. A study that a run folder has stored is never made to open a file.
"""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from moorc.errors import InputError
from moorc.files.documents import Document
from moorc.files.run_folder import is_run_folder
from moorc.files.spelling import plain
from moorc.files.text import read_text
from moorc.plugins.declarations import declared
from moorc.plugins.gathering import MOST_BYTES, gathered
from moorc.plugins.plugin import Plugin
from moorc.plugins.trust import is_trusting, trust, trust_those_in
from moorc.study.schema.own_fluids import MOST_FLUID_BYTES, packed

PLUGINS = "plugins"


def attached(tables: Mapping[str, Any], origin: str) -> Document:
    """Return a study with the texts of its files, and with names in place of the functions that it holds."""
    folder, functions = Path(origin).parent, list[Any]()
    key = next((name for name in tables if plain(str(name)) == PLUGINS), PLUGINS)
    document: Document = _taken_in(
        {name: each for name, each in tables.items() if name != key}, folder, functions
    )
    given = tables.get(key, [])
    entries = list(given) if isinstance(given, list | tuple) else [given]
    functions += filter(declared, entries)
    plugins = [_run(gathered(function)) for function in dict.fromkeys(functions)]
    renewed = {model.name for plugin in plugins for model in plugin.models}
    stored = [each for each in entries if isinstance(each, dict) and not _is_renewed(each, renewed)]
    for entry in entries:
        if isinstance(entry, str | Path):
            plugins.append(_of_a_file(folder, Path(entry)))
        elif not (isinstance(entry, dict) or declared(entry)):
            raise InputError(
                f'{origin}: plugins must list Python files, as ["mine.py"], or functions that a decorator '
                f"of moorc has declared. It has {entry!r}."
            )
    if is_trusting():
        trust_those_in({PLUGINS: stored})
    written = [plugin.model_dump(mode="json", exclude_none=True) for plugin in plugins]
    return ({PLUGINS: stored + written} if stored or written else {}) | document


def _taken_in(value: Any, folder: Path, functions: list[Any], is_fluid: bool = False) -> Any:
    if model := declared(value):
        functions.append(value)
        return model.name
    if inspect.isfunction(value):
        raise InputError(
            f"The function {value.__name__} is no model yet. Put @moorc.result(), @moorc.cost_curve(…) "
            "or @moorc.correlation(…) above it."
        )
    if isinstance(value, list | tuple):
        return [_taken_in(each, folder, functions, is_fluid) for each in value]
    if not isinstance(value, Mapping):
        return value
    if is_fluid and isinstance(file := value.get("file"), str | Path) and "packed" not in value:
        text = read_text(folder / Path(file).expanduser(), MOST_FLUID_BYTES)
        return dict(value) | {"file": Path(file).name, "packed": packed(text)}
    return {
        _taken_in(key, folder, functions): _taken_in(
            each, folder, functions, plain(str(key)) == "fluids"
        )
        for key, each in value.items()
    }


def _is_renewed(stored: Document, names: set[str]) -> bool:
    """A function that is given again, as after an edit in a notebook, takes the place of its earlier text."""
    models = stored.get("models", ()) if "origins" in stored else ()
    return any(isinstance(model, dict) and model.get("name") in names for model in models)


def _of_a_file(folder: Path, name: Path) -> Plugin:
    plugin = Plugin(file=name.name, code=read_text(folder / name.expanduser(), MOST_BYTES))
    if is_run_folder(folder) and not is_trusting():
        return plugin.with_its_models()
    return _run(plugin)


def _run(plugin: Plugin) -> Plugin:
    trust(plugin.code)
    return plugin.with_its_models()
