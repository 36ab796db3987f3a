"""The one reader of tables: CSV in any dialect, or xlsx, as people really save them."""

import contextlib
import csv
import io
import itertools
import logging
import re
import warnings
import zipfile
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc import numerals
from moorc.errors import InputError
from moorc.files import read_text
from moorc.spelling import Speller, plain

logger = logging.getLogger(__name__)

_DELIMITERS = ",;\t|"
_ROWS_ABOVE_HEADINGS = 50
_SYMBOLS = {"€": "EUR", "$": "USD", "£": "GBP"}
_MONEY = re.compile(
    r"(?<![A-Za-z])(?:[€$£]|EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|SEK|NOK|DKK|PLN|INR)(?![A-Za-z])"
)
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|gesamt|average|mean)\W*")
_GUARD = r"^'(?='*[=+\-@\t\r])"  # what `write_table` puts before text that starts like a formula


class Heading(NamedTuple):
    name: str
    is_known: bool
    is_percent: bool = False
    currency: str = ""


class Numeral(NamedTuple):
    digits: str
    is_percent: bool
    currency: str


@dataclass
class Sheet:
    """The cells under the headings. Rows have the numbers that a spreadsheet shows."""

    path: Path
    cells: pd.DataFrame
    headings: dict[str, Heading]
    mark: str | None  # the file's decimal mark, if its numbers show one

    def place(self, row: int, column: str) -> str:
        return f'{self.path}, row {row}, column "{column}"'

    def value(self, row: int, column: str) -> tuple[float, bool, str]:
        """A cell's number, whether that is per cent, and its currency. It must be one."""
        cell, heading = self.cells[column][row], self.headings[column]
        if pd.isna(cell):
            raise InputError(f"{self.place(row, column)}: is empty. Give a number.")
        try:
            return self._value(cell, heading)
        except ValueError as error:
            raise InputError(f'{self.place(row, column)}: "{cell}" {error}') from None

    def _value(self, cell: Any, heading: Heading) -> tuple[float, bool, str]:
        if isinstance(cell, int | float | np.number) and not isinstance(cell, bool):
            return float(cell), heading.is_percent, heading.currency
        numeral = _numeral(str(cell))
        if not numeral:
            raise ValueError("is not a number. Give one, without a unit.")
        value = numerals.to_float(numeral.digits, self.mark)
        return value, numeral.is_percent or heading.is_percent, numeral.currency or heading.currency

    def as_numbers(self, column: str) -> pd.Series:
        """A column as numbers if it is all numbers, else as it is."""
        cells = self.cells[column]
        if cells.dtype == object:
            with contextlib.suppress(ValueError):
                found = {
                    cell: self._value(cell, Heading(column, False))
                    for cell in cells.dropna().unique()
                }
                return cells.map(
                    {
                        cell: value / (100 if is_percent else 1)
                        for cell, (value, is_percent, _) in found.items()
                    }
                )
        return cells


def _numeral(cell: str) -> Numeral | None:
    text = numerals.tidy(cell)
    money = _MONEY.search(text)
    text = re.sub(r"^([-+]) ", r"\1", _MONEY.sub("", text, count=1).strip())
    match = numerals.LEADING_NUMBER.fullmatch(text)
    if not match or match[2] not in ("", "%"):
        return None
    return Numeral(match[1], bool(match[2]), _SYMBOLS.get(money[0], money[0]) if money else "")


def _heading(cell: Any, speller: Speller) -> Heading:
    """ "Discount rate (%)" and "Electricity price [€/MWh]" are known columns too."""
    text = "" if cell is None else str(cell).strip()
    money = _MONEY.search(text)
    bare = plain(_MONEY.sub(" ", text).replace("/", " per "))
    name = (
        speller.known(text)
        or speller.known(bare)
        or speller.known(re.sub("_(in|percent|pct)$", "", bare))
    )
    if not name:
        return Heading(text, False)
    return Heading(
        name,
        True,
        bool(re.search("%|percent|pct", text.lower())),
        _SYMBOLS.get(money[0], money[0]) if money else "",
    )


def read_sheet(path: Path, known: Collection[str], texts: Collection[str]) -> Sheet:
    """The headings are in the row with most `known` names. Columns named in `texts` stay text."""
    speller = Speller(known)
    if zipfile.is_zipfile(path):
        headings, cells = _workbook(path, speller)
        usual = None
    else:
        headings, cells, usual = _delimited(path, speller, texts)
    cells = cells.dropna(how="all")
    names = [heading.name for heading in headings if heading.name]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f'{path}: has the column "{name}" twice. Keep one.')
    for index in cells.columns[len(headings) :]:
        for row in cells[index].dropna().index[:1]:
            raise InputError(
                f"{path}, row {row}: has more cells than there are headings. "
                "Is a decimal comma taken for a separator?"
            )
    kept = {index: heading.name for index, heading in enumerate(headings) if heading.name}
    cells = cells[list(kept)].rename(columns=kept)
    if len(cells) and _TOTAL.fullmatch(str(cells.iloc[-1].dropna().iloc[:1].sum())):
        logger.warning("%s, row %d: looks like a total, and is left out.", path, cells.index[-1])
        cells = cells.iloc[:-1]
    if cells.empty:
        raise InputError(f"{path}: has no rows under its headings.")
    for name in set(texts) & set(cells):
        cells[name] = cells[name].fillna("").astype(str).str.replace(_GUARD, "", regex=True)
    marks = _marks(cells.drop(columns=list(texts), errors="ignore")) | ({"."} if usual else set())
    return Sheet(
        path,
        cells,
        {heading.name: heading for heading in headings},
        marks.pop() if len(marks) == 1 else None,
    )


def _marks(cells: pd.DataFrame) -> set[str]:
    """The decimal marks that the numbers in text cells can only have."""
    found = (
        _numeral(cell)
        for name in cells
        if cells[name].dtype == object
        for cell in cells[name].dropna().unique()[:2000]
        if isinstance(cell, str)
    )
    return {
        mark for numeral in found if numeral and (mark := numerals.decimal_mark(numeral.digits))
    }


def _find_headings(
    path: Path, tables: dict[str, list[Any]], speller: Speller
) -> tuple[str, int, list[Heading]]:
    """Among ways to read a file, the one with the row of most known names; and that row."""
    rows = [
        (way, index, [_heading(cell, speller) for cell in row])
        for way, table in tables.items()
        for index, row in enumerate(table[:_ROWS_ABOVE_HEADINGS])
    ]
    best = max(rows, key=lambda row: sum(heading.is_known for heading in row[2]), default=None)
    if not best or not any(heading.is_known for heading in best[2]):
        raise InputError(
            f"{path}: has no row of headings that moorc knows. docs/economics.md lists them."
        )
    headings = best[2]
    while not headings[-1].name:
        headings.pop()
    return best[0], best[1], headings


def _delimited(
    path: Path, speller: Speller, texts: Collection[str]
) -> tuple[list[Heading], pd.DataFrame, bool]:
    """Headings, cells, and whether the cells that were read as numbers show a decimal point."""
    text = read_text(path)
    try:
        tops = {
            mark: list(
                itertools.islice(
                    csv.reader(io.StringIO(text[: 10**6]), delimiter=mark, skipinitialspace=True),
                    _ROWS_ABOVE_HEADINGS,
                )
            )
            for mark in _DELIMITERS
        }
        delimiter, above, headings = _find_headings(path, tops, speller)

        def parse(as_text: Collection[int]) -> pd.DataFrame:
            with warnings.catch_warnings(
                action="ignore"
            ):  # later versions are exact without being told
                cells = pd.read_csv(
                    io.BytesIO(text.encode()),
                    sep=delimiter,
                    skiprows=above + 1,
                    names=range(max(len(headings), *map(len, tops[delimiter])) + 1),
                    index_col=False,
                    dtype=dict.fromkeys(as_text, object),
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    keep_default_na=False,
                    na_values=[""],
                    float_precision="round_trip",
                )
            cells.index += above + 2
            return _stripped(cells)

        # Only between commas can a point be trusted; and not even there if other cells deny it.
        everything = range(len(headings))
        cells = parse(
            [index for index in everything if delimiter != "," or headings[index].name in texts]
        )
        if delimiter == "," and "," in _marks(
            cells[[index for index in everything if headings[index].name not in texts]]
        ):
            cells = parse(everything)
    except (csv.Error, pd.errors.ParserError) as error:
        raise InputError(
            f"{path}: is not a sound table ({str(error).strip()}). Check its quotes and separators."
        ) from None
    return headings, cells, bool((cells.select_dtypes(float) % 1 > 0).any(axis=None))


def _stripped(cells: pd.DataFrame) -> pd.DataFrame:
    for name in cells.select_dtypes(exclude="number"):
        cells[name] = (
            cells[name]
            .astype(object)
            .map(lambda cell: (cell.strip() or None) if isinstance(cell, str) else cell)
            .astype(object)
        )
    return cells


def _workbook(path: Path, speller: Speller) -> tuple[list[Heading], pd.DataFrame]:
    import openpyxl

    def shown(cell: Any) -> Any:
        # A cell formatted as per cent is one, whatever its heading says.
        is_percent = isinstance(cell.value, int | float) and "%" in (cell.number_format or "")
        return f"{100 * cell.value:.14e} %" if is_percent else cell.value

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            tables = {
                sheet.title: [[shown(cell) for cell in row] for row in sheet.iter_rows(min_row=1)]
                for sheet in book.worksheets
            }
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(
            f"{path}: is not a sound xlsx file ({error}). Save it as xlsx or CSV."
        ) from None
    title, above, headings = _find_headings(path, tables, speller)
    if len(tables) > 1:
        logger.info('%s: reading the sheet "%s".', path, title)
    cells = pd.DataFrame(tables[title][above + 1 :], dtype=object)
    cells.index += above + 2
    return headings, _stripped(cells.reindex(columns=range(max(len(headings), cells.shape[1]))))
