"""The number and the unit in one cell of a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from moorc.units import money, numerals


@dataclass(frozen=True)
class Formatted:
    """A workbook's number, with the unit that its format shows."""

    number: float
    unit: str
    divisor: int = 1  # a format may show thousands or millions of the number

    def __str__(self) -> str:
        return f"{self.number / self.divisor:.15g} {self.unit}".strip()


@dataclass(frozen=True)
class Uncalculated:
    """A workbook's formula that has no stored value."""

    cell: str  # as "D2"

    def __str__(self) -> str:
        return f"cell {self.cell}"


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float | np.number) and not isinstance(cell, bool)


def decimal_mark(cell: Any) -> str | None:
    """The mark that the number in a text can only have."""
    parts = money.split(cell) if isinstance(cell, str) else None
    return numerals.decimal_mark(parts[0]) if parts else None


def number_and_unit(
    cell: Any, kind: money.Kind, of_heading: money.Factors, mark: str | None
) -> tuple[float, money.Factors]:
    """A cell's own unit completes its heading's. A ValueError says how to mend it."""
    if is_number(cell):
        return float(cell), of_heading
    if isinstance(cell, Formatted):
        own = money.read_unit(cell.unit, kind)
        # Without any unit, showing thousands only saves room.
        number = cell.number / (cell.divisor if own.above or of_heading.above else 1)
    elif isinstance(cell, Uncalculated):
        raise ValueError(
            "has a formula that was never calculated. Open the workbook in a spreadsheet, and save it."
        )
    elif isinstance(cell, str) and (parts := money.split(cell)):
        own, number = money.read_unit(parts[1], kind), numerals.to_float(parts[0], mark)
    else:
        raise ValueError("is not a number. Give one.")
    if any(
        ours and theirs and ours != theirs for ours, theirs in zip(own, of_heading, strict=True)
    ):
        raise ValueError("has another unit than its heading. Make them agree.")
    unit = money.Factors(
        own.above or of_heading.above,
        own.below or of_heading.below,
        own.currency or of_heading.currency,
    )
    money.check_complete(unit, kind)
    return number, unit
