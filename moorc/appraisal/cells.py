"""What a table's headings and cells say: names, numbers and units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from moorc import money, numerals
from moorc.spelling import Speller, plain

Columns = Mapping[str, money.Kind | None]  # the known ones; None is text
_OWN_UNIT = re.compile(r"_(?:per_MWh|t_per_MWh|per_kW|per_t|kW|years|per_year)$")
_AFTER_A_NAME = re.compile(r"(?<=\w)(?=[\W_])|$")
_LONGEST_HEADING = 80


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


class Heading(NamedTuple):
    name: str  # of a known column; else as it is written
    is_known: bool = False
    unit: money.Unit = money.Unit()
    fault: str = ""  # why it is not taken for the known column that it names
    written: str = ""


class Headings:
    """Reads "Discount rate (%)" and "Electricity price [ct/kWh]" as known columns with a unit."""

    def __init__(self, columns: Columns) -> None:
        self._columns, self._whole = columns, Speller(columns)
        self._by_stem = {plain(_OWN_UNIT.sub("", name)): name for name in columns if columns[name]}

    def read_row(self, cells: list[Any]) -> list[Heading]:
        """Of several that name one column, as "Investment" and "Investment (2019)", the plainest counts."""
        headings = [self._read("" if cell is None else str(cell).strip()) for cell in cells]
        exact = {each.name for each in headings if self._whole.known(each.written)}
        return [
            Heading(each.written, fault=each.fault, written=each.written)
            if each.fault or (each.name in exact and not self._whole.known(each.written))
            else each
            for each in headings
        ]

    def _read(self, text: str) -> Heading:
        ends = [match.start() for match in _AFTER_A_NAME.finditer(text[:_LONGEST_HEADING])]
        for end in reversed(ends):
            start, unit = text[:end], _unit_in(text[end:])
            heading = None if re.search(r"[^\w\s-]", start) else self._known(start, unit)
            # What follows a name is surely meant as its unit only if it stands in brackets.
            if heading and (not heading.fault or re.match(r"\s*[(\[]", text[end:])):
                return heading._replace(written=text)
        name = self._whole.known(text)
        return Heading(name or text, is_known=bool(name), written=text)

    def _known(self, start: str, unit: str) -> Heading | None:
        """A name may leave out its own unit only if another follows."""
        name = self._whole.known(start) or (self._by_stem.get(plain(start)) if unit else None)
        if not name or not (kind := self._columns[name]):
            return None
        try:
            read = money.read_unit(unit, kind)
        except ValueError as error:
            return Heading(name, True, fault=str(error))
        own = _OWN_UNIT.search(name) if self._whole.known(start) else None
        if own and kind.below and read.below is None:
            read = read._replace(below=1.0) if read.above else read  # "price per MWh [ct]"
        elif own and read.times(1.0) != 1:
            return Heading(
                name, True, fault=f'has two units, "{own[0][1:]}" and "{unit}". Keep one.'
            )
        elif kind.below and read.below is None:
            mend = f'Write it as in "{kind.example}".'
            return Heading(name, True, fault=f"lacks a part of its unit. {mend}")
        return Heading(name, True, read)


def _unit_in(text: str) -> str:
    """Without the brackets and the "in" that set it off from a name, or the year of its prices."""
    text = re.sub(r"\b(19|20)\d\d\b", "", text)
    return re.sub(r"^(?:in )?", "", " ".join(re.sub(r"[][(),:_]", " ", text).split()).lstrip("- "))


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float | np.number) and not isinstance(cell, bool)


def decimal_mark(cell: Any) -> str | None:
    """The mark that the number in a text can only have."""
    parts = money.split(cell) if isinstance(cell, str) else None
    return numerals.decimal_mark(parts[0]) if parts else None


def number_and_unit(
    cell: Any, kind: money.Kind, of_heading: money.Unit, mark: str | None
) -> tuple[float, money.Unit]:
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
    unit = money.Unit(
        own.above or of_heading.above,
        own.below or of_heading.below,
        own.currency or of_heading.currency,
    )
    money.check_complete(unit, kind)
    return number, unit
