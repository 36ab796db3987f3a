"""The rows of `explain`, in a client's words and units."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from moorc.report.labels import figure, label_of, money
from moorc.units import with_symbol

_LEAST_CHANGE = 0.1  # kW
_CAP = re.compile(r"(?<=\.)(min|max)(_|$)")


def costs_of_limits(table: pd.DataFrame, currency: str, of_the_gains: str) -> Iterator[str]:
    """`currency` is that of the plant's costs, which a limit may be of."""
    for key, value, eased, npv, power in table.itertuples(index=False):
        if isinstance(value, list):  # a range, of which one end has moved
            is_most = value[1] != eased[1]
            value, eased = value[is_most], eased[is_most]
        else:
            is_most = any(end == "max" for end, _ in _CAP.findall(key))
        name = re.sub(r"^limits\.|\.$", "", _CAP.sub("", key))
        name = re.sub(r"^expanders\.(\w+)", r"\1_expander", name)
        (before, symbol), (after, _) = map(_number_and_unit, (value, eased))
        label = label_of(name, currency, with_symbol(symbol))
        yield (
            f"{label.words}, at {'most' if is_most else 'least'} {label.amount(after)} in place of "
            f"{label.amount(before)}: the NPV is {money(npv, of_the_gains)} higher, "
            f"and the net power {_change(power)}."
        )


def _change(power: float) -> str:
    if abs(power) < _LEAST_CHANGE:
        return "about the same"
    return f"{figure(abs(power), 2)} kW {'higher' if power > 0 else 'lower'}"


def _number_and_unit(written: Any) -> tuple[float, str]:
    number, _, symbol = str(written).partition(" ")
    return float(number), symbol
