"""The cells of an xlsx workbook, as a spreadsheet shows them.

openpyxl's read-only mode gives values and number formats in little memory. It trusts the size that
a sheet claims, though, and tells nothing of merged cells, hidden rows or formulas that were never
calculated. A first pass over the sheet's XML finds those.
"""

import contextlib
import functools
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

from moorc.errors import InputError
from moorc.spreadsheets.sheet import Formatted, Uncalculated

MOST_UNPACKED_BYTES = 10**8  # about 2 million cells
_FORMAT_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?i:general)|(.)'
)
_DOLLAR_OF_A_COUNTRY = re.compile(r"\[\$\$-0*([\w-]+)\]")
_DOLLARS = {"1009": "CAD", "C0C": "CAD", "C09": "AUD", "1409": "NZD", "80A": "MXN"}  # by locale
_DIGIT_MARKS = "0#?.,Ee+-() @"

Rows = dict[int, list[Any]]  # those that hold something, by their number


class _Format(NamedTuple):
    unit: str  # the text that it shows beside the number
    is_percent: bool  # it shows a hundred times the number
    divisor: int  # it shows thousands or millions of it
    digits: int  # that it pads a whole number to, as in 007


@dataclass
class _SheetShape:
    """What openpyxl does not tell of a sheet. Cells are (row, column), from 1."""

    last_row: int = 0  # with a value
    merged: list[str] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)


class Workbook:
    def __init__(self, path: Path, archive: zipfile.ZipFile, book: Any) -> None:
        self._path, self._archive, self._book = path, archive, book
        self.visible = [each.title for each in book.worksheets if each.sheet_state == "visible"]
        self.hidden = [each.title for each in book.worksheets if each.title not in self.visible]

    def rows(self, title: str, first: int, last: int, columns: int | None = None) -> Rows:
        sheet, rows = self._book[title], {}
        sheet.reset_dimensions()
        cells = sheet.iter_rows(min_row=first, max_row=max(last, first), max_col=columns)
        for number, row in enumerate(cells, start=first):
            if any(cell.value is not None for cell in row):
                rows[number] = [_shown(cell) for cell in row]
        return rows

    def table(self, title: str, heading_row: int, columns: list[int]) -> tuple[Rows, list[int]]:
        """The rows under some headings, and which of them are hidden. Columns count from 1."""
        layout = self._layout(title)
        rows = self.rows(title, heading_row + 1, layout.last_row, max(columns))
        for row, column in layout.uncalculated:
            if row > heading_row and column in columns:
                cells = rows.setdefault(row, [None] * max(columns))
                cells[column - 1] = Uncalculated(f"{get_column_letter(column)}{row}")
        rows = dict(sorted(rows.items()))
        for span in layout.merged:
            _fill_merged(rows, span, columns)
        return rows, [number for number in layout.hidden_rows if number in rows]

    def _layout(self, title: str) -> _SheetShape:
        contents = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        # Programs that cannot calculate store a zero, and ask the spreadsheet to do it.
        zero_is_unknown = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in contents.iterfind("{*}calcPr")
        )
        layout, row_number = _SheetShape(), 0
        with self._archive.open(self._part_of(contents, title)) as part:
            for _, element in ElementTree.iterparse(part):
                if element.tag.endswith("}row"):
                    row_number = int(element.get("r", row_number + 1))
                    _note_row(layout, element, row_number, zero_is_unknown)
                    element.clear()
                elif element.tag.endswith("}mergeCell"):
                    layout.merged.append(element.attrib["ref"])
        return layout

    def _part_of(self, contents: ElementTree.Element, title: str) -> str:
        """The file in the archive that holds a sheet."""
        sheet = next(each for each in contents.iterfind(".//{*}sheet") if each.get("name") == title)
        link = next(value for name, value in sheet.items() if name.endswith("}id"))
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


@contextlib.contextmanager
def open_workbook(path: Path) -> Iterator[Workbook]:
    try:
        with zipfile.ZipFile(path) as archive, path.open("rb") as file:
            _check_size(path, archive)
            with warnings.catch_warnings(action="ignore"):  # of features that openpyxl drops
                book = openpyxl.load_workbook(
                    file, read_only=True, data_only=True, keep_links=False
                )
                yield Workbook(path, archive, book)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(
            f"{path}: is not a sound xlsx file ({error}). Save it as xlsx or CSV."
        ) from None


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    size = sum(each.file_size for each in archive.infolist() if each.filename.endswith(".xml"))
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{path}: unpacks to {size / 1e6:,.0f} MB, and the limit is "
            f"{MOST_UNPACKED_BYTES / 1e6:,.0f}. Save the sheet as CSV."
        )


def _note_row(
    layout: _SheetShape, row: ElementTree.Element, number: int, zero_is_unknown: bool
) -> None:
    if row.get("hidden") in ("1", "true"):
        layout.hidden_rows.append(number)
    for position, cell in enumerate(row, start=1):
        if len(cell):
            layout.last_row = max(layout.last_row, number)
        if len(cell) and cell[0].tag.endswith("}f"):
            value = cell.findtext("{*}v")
            is_empty_text = value == "" and cell.get("t") == "str"
            if (not value and not is_empty_text) or (value == "0" and zero_is_unknown):
                name = cell.get("r")
                layout.uncalculated.append(
                    coordinate_to_tuple(name) if name else (number, position)
                )


def _fill_merged(rows: Rows, span: str, columns: list[int]) -> None:
    """Copy the value of a merged range to all its cells, since only the first one holds it."""
    left, top, right, bottom = range_boundaries(span)
    if top in rows and left in columns:
        for number in range(top, min(bottom, next(reversed(rows))) + 1):
            for column in columns if number in rows else ():
                if left <= column <= right:
                    rows[number][column - 1] = rows[top][left - 1]


def _shown(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    shape = _format(cell.number_format or "", value < 0)
    if shape.is_percent:
        return Formatted(float(f"{100 * value:.15g}"), "%")
    if shape.unit or shape.divisor > 1:
        return Formatted(value, shape.unit, shape.divisor)
    is_padded = isinstance(value, int) and value >= 0 and len(str(value)) < shape.digits
    return str(value).zfill(shape.digits) if is_padded else value


@functools.cache
def _format(code: str, is_negative: bool) -> _Format:
    """A format has parts for positive and negative numbers. A quoted % multiplies nothing."""
    code = _DOLLAR_OF_A_COUNTRY.sub(lambda match: f'"{_DOLLARS.get(match[1].upper(), "$")}"', code)
    sections = [["", ""]]  # each with its marks for digits, and its text
    for quoted, escaped, currency, mark in _FORMAT_PART.findall(code):
        if mark == ";":
            sections.append(["", ""])
        elif mark and mark in _DIGIT_MARKS + "%":
            sections[-1][0] += mark
        else:
            sections[-1][1] += quoted or escaped or currency or mark
            sections[-1][1] += " " if quoted or currency else ""
    marks, text = sections[1 if is_negative and len(sections) > 1 else 0]
    return _Format(
        " ".join(text.strip(" -+(),'").split()),
        "%" in marks,
        1000 ** len("".join(re.findall(r"[0#?](,+)(?![0#?,])", marks))),
        len(marks) if set(marks) == {"0"} else 0,
    )
