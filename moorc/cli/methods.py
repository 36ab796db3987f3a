"""`moorc methods`."""

from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import ScenarioAssignments, ScenarioFile, Where, open_part, scenarios_of
from moorc.cli.printing import say


def methods(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    bib: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the references to this .bib file.")
    ] = None,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
) -> None:
    """Describe the models, correlations, cost curves and search that a run used, for a paper."""
    from moorc.report.methods import paragraph

    results = open_part(run, where)
    scenario = scenarios_of(results, scenarios, assignments)[0]
    say(paragraph.methods(results, bib, scenario=scenario))
