"""Reading as little of a large run as a command needs: few columns of all designs, or all columns of few."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.conditions import is_selected
from moorc.appraisal.designs import (
    APPRAISED,
    columns_for,
    read_candidates,
    read_front,
    read_rows,
    read_run,
)
from moorc.campaign.results import Results
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.reading import open_run, with_tables
from moorc.files.run_folder import is_large
from moorc.study.study import Study

_LONG_TEXTS = {"design", "warnings"}


def open_columns(run: Path, names: Iterable[str]) -> Results:
    """Open a run with the columns that an appraisal needs, and those of these names."""
    if not is_large(run):
        return open_run(run)
    columns = {*APPRAISED, *columns_for(run, names)}
    tables = {
        "front": read_front(run, columns=columns),
        "candidates": read_candidates(run, columns=columns),
    }
    return with_tables(RunFolder(run), tables)


def open_rows(
    run: Path,
    where: Mapping[str, Any],
    choose: Callable[[Study, pd.DataFrame], Any] = lambda _, designs: designs.index,
) -> Results:
    """Open the part of a run that `where` selects. Of a large one, read only the rows that are chosen."""
    if not is_large(run):
        results = open_run(run)
        return results.where(**where) if where else results
    results = with_tables(RunFolder(run), {"front": pd.DataFrame()})
    designs = read_run(run, set(APPRAISED) - _LONG_TEXTS | columns_for(run, where))
    is_wanted = np.zeros(len(designs), bool)
    if where:
        designs = designs[is_selected(designs, where)]
    is_wanted[choose(results.study, designs)] = True
    internal = results.internal._replace(left_out=len(designs) - int(is_wanted.sum()))
    del designs
    results = dataclasses.replace(results, internal=internal, **read_rows(run, is_wanted))
    return results.where(**where) if where else results
