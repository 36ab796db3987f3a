"""Results in the terminal's tables, in the units that are shown."""

import sys
from typing import Any

from moorc.cli.printing import say
from moorc.plant.warning_records import DesignWarning, warning_in_words, warnings_of
from moorc.report.display.labels import label_of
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


def shown_warning(warning: DesignWarning) -> str:
    return warning_in_words(warning) if is_us() else str(warning)


def say_warning(warning: DesignWarning, after: str = "") -> None:
    rank = "Serious warning" if warning.is_serious else "Warning"
    say(f"{rank}: {shown_warning(warning)}{after}", file=sys.stderr)


def say_warnings(row: Any) -> None:
    for warning in warnings_of(row):
        say_warning(warning)
