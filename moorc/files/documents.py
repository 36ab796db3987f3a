"""TOML documents as plain nested tables, addressed by dotted keys."""

import copy
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from moorc.errors import InputError

Document = dict[str, Any]
Location = tuple[str | int, ...]
_DEEPEST = 20  # a study needs six


def locate(key: str) -> Location:
    """`source[2].flow` and `source.2.flow` are both the flow of the second source."""
    parts = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
    return tuple(int(part) - 1 if part.isdecimal() else part.strip() for part in parts)


def find(document: Any, location: Location) -> Any:
    """The value at a location, or None."""
    try:
        for part in location:
            if isinstance(document, str):
                return None
            document = document[part]
    except (KeyError, IndexError, TypeError):
        return None
    return document


def with_changes(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with keys set. None removes a key."""
    document = copy.deepcopy(document)
    for key, value in changes.items():
        *tables, name = locate(key)
        table: Any = document
        try:
            for part in tables:
                if isinstance(part, str) and table.get(part) in (False, "auto"):
                    table[part] = {}  # a key of a part that was left out, or left open, names it
                if tables[:1] == ["year"] and isinstance(table.get(part), str):
                    table[part] = {"file": table[part]}
                table = table[part] if isinstance(part, int) else table.setdefault(part, {})
            table[name] = copy.deepcopy(value)
            if value is None:
                del table[name]
        except (AttributeError, IndexError, KeyError, TypeError):
            raise InputError(f'"{key}" cannot be set: there is no such table.') from None
    return document


def read_assignment(text: str) -> tuple[str, Any]:
    """`key=value`, where the value is TOML, or text or a list of texts without their quotes."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not key or not equals:
        raise InputError(f'--set "{text}": write key=value, as "source.temperature=150 degC".')
    if max(key.count("."), len(value) - len(value.lstrip("[ "))) > _DEEPEST:
        raise InputError(f"--set {key[:40]}: has brackets or tables over {_DEEPEST} deep.")
    return key, read_value(value, f"--set {key}")


def parse_toml(text: str, origin: str) -> Document:
    """Parse TOML as `tomllib.loads` does, but refuse nesting and integers that would break later code."""
    too_deep = InputError(
        f"{origin}: has brackets or tables over {_DEEPEST} deep. Is it the right file?"
    )
    too_large = "has a whole number of over 18 digits. Give a smaller one."
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:  # Python's limit on the digits of an integer
        place = re.search(r"([\w.]+)\s*=[^=]*\d{1000}", text)
        raise InputError(f"{origin}: {place[1] + ' ' if place else ''}{too_large}") from None
    level = list(document.items())
    for _ in range(_DEEPEST):
        for key, value in level:
            if isinstance(value, int) and abs(value) >= 2**63:
                raise InputError(f"{origin}: {key} {too_large}")
        level = [entry for key, value in level for entry in _inside(key, value)]
    if level:
        raise too_deep
    return document


def _inside(key: str, value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, dict):
        return [(f"{key}.{name}", each) for name, each in value.items()]
    return [(key, each) for each in value] if isinstance(value, list) else []


def read_value(text: str, origin: str) -> Any:
    try:
        return parse_toml(f"value = {text}", origin)["value"]
    except tomllib.TOMLDecodeError:
        if text.startswith("[") and text.endswith("]"):
            return [read_value(part.strip(), origin) for part in text[1:-1].split(",")]
        return text


def leaves(
    document: Mapping[str, Any], prefix: str = "", empty: bool = False
) -> Iterator[tuple[str, Any]]:
    """Every value that is not a table, with its dotted key. `empty` tables count too, if wanted."""
    for name, value in document.items():
        if isinstance(value, dict) and (value or not empty):
            yield from leaves(value, f"{prefix}{name}.", empty)
        else:
            yield prefix + name, value


def shared_part(documents: list[Any]) -> Any:
    """What several documents agree on; None if nothing."""
    first = documents[0]
    if all(isinstance(document, dict) for document in documents):
        parts = {name: shared_part([each.get(name) for each in documents]) for name in first}
        return {name: part for name, part in parts.items() if part is not None}
    return first if all(document == first for document in documents) else None


def overlaid(below: Any, above: Any) -> Any:
    """Both documents' keys; where they differ, those of `above`."""
    if isinstance(below, dict) and isinstance(above, dict):
        return above | {name: overlaid(value, above.get(name)) for name, value in below.items()}
    return below if above is None else above
