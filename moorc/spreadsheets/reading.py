"""The one reader of tables: CSV in any dialect, or xlsx, as people really save them."""

import logging
from pathlib import Path

import pandas as pd

from moorc.errors import InputError
from moorc.files.formats import WORKBOOK, what_it_is
from moorc.spreadsheets.delimited import read_delimited
from moorc.spreadsheets.headings import (
    ROWS_ABOVE_HEADINGS,
    Columns,
    Heading,
    RecognisedColumns,
    best_headings,
    is_text_column,
    no_headings,
    title_above,
)
from moorc.spreadsheets.sheet import A_NUMBER, Sheet, without_unit

logger = logging.getLogger(__name__)

_MOST_COLUMNS = 1000
_GUARD = r"^'(?='*[=+\-@\t\r])"  # what `write_table` puts before text that starts like a formula


def read_sheet(path: Path, columns: Columns, most_rows: int | None = None) -> Sheet:
    """The headings are in the row with most names of `columns`."""
    is_workbook = path.is_file() and what_it_is(path) == WORKBOOK
    headings, cells, title = (
        _workbook(path, columns) if is_workbook else read_delimited(path, columns, most_rows)
    )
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
    if isinstance(columns, RecognisedColumns) and columns.has_units_row:
        headings, cells = _with_their_units(headings, cells)
    kept = {index: heading.name for index, heading in enumerate(headings) if heading.name}
    cells = cells[list(kept)].rename(columns=kept).dropna(how="all")
    if cells.empty:
        raise InputError(f"{path}: has no rows under its headings.")
    for name in (name for name in names if is_text_column(name, columns)):
        if is_workbook and name != "currency":
            cells[name] = pd.Series(list(map(without_unit, cells[name])), cells.index, object)
        cells[name] = as_texts(cells[name])
    return Sheet(path, cells, {each.name: each for each in headings if each.name}, columns, title)


def _with_their_units(
    headings: list[Heading], cells: pd.DataFrame
) -> tuple[list[Heading], pd.DataFrame]:
    """A first row of words alone, some of them under known headings, holds their units."""
    units = cells.iloc[0].dropna().astype(str).str.strip("[]()") if len(cells) > 1 else pd.Series()
    is_known = any(index in units for index, each in enumerate(headings) if each.is_known)
    if not is_known or any(map(A_NUMBER.match, units)):
        return headings, cells
    units = units[units.str.contains(r"[\w%°]")]  # a dash is none
    return [
        each._replace(name=f"{each.name} ({units[index]})")
        if each.name and index in units
        else each
        for index, each in enumerate(headings)
    ], cells.iloc[1:]


def as_texts(cells: pd.Series) -> pd.Series:
    texts = cells.fillna("").astype(str)
    is_guarded = any(text.startswith("'") for text in texts.unique())
    return texts.str.replace(_GUARD, "", regex=True) if is_guarded else texts


def _stripped(cells: pd.DataFrame) -> pd.DataFrame:
    """Return the cells without spaces around texts. A text of spaces alone is an empty cell."""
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


def _workbook(path: Path, columns: Columns) -> tuple[list[Heading], pd.DataFrame, str]:
    from moorc.spreadsheets.workbooks import open_workbook  # openpyxl is slow to import

    with open_workbook(path) as book:
        tops = {
            title: book.rows(title, 1, ROWS_ABOVE_HEADINGS, _MOST_COLUMNS) for title in book.visible
        }
        best = best_headings(tops, columns)
        if not best:
            raise no_headings(
                path, columns, " on a sheet that is not hidden" if book.hidden else ""
            )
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
    return headings, cells, title_above(tops[title], heading_row)
