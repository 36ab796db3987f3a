"""One worksheet, written from top to bottom. Numbers stay numbers, and text stays text."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO, NamedTuple

import xlsxwriter
from xlsxwriter.image import Image
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from moorc.report.display.entries import Cell, Section
from moorc.report.display.stream_table import decimals_for
from moorc.spreadsheets.writing import fit_for_xml
from moorc.units import is_us

_FONT, _SIZE, _LINE = "Arial", 10, 13.5  # points
_HEADING = {"bold": True, "bg_color": "#DCE6F0", "valign": "bottom", "text_wrap": True}
_IN_A_ROW = {"bottom": 1, "bottom_color": "#D0D0D0", "valign": "top", "text_wrap": True}
GREY: dict[str, Any] = {"font_color": "#555555"}
_LETTER, _A4 = 1, 9
_LETTERS_IN_A_WIDTH = 1.0  # few, so that a wrapped text is never cut off
_TALLEST_ROW = 409  # points; spreadsheets allow no more
_DIGITS = 4
_FIGURES = range(2, 1000)  # the columns after words and unit


class Formula(NamedTuple):
    """Only moorc's own text may go into one."""

    text: str
    value: Cell  # which is stored, for viewers that do not calculate


class Book:
    def __init__(self, file: BinaryIO) -> None:
        self.workbook = xlsxwriter.Workbook(file, {"in_memory": True})
        self.workbook.set_properties({"author": "moorc"})
        self._formats: dict[frozenset[Any], Any] = {}

    def format(self, style: dict[str, Any]) -> Any:
        if (key := frozenset(style.items())) not in self._formats:
            self._formats[key] = self.workbook.add_format(
                {"font_name": _FONT, "font_size": _SIZE} | style
            )
        return self._formats[key]


class Sheet:
    def __init__(
        self, book: Book, name: str, widths: Sequence[float], is_wide: bool = False
    ) -> None:
        """Add a worksheet to the book, to be printed one page wide."""
        self._book, self.worksheet = book, book.workbook.add_worksheet(name)
        self._widths, self.last_row, sheet = widths, 0, self.worksheet
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width - 0.7)  # the library adds a margin
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)
        sheet.set_paper(_LETTER if is_us() else _A4)
        if is_wide:
            sheet.set_landscape()
        sheet.set_margins(left=0.6, right=0.6, top=0.6)
        sheet.set_footer("&C&A, page &P")

    def title(self, words: str, below: str) -> None:
        self.paragraph(words, size=14, bold=True)
        self.paragraph(below, **GREY)

    def gap(self) -> None:
        self.last_row += 1

    def paragraph(self, words: str | Formula, size: int = _SIZE, **font: Any) -> None:
        """Across the first columns, as wide as a page."""
        columns, row = min(len(self._widths), 8), self.last_row
        self.last_row += 1
        self.worksheet.merge_range(row, 0, row, columns - 1, "")
        self.write(0, words, font | {"font_size": size, "text_wrap": True, "valign": "top"})
        room = sum(self._widths[:columns]) * _SIZE / size * 1.05
        self._set_height((_lines(words, room) if isinstance(words, str) else 1) * size / _SIZE)

    def heading(self, *words: str, to_the_right: range = _FIGURES) -> None:
        """A band across the sheet. In some columns it stands over numbers."""
        self.last_row += 1
        padded = [*words, *[""] * (len(self._widths) - len(words))]
        for column, each in enumerate(padded):
            self.write(
                column, each, _HEADING | {"align": "right" if column in to_the_right else "left"}
            )
        self._fit([f"{each}.." for each in padded])  # bold letters are wider

    def row(
        self,
        cells: Sequence[Cell | Formula],
        to_the_right: range = _FIGURES,
        decimals: Sequence[int | None] = (),
        bold: bool = False,
        styles: Sequence[dict[str, Any]] = (),
    ) -> None:
        """Write a row. A number for which `decimals` has no entry shows up to four digits."""
        self.last_row += 1
        for column in range(len(self._widths)):
            value = cells[column] if column < len(cells) else None
            is_right = column in to_the_right or isinstance(value, int | float)
            style = _IN_A_ROW | {"bold": bold, "align": "right" if is_right else "left"}
            if isinstance(value, int | float):
                given = decimals[column] if column < len(decimals) else None
                style["num_format"] = number_format(_decimals(value) if given is None else given)
            self.write(column, value, style | (styles[column] if column < len(styles) else {}))
        self._fit(cells)

    def link_to(self, name: str, words: str) -> None:
        """Link the first cell of the last row to another sheet."""
        style = self._book.format(_IN_A_ROW | {"font_color": "#0061A0", "underline": 1})
        self.worksheet.write_url(
            self.last_row - 1, 0, f"internal:{quote_sheetname(name)}!A1", style, words
        )

    def define(self, name: str, column: int, rows: int = 1) -> None:
        """Give a name to the cells of a column in the last rows, for formulas to use."""
        cells = xl_range_abs(self.last_row - rows, column, self.last_row - 1, column)
        self._book.workbook.define_name(name, f"={quote_sheetname(self.worksheet.name)}!{cells}")

    def picture(self, content: bytes, pixels: int) -> None:
        """Put a PNG in the corner, at this width."""
        image = Image(io.BytesIO(content))
        scale = pixels / (image.width * 96 / image.x_dpi)
        self.worksheet.insert_image(0, 0, image, {"x_scale": scale, "y_scale": scale})

    def fit_on_one_page(self) -> None:
        self.worksheet.fit_to_pages(1, 1)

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
        first, sheet = self.last_row, self.worksheet
        styles = [
            {"num_format": number_format(_decimals_of_column(each))}
            for each in zip(*rows, strict=True)
        ]
        for cells in rows:
            self.last_row += 1
            for column, (value, style) in enumerate(zip(cells, styles, strict=True)):
                if value is not None:
                    self.write(column, value, style)
        sheet.autofilter(first - 1, 0, self.last_row - 1, len(headings) - 1)
        self.keep_in_view(first)

    def keep_in_view(self, headings: int, columns: int = 0) -> None:
        """Freeze the rows down to that of the headings, and repeat that on every page."""
        self.worksheet.freeze_panes(headings, columns)
        self.worksheet.repeat_rows(headings - 1)

    def write(self, column: int, value: Cell | Formula, style: dict[str, Any]) -> None:
        """Write a cell of the last row."""
        place, sheet, formatted = (self.last_row - 1, column), self.worksheet, self._book.format
        if isinstance(value, Formula):
            sheet.write_formula(
                *place,
                f"={value.text}",
                formatted(style),
                "" if value.value is None else value.value,
            )
        elif isinstance(value, str) and value:
            # The library would take a text between these tags for markup.
            text = fit_for_xml(value) + " " * value.endswith("</r>")
            sheet.write_string(
                *place, text, formatted(style | {"quote_prefix": text.startswith(tuple("=+-@"))})
            )
        elif isinstance(value, int | float) and math.isfinite(value):
            sheet.write_number(*place, value, formatted(style))
        else:
            sheet.write_blank(*place, None, formatted(style))

    def _fit(self, cells: Sequence[Cell | Formula]) -> None:
        pairs = zip(cells, self._widths, strict=False)
        self._set_height(
            max(_lines(each, width) if isinstance(each, str) else 1 for each, width in pairs)
        )

    def _set_height(self, lines: float) -> None:
        self.worksheet.set_row(self.last_row - 1, min(lines * _LINE + 2, _TALLEST_ROW))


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
