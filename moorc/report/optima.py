"""`compare`."""

import os
from collections.abc import Sequence

import pandas as pd

from moorc.analysis.designs import designs_of
from moorc.appraisal.appraise import Scenarios, as_scenarios
from moorc.appraisal.conditions import as_list
from moorc.appraisal.draws import USUAL_SAMPLES
from moorc.appraisal.optima import optima, tell_of_repricing, tell_what_is_missing
from moorc.campaign.results import Results
from moorc.campaign.run_folder.reading import inputs_in
from moorc.errors import InputError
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
    if not isinstance(results, Results):
        raise InputError(
            "compare needs the results of moorc.run or moorc.open_run, and not a table."
        )
    check_file(out)
    chosen = scenarios or results.study.scenario
    designs, inputs = designs_of(results), inputs_in(results)
    table = optima(designs, chosen, inputs, by, samples, seed)
    tell_what_is_missing(table, inputs)
    for run in (each for each in results.internal.runs or [results] if each.internal.is_repriced):
        own = designs[designs["run"] == run.internal.name] if results.internal.runs else designs
        if len(own):
            tell_of_repricing(own, as_scenarios(chosen)[0])
    return written(table, by, columns and as_list(columns), out)
