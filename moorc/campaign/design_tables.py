"""The designs of a run folder or of a table, read without the packages that compute cycles."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from moorc.appraisal.designs import APPRAISED, columns_for, joined, read_rows, read_run, read_table
from moorc.appraisal.emissions import CHARGE_MASS
from moorc.campaign.fluid_columns import with_gwp
from moorc.files.run_folder import is_large, is_run_folder, noted_inputs

_ROWS_AT_ONCE = 150_000


def load_designs(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read the front and the candidates of a run folder, or a table of designs.

    Args:
        path: A run folder, or a CSV or xlsx file. Its headings may have other units than moorc's own.

    Returns:
        A row for each design, in the units that end the columns' names.

    Example:
        >>> "net_power_kW" in moorc.load_designs("run")
        True
    """
    return designs_in(Path(path))


def designs_in(path: Path) -> pd.DataFrame:
    if noted_inputs(path):
        return read_run(path)
    designs = read_run(path) if path.is_dir() else read_table(path)
    if not is_run_folder(path):
        return with_gwp(designs) if CHARGE_MASS in designs else designs
    from moorc.campaign.run_folder.folder import RunFolder
    from moorc.campaign.run_folder.reading import study_of, with_later_columns

    return with_later_columns(designs, study_of(RunFolder(path)))


class PartlyRead:
    """Designs for an appraisal. Of a large run it holds only the columns that are needed or named."""

    def __init__(self, path: Path, names: Iterable[str]) -> None:
        self._run = path if is_large(path) else None
        self.designs = (
            read_run(path, {*APPRAISED, *columns_for(path, names)})
            if self._run
            else designs_in(path)
        )

    def with_all_columns(self, tables: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
        """Yield tables of results in parts, each with the other columns of its designs."""
        if not self._run:
            yield from tables
            return
        for table in tables:
            for start in range(0, len(table), _ROWS_AT_ONCE):
                part = table.iloc[start : start + _ROWS_AT_ONCE].reset_index(drop=True)
                is_wanted = self.designs["design"].isin(part["design"]).to_numpy()
                whole = joined(**read_rows(self._run, is_wanted))
                others = whole.set_index("design").drop(columns=list(part), errors="ignore")
                yield part.join(others, on="design")[list(dict.fromkeys([*whole, *part]))]
