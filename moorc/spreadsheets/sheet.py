"""A table that has been read: its cells as numbers with units, or as text."""

import contextlib
import functools
import logging
import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from moorc.errors import InputError
from moorc.files.spelling import plain
from moorc.spreadsheets.headings import Columns, Heading, is_text_column
from moorc.units import money, numerals

logger = logging.getLogger(__name__)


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


A_NUMBER = re.compile(r"[^A-Za-z#\[]*\d")  # "Bad", "#DIV/0!" and "[-11059] No Data" are none
_CELLS_FOR_A_MARK = 2000  # distinct ones in a column
_OF_IDENTIFIERS = re.compile(
    r"(^|_)(ids?|tag|no|nr|number|code|item|offer|model|section|version|rev|revision|ref|serial|zip)(_|$)"
)


@dataclass
class Sheet:
    """The cells under the headings. Rows have the numbers that a spreadsheet shows."""

    path: Path
    cells: pd.DataFrame
    headings: dict[str, Heading]
    columns: Columns
    title: str = ""  # the cells above the headings, each on a line
    _marks: dict[str, str | None] = field(default_factory=dict)
    _told: set[str] = field(default_factory=set)  # columns whose format has had its warning

    def place(self, row: int, column: str) -> str:
        return f'{self.path}, row {row}, column "{column}"'

    def value(self, row: int, column: str, part: Any = None) -> tuple[float, money.Factors]:
        """The number and the unit in a cell of a known column, or in a part of the cell."""
        cell = self.cells[column][row] if part is None else part
        if pd.isna(cell):
            raise InputError(f"{self.place(row, column)}: is empty. Give a number.")
        try:
            return self._value(cell, column)
        except ValueError as error:
            shown = cell if isinstance(cell, Uncalculated) else f'"{cell}"'
            raise InputError(f"{self.place(row, column)}: {shown} {error}") from None

    def refuse_faulty_headings(self) -> None:
        for heading in self.headings.values():
            if heading.fault:
                raise InputError(f'{self.path}: the heading "{heading.written}" {heading.fault}')

    def _value(self, cell: Any, column: str) -> tuple[float, money.Factors]:
        kind = self.columns.get(column) or money.SHARE
        if isinstance(cell, Formatted):
            cell = self._with_a_known_unit(cell, kind, column)
        return number_and_unit(cell, kind, self.headings[column].unit, self._mark(column))

    def _with_a_known_unit(self, cell: Formatted, kind: money.Kind, column: str) -> Formatted:
        """A format may show any text. And where a column names the currency, $ may be any dollar."""
        if "currency" in self.headings and cell.unit == "$":
            return replace(cell, unit="")
        try:
            money.read_unit(cell.unit, kind)
        except ValueError:
            if cell.unit == "%":
                raise
            if column not in self._told:
                message = '%s, column "%s": its format shows "%s", which is not read as a unit.'
                logger.warning(message, self.path, column, cell.unit)
            self._told.add(column)
            return replace(cell, unit="")
        return cell

    def _mark(self, column: str) -> str | None:
        """The decimal mark that this column and the known ones show, if they agree on one.

        Another column may hold anything, such as the number of an offer, and so shows nothing.
        """
        if column not in self._marks:
            marks = self._known_marks | decimal_marks_in(self.cells[column])
            self._marks[column] = marks.pop() if len(marks) == 1 else None
        return self._marks[column]

    @functools.cached_property
    def _known_marks(self) -> set[str]:
        known = (
            name
            for name, each in self.headings.items()
            if each.is_known and name in self.cells and not is_text_column(name, self.columns)
        )
        return {mark for name in known for mark in decimal_marks_in(self.cells[name])}

    def quantity(self, row: int, column: str) -> float | str:
        """A number; or where the cell has a unit of its own, its text with a decimal point."""
        cell = self.cells[column][row]
        if isinstance(cell, Formatted):
            return str(cell) if cell.unit else cell.number
        if is_number(cell):
            return float(cell)
        try:
            if not (parts := money.split(cell) if isinstance(cell, str) else None):
                return self._value(cell, column)[0]  # which says what is wrong with it
            number = numerals.to_float(parts[0], self._mark(column))
        except ValueError as error:
            raise InputError(f'{self.place(row, column)}: "{cell}" {error}') from None
        return f"{number!r} {parts[1]}" if parts[1] else number

    def quantities(self, column: str) -> pd.Series:
        cells = self.cells[column]
        if cells.dtype != object:
            return cells
        distinct: Any = cells.dropna().drop_duplicates()
        return cells.map({cell: self.quantity(row, column) for row, cell in distinct.items()})

    def readings(self, column: str) -> tuple[Any, str]:
        """Return a logged column's numbers, and the unit that its cells have. A word is a missing value."""
        cells = self.cells[column]
        if cells.dtype != object:
            return cells.to_numpy(float), ""
        codes, distinct = pd.factorize(cells)
        texts, mark = pd.Series(distinct).astype(str), self._mark(column)
        # Plain numbers, which are nearly all, need no closer look.
        is_plain = texts.str.fullmatch(rf"-?\d+([{mark}]\d+)?" if mark else r"-?\d+")
        numbers = (
            texts.where(is_plain).str.replace(",", ".").to_numpy(float, na_value=np.nan, copy=True)
        )
        rows, unit = (
            cells.index[codes >= 0][np.unique(codes[codes >= 0], return_index=True)[1]],
            None,
        )
        for place in np.flatnonzero(~is_plain):
            if not isinstance(distinct[place], str) or A_NUMBER.match(distinct[place]):
                number, _, own = str(self.quantity(rows[place], column)).partition(" ")
                if unit not in (None, own) or (own and is_plain.any()):
                    words = "has another unit than other rows, or is no plain number."
                    raise InputError(f"{self.place(rows[place], column)}: {words}")
                numbers[place], unit = float(number), own
        return np.append(numbers, np.nan)[codes], unit or ""

    def numbers_or_nothing(self, column: str) -> pd.Series:
        """Return a column as numbers, with NaN for each cell that is no number."""

        def number(cell: Any) -> float:
            with contextlib.suppress(ValueError):
                value, unit = self._value(cell, column)
                return unit.times(value)
            return math.nan

        cells = self.cells[column]
        if cells.dtype != object:
            return cells
        return cells.map({cell: number(cell) for cell in cells.dropna().unique()}).astype(float)

    def carried(self, column: str) -> pd.Series:
        """A column that is not known: as numbers if it holds only numbers, else as text."""
        cells = self.cells[column]
        if cells.dtype != object:
            return cells
        cells = cells.map(without_unit, na_action="ignore").astype(object)
        distinct = cells.dropna().unique()
        with contextlib.suppress(ValueError):
            if not _are_identifiers(column, [cell for cell in distinct if isinstance(cell, str)]):
                return cells.map({cell: self._carried_number(cell, column) for cell in distinct})
        return cells.map(lambda cell: str(cell) if isinstance(cell, Formatted) else cell)

    def _carried_number(self, cell: Any, column: str) -> float:
        if is_number(cell) or re.fullmatch(r"-?\d+", str(cell)):
            return cell if is_number(cell) else int(cell)
        with contextlib.suppress(ValueError):
            number, unit = number_and_unit(cell, money.SUM, money.Factors(), self._mark(column))
            if unit.currency:
                return unit.times(number)
        number, unit = self._value(cell, column)
        return unit.times(number)


def without_unit(cell: Any) -> Any:
    """A workbook's number in a column of names, or in an unknown one, keeps its plain value."""
    if isinstance(cell, Uncalculated):
        return None
    return cell.number if isinstance(cell, Formatted) and cell.unit != "%" else cell


def _are_identifiers(heading: str, texts: list[str]) -> bool:
    """Whether something of these texts would be lost in numbers, and matters."""
    if any(re.fullmatch(r"0\d+|\d{16,}|\+\d{7,}", text) for text in texts):
        return True
    if not any(re.fullmatch(r"\d+\.\d+0", text) for text in texts):
        return False
    decimals = [text for text in texts if re.fullmatch(r"\d+\.\d+", text)]
    would_merge = len(set(map(float, decimals))) < len(decimals)
    return would_merge or bool(_OF_IDENTIFIERS.search(plain(heading)))


def decimal_marks_in(cells: pd.Series) -> set[str]:
    """The decimal marks that a column's numbers can only have."""
    if cells.dtype != object:  # it was read with a decimal point
        return {"."} if cells.dtype == float and (cells % 1 > 0).any() else set()
    return set(filter(None, map(decimal_mark, cells.dropna().unique()[:_CELLS_FOR_A_MARK])))
