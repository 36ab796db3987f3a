"""The designs of a run folder or of a table, read without the packages that compute cycles."""

import os
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from moorc.appraisal.designs import read_run, read_table
from moorc.appraisal.emissions import CHARGE_MASS
from moorc.campaign.fluid_columns import with_gwp
from moorc.files.run_folder import is_run_folder, noted_inputs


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


def designs_in(path: Path, columns: Collection[str] = ()) -> pd.DataFrame:
    """Likewise. Of a run folder of this release, only these columns need be read, which is quicker."""
    if noted_inputs(path):
        return read_run(path, columns)
    designs = read_run(path) if path.is_dir() else read_table(path)
    if not is_run_folder(path):
        return with_gwp(designs) if CHARGE_MASS in designs else designs
    from moorc.campaign.run_folder.folder import RunFolder
    from moorc.campaign.run_folder.reading import study_of, with_later_columns

    return with_later_columns(designs, study_of(RunFolder(path)))
