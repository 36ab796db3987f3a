"""`compare`."""

import os
from collections.abc import Sequence

import pandas as pd

from moorc.analysis.designs import designs_of
from moorc.appraisal.appraise import Scenarios
from moorc.appraisal.draws import USUAL_SAMPLES
from moorc.appraisal.optima import optima, tell_what_is_missing
from moorc.campaign.results import Results
from moorc.campaign.run_folder.reading import variables_of
from moorc.report.optima_files import check_file, written


def compare(
    results: Results,
    scenarios: Scenarios = None,
    *,
    by: str = "npv",
    samples: int = USUAL_SAMPLES,
    seed: int = 1,
    columns: Sequence[str] | None = None,
    out: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Tabulate each fluid's best design, for each layout and each condition of the sweep.

    Args:
        results: The results of `moorc.run`, or of `moorc.open_run` for one run or several.
        scenarios: One `Scenario` or a list; by default the study's own.
        by: The measure of `appraise` by which a design is best.
        samples: The number of draws behind `chance_best`.
        seed: The same seed gives the same draws.
        columns: Only these, beside the ones that name a row. By default all; in LaTeX, the main ones.
        out: A .csv, .xlsx, .json or .tex file, to which the table is written too.

    Returns:
        A row for each, the best of a condition first, with its variables, its main results and its measures.
        `chance_best` is the share of the draws of prices and costs in which it has its condition's highest NPV.

    Example:
        >>> table = moorc.compare(moorc.open_run("run"))
        >>> table.groupby("condition")["chance_best"].sum().round(6).tolist()
        [1.0, 1.0]
    """
    check_file(out)
    chosen = scenarios or results.study.scenario
    table = optima(designs_of(results), chosen, variables_of(results), by, samples, seed)
    fluids = results.cases["fluid"].unique().tolist()
    tell_what_is_missing(table, fluids, results.internal.is_repriced)
    return written(table, columns, out)
