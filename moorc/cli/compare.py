"""`moorc compare`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.cli.options import (
    ScenarioAssignments,
    ScenarioFile,
    Where,
    open_part,
    scenarios_of,
    scenarios_over,
)
from moorc.files.run_folder import Inputs, is_repriced, noted_inputs, study_as_run

if TYPE_CHECKING:
    import pandas as pd


def compare(
    runs: Annotated[list[Path], typer.Argument(help="One run folder, or several.")],
    by: Annotated[str, typer.Option(help="The measure by which a design is best, as irr.")] = "npv",
    out: Annotated[
        Path | None, typer.Option(help="Write the table to a .csv, .xlsx, .tex or .json file.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Write the table as JSON to standard output.")
    ] = False,
    columns: Annotated[
        list[str] | None,
        typer.Option("--column", help="Only this column, beside the names. May be repeated."),
    ] = None,
    samples: Annotated[int, typer.Option(help="Draws, for the chance of being best.")] = 10_000,
    seed: Annotated[int, typer.Option(help="Of those draws.")] = 1,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
) -> None:
    """Tabulate each fluid's best design, for each layout and condition, with its chance of being best."""
    from moorc.cli.appraisal_tables import print_optima
    from moorc.report.optima_files import check_file, written
    from moorc.spreadsheets.writing import write_json

    check_file(out, scenarios)
    options: dict[str, Any] = {"by": by, "samples": samples, "seed": seed}
    if len(runs) == 1 and not where and (inputs := noted_inputs(runs[0])):
        table = _of_one_run(runs[0], inputs, scenarios, assignments, options)
    else:
        from moorc.report import optima

        results = open_part(runs, where)
        table = optima.compare(results, scenarios_of(results, scenarios, assignments), **options)
    chosen = written(table, by, columns, out)
    if as_json:
        write_json(sys.stdout.buffer, [chosen])
    else:
        print_optima(table, by, columns)


def _of_one_run(
    run: Path,
    inputs: Inputs,
    scenarios: Path | None,
    assignments: list[str] | None,
    options: dict[str, Any],
) -> "pd.DataFrame":
    """It reads only the columns that it needs, and not the study, which takes longer than all the rest."""
    from moorc.appraisal.designs import APPRAISED, read_run
    from moorc.appraisal.optima import (
        columns_of_optima,
        optima,
        tell_of_repricing,
        tell_what_is_missing,
    )

    designs = read_run(run, {*APPRAISED, *columns_of_optima(inputs)})
    chosen = scenarios_over(study_as_run(run), scenarios, assignments)
    table = optima(designs, chosen, inputs, **options)
    tell_what_is_missing(table, inputs)
    if is_repriced(run):
        tell_of_repricing(designs, chosen[0])
    return table
