"""The cells of a CSV file, whatever its separator."""

import csv
import io
import itertools
import re
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path

import pandas as pd

from moorc.errors import InputError, TooManyError
from moorc.files.formats import what_it_is
from moorc.files.text import read_text
from moorc.spreadsheets.headings import (
    ROWS_ABOVE_HEADINGS,
    Columns,
    Heading,
    Headings,
    best_headings,
    is_text_column,
    no_headings,
    title_above,
)
from moorc.spreadsheets.sheet import decimal_marks_in

_A_NUMBER = re.compile(r'(?:^|[,;\t|])[ "\0+-]*[0-9]')  # at the start of a cell
_DELIMITERS = ",;\t|"
# Digits that a number would not keep: 007, 1.10, and more than a float holds.
_LOST_DIGITS = re.compile(r"(?<![\w.+-])(?:0\d|\+\d|\d+\.\d+0(?![\w.])|\d{16})")


def _records(text: str, delimiter: str) -> Iterable[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def read_delimited(
    path: Path, columns: Columns, most_rows: int | None = None
) -> tuple[list[Heading], pd.DataFrame, str]:
    """Return the headings, the cells below them and the title above."""
    if most_rows:  # before it is read whole
        check_length(path, most_rows)
    try:
        text = _in_its_own_columns(read_text(path), columns)
        tops = {
            mark: dict(
                enumerate(itertools.islice(_records(text[: 10**6], mark), ROWS_ABOVE_HEADINGS), 1)
            )
            for mark in _DELIMITERS
        }
        for delimiter, (heading_row, headings) in best_headings(tops, columns).items():
            width = max(map(len, tops[delimiter].values())) + 1
            cells = _parse(text, delimiter, heading_row, headings, width, columns)
            return headings, cells, title_above(tops[delimiter], heading_row)
    except (csv.Error, pd.errors.ParserError) as error:
        raise InputError(
            f"{path}: is not a sound table ({str(error).strip()}). Check its quotes and separators."
        ) from None
    raise no_headings(path, columns)


def check_length(path: Path, most_rows: int) -> None:
    """Count the lines with a number, which is far quicker than parsing them."""
    if path.is_file() and path.stat().st_size > most_rows and not what_it_is(path):
        with path.open(encoding="latin-1") as lines:  # in which any byte is a letter
            filled = filter(_A_NUMBER.search, lines)
            if next(itertools.islice(filled, most_rows, None), None):
                raise TooManyError(f"{path}: has more than {most_rows:,} rows, which is the limit.")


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
        # Later versions of pandas are exact without being told, and warn of being told.
        with warnings.catch_warnings(action="ignore"):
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
    texts = {index for index in everything if is_text_column(headings[index].name, columns)}
    unknown = {index for index in everything if not headings[index].is_known}
    cells = parse(texts | (unknown if unknown and _LOST_DIGITS.search(text) else set()))
    numbers = (cells[index].astype(object) for index in everything if index not in texts | unknown)
    return parse(everything) if any("," in decimal_marks_in(each) for each in numbers) else cells
