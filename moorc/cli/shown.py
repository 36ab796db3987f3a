"""Results in the terminal's tables, in the units that are shown."""

import sys
from typing import Any

from moorc.cli.printing import say
from moorc.plant.warning_texts import split
from moorc.report.labels import label_of, warning_in_words
from moorc.units import RESISTANCE, is_us

_FOULING = "fouling_m2_K_kW"  # a data sheet's, and in no unit of the results


def shown_row(name: str, *values: Any) -> list[Any]:
    """A result's name and values. If they are converted, the name says to what."""
    label = label_of(name)
    if name == _FOULING:
        label = label._replace(words="Fouling", quantity=RESISTANCE, scale=1e-3)
    if not label.quantity.is_converted:
        return [name, *values]
    bare = label.words.lower().replace(" ", "_")
    return [
        f"{bare} ({label.unit})",
        *(each if each is None else label.shown(each) for each in values),
    ]


def shown_warning(text: str) -> str:
    return warning_in_words(text) if is_us() else text


def say_warning(text: str, is_serious: bool, after: str = "") -> None:
    rank = "Serious warning" if is_serious else "Warning"
    say(f"{rank}: {shown_warning(text)}{after}", file=sys.stderr)


def say_warnings(warnings: object, serious: object) -> None:
    """Those of one row, from its two cells."""
    for warning in split(warnings):
        say_warning(warning, warning in split(serious))
