"""`moorc report`."""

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
from moorc.cli.printing import quoted, say


def report(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    out: Annotated[Path | None, typer.Option(help="The file. Default: RUN/report.html")] = None,
    design: Design = None,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
    units: Units = "metric",
    trust: Trust = False,
) -> None:
    """Write a report with a recommendation: one HTML file, which needs no network."""
    from moorc.files.run_folder import REPORT
    from moorc.report.html.page import write_report
    from moorc.study.study import has_sites

    results, chosen = open_for_a_design(run, where, design, scenarios, assignments)
    say(write_report(results, out := out or run / REPORT, chosen, design=design))
    say(f"Its caveats and all the rest are in {out}. Open that in a browser.")
    if has_sites(results.study) and not design:
        say(f"For one site's plant: moorc report {quoted(str(run))} --where site=NAME --out FILE")
        return
    options = [f"--where {quoted(each)}" for each in where or ()]
    options += [f"--design {quoted(design)}"] if design else []
    say(" ".join([f"For balances and data sheets: moorc export {quoted(str(run))}", *options]))
