"""The table of `compare` as a file. The command uses it without the packages that compute cycles."""

import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from moorc.appraisal.optima import with_columns
from moorc.files.outputs import check_output, write_output
from moorc.spreadsheets.writing import check_ending, write_table

_LATEX = ".tex"


def check_file(out: str | os.PathLike[str] | None, *inputs: Path | None) -> None:
    if out and Path(out).suffix.lower() != _LATEX:
        check_ending(Path(out), _LATEX)
    if out:
        check_output(Path(out), *inputs)


def written(
    table: pd.DataFrame, by: str, columns: Sequence[str] | None, out: str | os.PathLike[str] | None
) -> pd.DataFrame:
    """Return the table with these columns, once it is in its file, if it has one."""
    chosen = with_columns(table, columns) if columns else table
    if out and Path(out).suffix.lower() == _LATEX:
        from moorc.report.latex import latex_table

        write_output(Path(out), latex_table(table, by, columns))
    elif out:
        write_table(Path(out), [chosen])
    return chosen
