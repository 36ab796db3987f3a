"""Tables of designs as files."""

import contextlib
import io
from pathlib import Path

import pandas as pd

from moorc.errors import InputError
from moorc.files import atomic_file, read_text

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA = r"^(?='*[=+\-@\t\r])"
_ROWS_AT_ONCE = 5000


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


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Numbers in full, and text that a spreadsheet will not run."""
    with atomic_file(path) as file:
        for start in range(0, max(len(table), 1), _ROWS_AT_ONCE):
            part = table.iloc[start : start + _ROWS_AT_ONCE]
            text = part.select_dtypes(exclude=["number", "bool"])
            guarded = {name: text[name].replace(_FORMULA, "'", regex=True) for name in text}
            file.write(
                part.assign(**guarded)
                .to_csv(index=False, header=not start, lineterminator="\n")
                .encode()
            )
