"""Faults of an input file, worded so that they can be mended."""

import json
import typing
from collections.abc import Iterable
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from moorc.errors import FaultsError, InputError
from moorc.files.documents import Location
from moorc.files.hints import did_you_mean, hint, lookalike

_MOST_SHOWN = 40
_EXAMPLES: dict[Location, str] = {
    ("sink", "temperature"): "20 degC",
    ("cooling", "type"): "cooling_tower",
    ("heat_sale", "duty"): "2 MW",
    ("heat_sale", "supply_temperature"): "80 degC",
    ("heat_sale", "return_temperature"): "50 degC",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_KINDS = {
    "int": "must be a whole number.",
    "float": "must be a plain number, without quotes.",
    "finite": "must be a finite number.",
    "string": "must be text, in quotes.",
    "bool": "must be true or false, without quotes.",
    "list": "must be a list, in square brackets.",
    "tuple": "must be a list, in square brackets.",
    "model": "must be a table of keys.",
    "dict": "must be a table of keys.",
}


class Fault(NamedTuple):
    key: str
    message: str
    # Keys that it also rests on. If one of them is faulty, this fault may be only an echo.
    rests_on: tuple[str, ...] = ()
    given: Any = None

    def __str__(self) -> str:
        if self.given is None:
            return f"{self.key} {self.message}"
        text = json.dumps(self.given, ensure_ascii=False, default=str)
        return f"{self.key} = {text if len(text) < 80 else text[:76] + ' …'} {self.message}"


def refusal(origin: str, faults: Iterable[Fault], most: int = _MOST_SHOWN) -> InputError:
    faults = list(faults)
    lines = list(dict.fromkeys(map(str, faults)))
    heading = f"{origin}: {len(lines)} error{'' if len(lines) == 1 else 's'}"
    more = [f"and {len(lines) - most} more"] if len(lines) > most else []
    error = FaultsError("\n  ".join([heading, *lines[:most], *more]))
    error.faults = faults
    return error


def dotted(location: Location) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).lstrip(".")


def explain(error: ErrorDetails, location: Location, model: type[BaseModel]) -> Fault:
    """Pydantic's complaint about the key at a location, in the file's terms."""
    kind, context, key = error["type"], error.get("ctx", {}), dotted(location)
    if kind == "missing":
        return Fault(key, f"is missing. {_example(location)}")
    if kind == "extra_forbidden":
        return Fault(key, f"is not a known key. {_whereabouts(location, model)}")
    if kind == "value_error" and isinstance(error["input"], dict) and len(location) < 2:
        return Fault(key or "it", str(context["error"]))  # of a whole table, too long to repeat
    if kind == "value_error":
        message = str(context["error"])
    elif bound := next((name for name in _BOUNDS if name in context), None):
        message = f"must be {_BOUNDS[bound]} {context[bound]:g}."
    elif kind == "too_short":
        message = "must not be empty."
    elif kind == "too_long":
        message = f"must have at most {context['max_length']} entries."
    else:
        message = _KINDS.get(kind.split("_")[0], f"is wrong: {error['msg']}.")
    return Fault(key, message, given=error["input"])


def _example(location: Location) -> str:
    if location in _EXAMPLES:
        return f'Add, say, {location[-1]} = "{_EXAMPLES[location]}".'
    return "Add it." if location[1:] else f"Add a [{location[0]}] table."


def _whereabouts(location: Location, model: type[BaseModel]) -> str:
    """A known key that is spelled like this one: in its table, or else in another."""
    *tables, name = (str(part) for part in location if isinstance(part, str))
    if tables[:1] == ["limits"]:
        return hint(name, ["min", "max"])
    paths = key_paths(model)
    beside = [path[-1] for path in paths if list(path[:-1]) == tables]
    homes = [dotted(path[:-1]) for path in paths if path[-1] == name]
    if homes and not tables[1:] and not lookalike(name, beside):
        places = [f"in [{home}]" if home else "above the first table" for home in homes]
        return f"It belongs {' or '.join(places[:3])}. {did_you_mean(name, beside)}".strip()
    return hint(name, beside)


def key_paths(model: type[BaseModel]) -> list[tuple[str, ...]]:
    """Every table and key below a model, the nearest first."""
    paths: list[tuple[str, ...]] = []
    for name, field in model.model_fields.items():
        paths.append((name,))
        if typing.get_origin(field.annotation) is not dict and (
            inner := table_of(field.annotation)
        ):
            paths += ((name, *path) for path in key_paths(inner))
    return sorted(paths, key=len)


def table_of(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(table_of, typing.get_args(annotation))), None)
