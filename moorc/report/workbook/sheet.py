"""One worksheet, written from top to bottom. Numbers stay numbers, and text stays text."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from moorc.report.display.entries import Cell, Section
from moorc.report.display.stream_table import decimals_for
from moorc.spreadsheets.writing import as_text
from moorc.units import is_us

_FONT, _SIZE, _LINE = "Arial", 10, 13.5  # points
_HEADING = PatternFill("solid", fgColor="DCE6F0")
_RULE = Border(bottom=Side("thin", color="D0D0D0"))
_LETTERS_IN_A_WIDTH = 1.0  # few, so that a wrapped text is never cut off
_TALLEST_ROW = 409  # points; spreadsheets allow no more
_DIGITS = 4
_FIGURES = range(2, 1000)  # the columns after words and unit


class Sheet:
    def __init__(
        self, book: Any, name: str, widths: Sequence[float], is_wide: bool = False
    ) -> None:
        """Add a worksheet to the book, to be printed one page wide."""
        self.worksheet = sheet = book.create_sheet(name)
        self._widths, self.last_row = widths, 0
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.paperSize = sheet.PAPERSIZE_LETTER if is_us() else sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if is_wide else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.6
        sheet.oddFooter.center.text = "&A, page &P"

    def title(self, words: str, below: str) -> None:
        self.paragraph(words, size=14, bold=True)
        self.paragraph(below, color="555555")

    def gap(self) -> None:
        self.last_row += 1

    def paragraph(self, words: str, size: int = _SIZE, **font: Any) -> None:
        """Across the first columns, as wide as a page."""
        columns = min(len(self._widths), 8)
        self.last_row += 1
        cell = self._cell(1, words, Font(_FONT, size, **font))
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        row = self.last_row
        self.worksheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=columns)
        lines = _lines(words, sum(self._widths[:columns]) * _SIZE / size * 1.05)
        self._set_height(lines * size / _SIZE)

    def heading(self, *words: str, to_the_right: range = _FIGURES) -> None:
        """A band across the sheet. In some columns it stands over numbers."""
        self.last_row += 1
        padded = [*words, *[""] * (len(self._widths) - len(words))]
        for column, each in enumerate(padded):
            cell = self._cell(column + 1, each, Font(_FONT, _SIZE, bold=True))
            side = "right" if column in to_the_right else "left"
            cell.fill, cell.alignment = _HEADING, Alignment(side, "bottom", wrap_text=True)
        self._fit([f"{each}.." for each in padded])  # bold letters are wider

    def row(
        self,
        cells: Sequence[Cell],
        to_the_right: range = _FIGURES,
        decimals: Sequence[int | None] = (),
        bold: bool = False,
    ) -> None:
        """Write a row. A number for which `decimals` has no entry shows up to four digits."""
        self.last_row += 1
        font = Font(_FONT, _SIZE, bold=bold)
        for column in range(len(self._widths)):
            value = cells[column] if column < len(cells) else None
            cell = self._cell(column + 1, value, font)
            is_right = column in to_the_right or isinstance(value, int | float)
            cell.border = _RULE
            cell.alignment = Alignment("right" if is_right else "left", "top", wrap_text=True)
            if isinstance(value, int | float):
                given = decimals[column] if column < len(decimals) else None
                cell.number_format = number_format(_decimals(value) if given is None else given)
        self._fit(cells)

    def link_to(self, name: str) -> None:
        """Link the first cell of the last row to another sheet."""
        cell = self.worksheet.cell(self.last_row, 1)
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"'{name}'!A1")
        cell.font = Font(_FONT, _SIZE, color="0061A0", underline="single")

    def section(self, section: Section) -> None:
        if section.entries:
            self.gap()
            self.heading(section.title, "Unit", *section.headings)
            for entry in section.entries:
                self.row([entry.words, entry.unit, *entry.values])

    def remarks(self, title: str, remarks: Iterable[str]) -> None:
        self.gap()
        self.heading(title)
        for remark in remarks:
            self.paragraph(f"• {remark}")

    def long_table(self, headings: list[str], rows: list[list[Cell]], to_the_right: range) -> None:
        """Write a table with a filter, and headings that stay in view. Each column has one format."""
        self.heading(*headings, to_the_right=to_the_right)
        first, sheet, font = self.last_row, self.worksheet, Font(_FONT, _SIZE)
        formats = [number_format(_decimals_of_column(each)) for each in zip(*rows, strict=True)]
        for cells in rows:
            self.last_row += 1
            for column, (value, own) in enumerate(zip(cells, formats, strict=True), 1):
                if value is not None:
                    self._cell(column, value, font).number_format = own
        sheet.auto_filter.ref = f"A{first}:{get_column_letter(len(headings))}{self.last_row}"
        sheet.freeze_panes = f"A{first + 1}"
        sheet.print_title_rows = f"{first}:{first}"

    def _cell(self, column: int, value: Cell, font: Any) -> Any:
        cell = self.worksheet.cell(self.last_row, column)
        if isinstance(value, str):
            if value:
                as_text(cell, value)
        else:
            cell.value = value
        cell.font = font
        return cell

    def _fit(self, cells: Sequence[Cell]) -> None:
        pairs = zip(cells, self._widths, strict=False)
        self._set_height(
            max(_lines(each, width) if isinstance(each, str) else 1 for each, width in pairs)
        )

    def _set_height(self, lines: float) -> None:
        self.worksheet.row_dimensions[self.last_row].height = min(lines * _LINE + 2, _TALLEST_ROW)


def number_format(decimals: int) -> str:
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def _lines(words: str, width: float) -> int:
    room = max(int(width * _LETTERS_IN_A_WIDTH), 1)
    return sum(len(textwrap.wrap(line, room)) or 1 for line in words.split("\n"))


def _decimals(value: float) -> int:
    """No more than it has: a given 150 is not shown as 150.0."""
    most = min(decimals_for(value, _DIGITS), 8)
    return next((each for each in range(most) if math.isclose(round(value, each), value)), most)


def _decimals_of_column(values: Sequence[Cell]) -> int:
    numbers = [abs(each) for each in values if isinstance(each, int | float)]
    if all(float(each).is_integer() for each in numbers):
        return 0
    return min(decimals_for(max(numbers), _DIGITS), 8)
