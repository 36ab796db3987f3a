"""Writing tables. Numbers are in full, and text stays text in a spreadsheet."""

import json
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from moorc.errors import InputError
from moorc.files import atomic_file

# A spreadsheet runs a cell of a CSV file that starts with one of these as a formula.
_FORMULA = r"^(?='*[=+\-@\t\r])"
_ROWS_AT_ONCE = 5000
_ROWS_OF_A_SHEET = 1_048_575


def write_table(path: Path, parts: Iterable[pd.DataFrame]) -> None:
    """One table, from parts with the same columns, as CSV, xlsx or JSON by the file's ending."""
    check_ending(path)
    with atomic_file(path) as file:
        _WRITERS[path.suffix.lower()](file, _slices(parts))


def check_ending(path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: must end in {', '.join(_WRITERS)}.")


def _slices(parts: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for part in parts:
        for start in range(0, max(len(part), 1), _ROWS_AT_ONCE):
            yield part.iloc[start : start + _ROWS_AT_ONCE]


def _write_csv(file: BinaryIO, parts: Iterable[pd.DataFrame]) -> None:
    for index, part in enumerate(parts):
        text = part.select_dtypes(exclude=["number", "bool"])
        guarded = part.assign(
            **{name: text[name].replace(_FORMULA, "'", regex=True) for name in text}
        )
        headings = part.columns.astype(str).str.replace(_FORMULA, "'", regex=True).tolist()
        file.write(
            guarded.to_csv(index=False, header=not index and headings, lineterminator="\n").encode()
        )


def _rows(part: pd.DataFrame) -> Iterator[list[Any]]:
    for row in part.astype(object).to_numpy().tolist():
        yield [
            None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in row
        ]


def write_json(file: BinaryIO, parts: Iterable[pd.DataFrame]) -> None:
    """A list of rows, one on each line."""
    separator = b"["
    for part in parts:
        for row in _rows(part):
            file.write(
                separator
                + b"\n"
                + json.dumps(dict(zip(part.columns, row, strict=True)), default=str).encode()
            )
            separator = b","
    file.write(b"[]\n" if separator == b"[" else b"\n]\n")


def _write_workbook(file: BinaryIO, parts: Iterable[pd.DataFrame]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, count = openpyxl.Workbook(write_only=True), 0
    sheet = book.create_sheet("moorc")

    def text(value: str, **style: Any) -> Any:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        cell.data_type = "s"  # openpyxl would take "=…" for a formula
        cell.quotePrefix = value.startswith(tuple("=+-@"))
        if style:
            cell.font = Font(**style)
        return cell

    for index, part in enumerate(parts):
        if (count := count + len(part)) > _ROWS_OF_A_SHEET:
            raise InputError(
                f"A sheet holds {_ROWS_OF_A_SHEET:,} rows, and this table has more. Write CSV."
            )
        if not index:
            sheet.freeze_panes = "A2"
            for number, name in enumerate(part.columns, start=1):
                sheet.column_dimensions[get_column_letter(number)].width = max(
                    len(str(name)) + 3, 16
                )
            sheet.append([text(str(name), bold=True) for name in part.columns])
        for row in _rows(part):
            sheet.append([text(cell) if isinstance(cell, str) else cell for cell in row])
    book.save(file)


_WRITERS = {".csv": _write_csv, ".xlsx": _write_workbook, ".json": write_json}
