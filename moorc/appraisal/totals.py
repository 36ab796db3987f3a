"""Rows of sums and means, which a spreadsheet's table often has among its own."""

import logging
import re

import numpy as np
import pandas as pd

from moorc.appraisal.sheets import Sheet

logger = logging.getLogger(__name__)

_SUM = re.compile(
    r"(?i)(grand |sub-?|zwischen|end)?(totals?|totale|totaal|totalt|sum|summe|somme|suma|summa|soma"
    r"|gesamt(summe|ergebnis)?|insgesamt|total général|razem|итого|合计|合計|总计|σ)\W*"
)
_MEAN = re.compile(r"(?i)(average|avg|mean|mittel(wert)?|durchschnitt|moyenne|media|promedio)\W*")
_NAMES = ("design", "name", "scenario")
_LAST_ROWS = 3  # where a row of sums stands that does not say so
_ROUNDING = 2e-3


def leave_out_totals(sheet: Sheet, figure: str, means_too: bool) -> None:
    """By their label, or by the numbers in the column `figure`.

    A scenario may well be the mean of the others, so means go only if asked for.
    """
    labels = _labels(sheet)
    _leave_out(sheet, labels.index[labels.str.fullmatch(_SUM)])
    if figure not in sheet.cells:
        return
    is_named = any(name in sheet.cells for name in _NAMES) and bool(labels.iloc[0])
    for row in sheet.cells.index[2:][-_LAST_ROWS:]:
        above = _numbers(sheet, figure, row)
        own, is_nameless = above.pop(), is_named and not labels[row]
        is_called_mean = _MEAN.fullmatch(labels[row])
        if np.isclose(own, sum(above), rtol=_ROUNDING):
            if is_nameless:
                _leave_out(sheet, [row])
            elif means_too and row == sheet.cells.index[-1]:
                message = (
                    "%s, row %d: its %s is the sum of those above. If it is a total, remove it."
                )
                logger.warning(message, sheet.path, row, figure)
        elif means_too and is_called_mean and np.isclose(own, np.mean(above), rtol=_ROUNDING):
            _leave_out(sheet, [row])


def _labels(sheet: Sheet) -> pd.Series:
    """Each row's name; in a table without names, its first cell."""
    column = next((name for name in _NAMES if name in sheet.cells), sheet.cells.columns[0])
    labels = sheet.cells[column].fillna("").astype(str)
    for row in labels.index[-_LAST_ROWS:]:  # a label may also stand before the names
        first = str(sheet.cells.loc[row].replace("", None).dropna().iloc[:1].sum())
        if not labels[row] and (_SUM.fullmatch(first) or _MEAN.fullmatch(first)):
            labels[row] = first
    return labels


def _numbers(sheet: Sheet, column: str, last_row: int) -> list[float]:
    """Down to a row. What is no number is reported later, with its place."""
    return list(sheet.numbers_or_nothing(column).loc[:last_row])


def _leave_out(sheet: Sheet, rows: pd.Index | list[int]) -> None:
    if 0 < len(rows) < len(sheet.cells):
        for row in rows[:_LAST_ROWS]:
            logger.warning("%s, row %d: looks like a total, and is left out.", sheet.path, row)
        sheet.cells = sheet.cells.drop(index=rows)
