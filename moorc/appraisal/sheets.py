"""The one reader of tables: CSV in any dialect, or xlsx, as people really save them."""

import contextlib
import csv
import functools
import io
import itertools
import logging
import math
import re
import warnings
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from moorc import money
from moorc.appraisal.cells import (
    Columns,
    Formatted,
    Heading,
    Headings,
    Uncalculated,
    decimal_mark,
    is_number,
    number_and_unit,
)
from moorc.errors import InputError
from moorc.file_kinds import WORKBOOK, what_it_is
from moorc.files import read_text
from moorc.spelling import plain

logger = logging.getLogger(__name__)

_DELIMITERS = ",;\t|"
_ROWS_ABOVE_HEADINGS = 50
_MOST_COLUMNS = 1000
_CELLS_FOR_A_MARK = 2000  # distinct ones in a column
_GUARD = r"^'(?='*[=+\-@\t\r])"  # what `write_table` puts before text that starts like a formula
# Digits that a number would not keep: 007, 1.10, and more than a float holds.
_LOST_DIGITS = re.compile(r"(?<![\w.+-])(?:0\d|\+\d|\d+\.\d+0(?![\w.])|\d{16})")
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
    _marks: dict[str, str | None] = field(default_factory=dict)
    _told: set[str] = field(default_factory=set)  # columns whose format has had its warning

    def place(self, row: int, column: str) -> str:
        return f'{self.path}, row {row}, column "{column}"'

    def value(self, row: int, column: str, part: Any = None) -> tuple[float, money.Unit]:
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

    def _value(self, cell: Any, column: str) -> tuple[float, money.Unit]:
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
            marks = self._known_marks | _marks_in(self.cells[column])
            self._marks[column] = marks.pop() if len(marks) == 1 else None
        return self._marks[column]

    @functools.cached_property
    def _known_marks(self) -> set[str]:
        known = (name for name in self.headings if self.columns.get(name))
        return {mark for name in known for mark in _marks_in(self.cells[name])}

    def numbers_or_nothing(self, column: str) -> pd.Series:
        """With NaN for each cell that is no number."""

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
        cells = cells.map(_without_unit, na_action="ignore").astype(object)
        distinct = cells.dropna().unique()
        with contextlib.suppress(ValueError):
            if not _are_identifiers(column, [cell for cell in distinct if isinstance(cell, str)]):
                return cells.map({cell: self._carried_number(cell, column) for cell in distinct})
        return cells.map(lambda cell: str(cell) if isinstance(cell, Formatted) else cell)

    def _carried_number(self, cell: Any, column: str) -> float:
        if is_number(cell) or re.fullmatch(r"-?\d+", str(cell)):
            return cell if is_number(cell) else int(cell)
        with contextlib.suppress(ValueError):
            number, unit = number_and_unit(cell, money.SUM, money.Unit(), self._mark(column))
            if unit.currency:
                return unit.times(number)
        number, unit = self._value(cell, column)
        return unit.times(number)


def _without_unit(cell: Any) -> Any:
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


def _marks_in(cells: pd.Series) -> set[str]:
    """The decimal marks that a column's numbers can only have."""
    if cells.dtype != object:  # it was read with a decimal point
        return {"."} if cells.dtype == float and (cells % 1 > 0).any() else set()
    return set(filter(None, map(decimal_mark, cells.dropna().unique()[:_CELLS_FOR_A_MARK])))


def read_sheet(path: Path, columns: Columns) -> Sheet:
    """The headings are in the row with most names of `columns`."""
    is_workbook = path.is_file() and what_it_is(path) == WORKBOOK
    headings, cells = (_workbook if is_workbook else _delimited)(path, columns)
    cells = _stripped(cells).dropna(how="all")
    names = [heading.name for heading in headings if heading.name]
    for heading in headings:
        if names.count(heading.name) > 1:
            both = " and ".join(
                f'"{each.written}"' for each in headings if each.name == heading.name
            )
            raise InputError(f'{path}: has the column "{heading.name}" twice, as {both}. Keep one.')
    for index in cells.columns[len(headings) :]:
        for row in cells[index].dropna().index[:1]:
            raise InputError(
                f"{path}, row {row}: has more cells than there are headings. "
                "Is a decimal comma taken for a separator?"
            )
    kept = {index: heading.name for index, heading in enumerate(headings) if heading.name}
    cells = cells[list(kept)].rename(columns=kept).dropna(how="all")
    if cells.empty:
        raise InputError(f"{path}: has no rows under its headings.")
    for name in (name for name in names if _is_text(name, columns)):
        if is_workbook and name != "currency":
            cells[name] = pd.Series(list(map(_without_unit, cells[name])), cells.index, object)
        cells[name] = as_texts(cells[name])
    return Sheet(path, cells, {each.name: each for each in headings if each.name}, columns)


def as_texts(cells: pd.Series) -> pd.Series:
    texts = cells.fillna("").astype(str)
    is_guarded = any(text.startswith("'") for text in texts.unique())
    return texts.str.replace(_GUARD, "", regex=True) if is_guarded else texts


def _is_text(name: str, columns: Columns) -> bool:
    return name in columns and columns[name] is None


def _stripped(cells: pd.DataFrame) -> pd.DataFrame:
    """Without spaces around texts. A text of spaces alone is an empty cell."""
    for name in cells.select_dtypes(exclude="number"):
        column = cells[name].astype(object)
        padded = [
            cell for cell in column.unique() if isinstance(cell, str) and cell != cell.strip()
        ]
        if padded or "" in column.array:
            column = column.map(
                lambda cell: (cell.strip() or None) if isinstance(cell, str) else cell
            )
        cells[name] = column.astype(object)
    return cells


def _best_headings(
    tables: dict[str, dict[int, list[Any]]], columns: Columns
) -> dict[str, tuple[int, list[Heading]]]:
    """For the ways to read a file that find most known names: the row's number, and its headings."""
    reader, best, most = Headings(columns), dict[str, tuple[int, list[Heading]]](), 1
    for way, rows in tables.items():
        for number, row in rows.items():
            headings = reader.read_row(row)
            known = sum(heading.is_known or bool(heading.fault) for heading in headings)
            if known > most:
                best, most = {}, known
            if known == most and way not in best:
                while not headings[-1].name:
                    headings.pop()
                best[way] = number, headings
    return best


def _no_headings(path: Path, more: str = "") -> InputError:
    return InputError(
        f"{path}: has no row of headings that moorc knows{more}. docs/economics.md lists them."
    )


def _records(text: str, delimiter: str) -> Iterable[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _delimited(path: Path, columns: Columns) -> tuple[list[Heading], pd.DataFrame]:
    try:
        text = _in_its_own_columns(read_text(path), columns)
        tops = {
            mark: dict(
                enumerate(itertools.islice(_records(text[: 10**6], mark), _ROWS_ABOVE_HEADINGS), 1)
            )
            for mark in _DELIMITERS
        }
        for delimiter, (heading_row, headings) in _best_headings(tops, columns).items():
            width = max(map(len, tops[delimiter].values())) + 1
            return headings, _parse(text, delimiter, heading_row, headings, width, columns)
    except (csv.Error, pd.errors.ParserError) as error:
        raise InputError(
            f"{path}: is not a sound table ({str(error).strip()}). Check its quotes and separators."
        ) from None
    raise _no_headings(path)


def _in_its_own_columns(text: str, columns: Columns) -> str:
    """Undo what a spreadsheet that expects semicolons does to a file with commas.

    It puts each line into the first column, or into several where a text has a semicolon, and saves
    those cells with its own quotes and separators.
    """
    if not re.match(
        r'[^;,\n]+(,[^;,\n]+)+;+\n|[^;\n"]+,[^;\n]+\n(.*\n)*?"[^"\n]*,""', text[: 10**6]
    ):
        return text
    if (
        sum(
            each.is_known for each in Headings(columns).read_row(text.partition("\n")[0].split(","))
        )
        < 2
    ):
        return text  # a title
    rows = csv.reader(io.StringIO(text), delimiter=";")
    return "".join(";".join(row).rstrip(";") + "\n" for row in rows)


def _parse(
    text: str,
    delimiter: str,
    heading_row: int,
    headings: list[Heading],
    width: int,
    columns: Columns,
) -> pd.DataFrame:
    def parse(as_text: Collection[int]) -> pd.DataFrame:
        with warnings.catch_warnings(
            action="ignore"
        ):  # later versions are exact without being told
            cells = pd.read_csv(
                io.BytesIO(text.encode()),
                sep=delimiter,
                skiprows=heading_row,
                names=range(width),
                index_col=False,
                dtype=dict.fromkeys(as_text, object),
                skip_blank_lines=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
                float_precision="round_trip",
            )
        cells.index += heading_row + 1
        return cells

    # Only between commas can a point be trusted; and not even there if other cells deny it.
    everything = range(len(headings))
    if delimiter != ",":
        return parse(everything)
    texts = {index for index in everything if _is_text(headings[index].name, columns)}
    unknown = {index for index in everything if not headings[index].is_known}
    cells = parse(texts | (unknown if unknown and _LOST_DIGITS.search(text) else set()))
    numbers = (cells[index].astype(object) for index in everything if index not in texts | unknown)
    return parse(everything) if any("," in _marks_in(each) for each in numbers) else cells


def _workbook(path: Path, columns: Columns) -> tuple[list[Heading], pd.DataFrame]:
    from moorc.appraisal.workbooks import open_workbook  # openpyxl is slow to import

    with open_workbook(path) as book:
        tops = {
            title: book.rows(title, 1, _ROWS_ABOVE_HEADINGS, _MOST_COLUMNS)
            for title in book.visible
        }
        best = _best_headings(tops, columns)
        if not best:
            raise _no_headings(path, " on a sheet that is not hidden" if book.hidden else "")
        (title, (heading_row, headings)), *alike = best.items()
        named = [number for number, heading in enumerate(headings, start=1) if heading.name]
        rows, hidden = book.table(title, heading_row, named)
    if alike:
        message = '%s: reading the sheet "%s", though "%s" has such headings too.'
        logger.warning(message, path, title, alike[0][0])
    elif len(tops) > 1:
        logger.info('%s: reading the sheet "%s".', path, title)
    if hidden:
        message = (
            "%s: %d hidden rows, from row %d on, are read too. Delete those that do not count."
        )
        logger.warning(message, path, len(hidden), hidden[0])
    cells = pd.DataFrame(list(rows.values()), list(rows), range(len(headings)), dtype=object)
    return headings, cells
