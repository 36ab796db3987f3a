"""Tables of designs as files."""

import contextlib
import io
from pathlib import Path

import pandas as pd

from moorc.errors import InputError
from moorc.files import read_text

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA = r"^(?='*[=+\-@\t\r])"


def read_table(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(io.StringIO(read_text(path)), dtype=object)
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise InputError(f"{path}: is not a CSV table ({error}).") from None
    for name in table:
        with contextlib.suppress(ValueError):  # Python's float, unlike pandas', is exact
            table[name] = table[name].map(float)
    if "warnings" in table:
        table["warnings"] = table["warnings"].fillna("")
    return table


def csv_text(table: pd.DataFrame) -> str:
    """Numbers in full, and text that a spreadsheet will not run."""
    text = table.select_dtypes(exclude=["number", "bool"])
    guarded = {name: text[name].replace(_FORMULA, "'", regex=True) for name in text}
    return str(table.assign(**guarded).to_csv(index=False, lineterminator="\n"))
