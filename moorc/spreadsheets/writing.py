"""Writing tables. Numbers are in full, and text stays text in a spreadsheet."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from numbers import Number
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd
from pydantic_core import to_json

from moorc.errors import InputError
from moorc.files.outputs import check_output, output_file

# A spreadsheet runs a cell of a CSV file that starts with one of these as a formula.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_JSON_NUMBERS = (float, int, type(None))
_ROWS_AT_ONCE = 5000
_ROWS_OF_A_SHEET = 1_048_575


def write_table(path: Path, parts: Iterable[pd.DataFrame]) -> None:
    """Write one table from parts with the same columns, as CSV, xlsx or JSON by the file's ending."""
    check_ending(path)
    with output_file(path) as file:
        _WRITERS[path.suffix.lower()](file, _slices(parts))


def check_ending(path: Path, *others: str) -> None:
    """`others` are endings that the caller writes itself."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: must end in {', '.join([*_WRITERS, *others])}.")


def check_rows(out: Path, rows: int) -> None:
    if out.suffix.lower() == ".xlsx" and rows > _ROWS_OF_A_SHEET:
        raise InputError(
            f"{out}: would have {rows:,} rows, and a sheet holds {_ROWS_OF_A_SHEET:,}. "
            "Write a .csv file, or ask for a smaller table, as with --show best."
        )


def check_table_output(path: Path, *inputs: Path | None) -> None:
    check_ending(path)
    check_output(path, *inputs)


def _slices(parts: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for part in parts:
        for start in range(0, max(len(part), 1), _ROWS_AT_ONCE):
            yield part.iloc[start : start + _ROWS_AT_ONCE]


def _write_csv(file: BinaryIO, parts: Iterable[pd.DataFrame]) -> None:
    """pandas's own writer takes five times as long."""
    for index, part in enumerate(parts):
        if not index:
            file.write(csv_headings(part.columns))
        if len(part):
            file.write(csv_rows(column.tolist() for _, column in part.items()))


def csv_headings(names: Iterable[Any]) -> bytes:
    return b",".join(_quoted(str(name)) for name in names) + b"\n"


def csv_rows(columns: Iterable[list[Any]]) -> bytes:
    """The lines of some rows, from their cells by column."""
    return b"\n".join(map(b",".join, zip(*map(_cells, columns), strict=True))) + b"\n"


def _cells(values: list[Any]) -> list[bytes]:
    if type(values[0]) in _JSON_NUMBERS:
        numbers = to_json(values, fallback=str)[1:-1]
        if b'"' not in numbers and b"true" not in numbers and b"false" not in numbers:
            numbers = numbers.replace(b"null", b"").replace(b"NaN", b"")
            return numbers.replace(b"Infinity", b"inf").split(b",")
    cells = {value: _cell(value) for value in set(values)}
    return [cells[value] for value in values]


def _cell(value: Any) -> bytes:
    if isinstance(value, str):
        return _quoted(value)
    if pd.isna(value):
        return b""
    return str(value).encode() if isinstance(value, Number) else _quoted(str(value))


def _quoted(text: str) -> bytes:
    if _FORMULA.match(text):
        text = "'" + text
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        text = '"' + text.replace('"', '""') + '"'
    return text.encode()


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


def fit_for_xml(text: str) -> str:
    return _NOT_IN_XML.sub("", text)


def _as_text(cell: Any, text: str) -> Any:
    """Fill one of openpyxl's cells, which by itself would take "=…" for a formula."""
    cell.value = fit_for_xml(text)
    cell.data_type = "s"
    cell.quotePrefix = cell.value.startswith(tuple("=+-@"))
    return cell


def _write_workbook(file: BinaryIO, parts: Iterable[pd.DataFrame]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("moorc")

    def text(value: str, **style: Any) -> Any:
        cell = _as_text(WriteOnlyCell(sheet), value)
        if style:
            cell.font = Font(**style)
        return cell

    for index, part in enumerate(parts):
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
