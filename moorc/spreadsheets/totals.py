"""Rows of sums and means, which a spreadsheet's table often has among its own."""

import logging
import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.spreadsheets.sheet import Sheet

logger = logging.getLogger(__name__)

_SUMS = (
    r"(?:grand |sub-?|zwischen|end)?(?:totals?|totale|totaal|totalt|sum|summe|somme|suma|summa"
    r"|gesamt(?:summe|ergebnis)?|insgesamt|razem|итого|合计|合計|总计|σ)"
)
_MEANS = r"(?:average|avg|mean|mittel(?:wert)?|durchschnitt|moyenne|media|promedio)"
_ONLY_A_SUM = re.compile(rf"(?i){_SUMS}\W*")
_SUM_OR_MEAN = re.compile(rf"(?i)\b(?:{_SUMS}|{_MEANS})\b")
_NAMES = ("design", "name", "scenario")
_ROUNDING = 2e-3
_MOST_SUSPECTS = 1000  # each takes a pass over the table
_MOST_WARNINGS = 3


def leave_out_totals(sheet: Sheet, figures: Sequence[str] = ()) -> None:
    """A last row that is called Total; and rows whose `figures` add up or average those above.

    A design can be twice the size and price of another, so numbers alone condemn only a row without
    a name. Scenarios have no such figures: one may well be the mean of the others.
    """
    labels, names = _labels(sheet), [name for name in figures if name in sheet.cells]
    totals = [row for row in labels.index[1:][-1:] if _ONLY_A_SUM.fullmatch(labels[row])]
    if names:
        is_named = bool(labels.iloc[0]) and any(name in sheet.cells for name in _NAMES)
        is_suspect = labels.str.contains(_SUM_OR_MEAN) | (is_named & (labels == ""))
        numbers = np.column_stack([sheet.numbers_or_nothing(name) for name in names])
        suspects = np.flatnonzero(is_suspect)[-_MOST_SUSPECTS:].tolist()
        totals += [labels.index[each] for each in _adding_up(numbers, suspects)]
        others = numbers[~labels.index.isin(totals)]
        if len(others) > 2 and len(names) > 1 and _agree(others[-1], others[:-1].sum(axis=0)):
            message = "%s, row %d: is the sum of the rows above. If it is their total, remove it."
            logger.warning(message, sheet.path, labels.drop(totals).index[-1])
    for row in sorted(set(totals))[:_MOST_WARNINGS]:
        logger.warning("%s, row %d: looks like a total, and is left out.", sheet.path, row)
    sheet.cells = sheet.cells.drop(index=list(set(totals)))


def _adding_up(numbers: NDArray[np.float64], suspects: list[int]) -> Iterator[int]:
    """The suspect rows that sum or average all rows above, or those since the last such row."""
    counted, group_start = np.ones(len(numbers), bool), 0
    for position in suspects:
        groups = (numbers[start:position][counted[start:position]] for start in (0, group_start))
        totals = [
            total
            for rows in groups
            if len(rows) > 1
            for total in (rows.sum(axis=0), rows.mean(axis=0))
        ]
        if any(_agree(numbers[position], total) for total in totals):
            counted[position], group_start = False, position
            yield position


def _agree(row: NDArray[np.float64], total: NDArray[np.float64]) -> bool:
    """Tell whether a row equals a total in the cells that the row fills."""
    is_filled = ~np.isnan(row)
    return bool(is_filled.any() and np.allclose(row[is_filled], total[is_filled], rtol=_ROUNDING))


def leave_out_named_totals(sheet: Sheet, column: str) -> None:
    """Every row that is called a sum or a mean in a column of names."""
    for row in sheet.cells.index[
        sheet.cells[column].str.fullmatch(rf"(?i)(?:{_SUMS}|{_MEANS})\W*")
    ]:
        logger.warning("%s, row %d: looks like a total, and is left out.", sheet.path, row)
        sheet.cells = sheet.cells.drop(index=row)


def _labels(sheet: Sheet) -> pd.Series:
    """Return each row's name; in a table without names, its first cell."""
    column = next((name for name in _NAMES if name in sheet.cells), sheet.cells.columns[0])
    labels = sheet.cells[column].fillna("").astype(str)
    first = str(sheet.cells.iloc[-1].replace("", None).dropna().iloc[:1].sum())
    if not labels.iloc[-1] and _SUM_OR_MEAN.search(first):  # it may stand before the names
        labels.iloc[-1] = first
    return labels
