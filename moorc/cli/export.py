"""`moorc export`."""

from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import (
    Design,
    ScenarioAssignments,
    ScenarioFile,
    Trust,
    Units,
    Where,
    open_for_a_design,
)
from moorc.cli.printing import say
from moorc.errors import InputError


def export(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    design: Design = None,
    out: Annotated[Path | None, typer.Option(help="The file. Default: RUN/plant.xlsx")] = None,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
    units: Units = "metric",
    trust: Trust = False,
) -> None:
    """Write a workbook of one design: basis, balances, data sheets for vendors, costs and front."""
    from moorc.analysis.designs import row_of
    from moorc.appraisal.wording import design_words
    from moorc.files.outputs import check_output
    from moorc.files.run_folder import WORKBOOK
    from moorc.report.workbook.book import write_workbook

    if run.is_file():
        raise InputError(
            f"{run}: is a file, and export takes a run folder. Make one with moorc run."
        )
    check_output(out := out or run / WORKBOOK, scenarios)
    results, chosen = open_for_a_design(run, where, design, scenarios, assignments)
    name = write_workbook(results, out, chosen, design=design)
    say(f"Wrote {out}, of design {design_words(row_of(results, name))}.")
