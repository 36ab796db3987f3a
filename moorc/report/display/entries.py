"""Lines of figures and caveats, with their words and units, for a page or a sheet to lay out."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from moorc.report.display.labels import label_of
from moorc.units import NUMBER, Unit

Cell = float | int | str | None


class Entry(NamedTuple):
    words: str
    unit: str
    values: tuple[Cell, ...]  # in that unit


class Section(NamedTuple):
    title: str
    entries: list[Entry]
    headings: tuple[str, ...] = ()  # of the values


def entry(words: str, quantity: Unit, *values: Any) -> Entry:
    """Make an entry from values in the unit of the results. What is not known stays empty."""
    return Entry(words, quantity.printed, tuple(cell_of(each, quantity) for each in values))


def plain(words: str, *values: Any) -> Entry:
    """Text, or numbers without a unit."""
    return entry(words, NUMBER, *values)


def of_result(heading: str, value: Any, currency: str = "", words: str = "") -> Entry:
    label = label_of(heading, currency)
    return entry(
        words or label.words, label.quantity, None if value is None else value * label.scale
    )


def section(title: str, entries: Iterable[Entry], *headings: str) -> Section:
    """Make a section, without the entries that have no value at all."""
    kept = [each for each in entries if any(value not in (None, "") for value in each.values)]
    return Section(title, kept, headings)


def cell_of(value: Any, quantity: Unit = NUMBER) -> Cell:
    if value is None or isinstance(value, str):
        return value
    if not math.isfinite(value):
        return None
    return value if isinstance(value, int) and not quantity.us else float(quantity.shown(value))


class Note(NamedTuple):
    words: str = ""  # for a client, so with no key of the study
    hint: str = ""  # for the study file; it must make sense by itself
