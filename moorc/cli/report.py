"""`moorc report`."""

from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import (
    Design,
    ScenarioAssignments,
    ScenarioFile,
    Units,
    Where,
    open_part,
    scenarios_of,
)
from moorc.cli.printing import quoted, say


def report(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    out: Annotated[Path | None, typer.Option(help="The file. Default: RUN/report.html")] = None,
    design: Design = None,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
    units: Units = "metric",
) -> None:
    """Write a report with a recommendation: one HTML file, which needs no network."""
    from moorc.files.run_folder import REPORT
    from moorc.report.html.page import write_report

    results, out = open_part(run, where), out or run / REPORT
    say(write_report(results, out, scenarios_of(results, scenarios, assignments), design=design))
    say(f"Its caveats and all the rest are in {out}. Open that in a browser.")
    chosen = f" --design {quoted(design)}" if design else ""
    say(f"For balances and data sheets: moorc export {quoted(str(run))}{chosen}")
