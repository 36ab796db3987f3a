"""`moorc explain`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import (
    Design,
    ScenarioAssignments,
    ScenarioFile,
    Trust,
    Where,
    open_for_a_design,
)
from moorc.cli.printing import print_table, say


def explain(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    design: Design = None,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON.")] = False,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
    trust: Trust = False,
) -> None:
    """Show what each limit, bound or default costs a design, by easing it and searching again."""
    from moorc.analysis import explanation
    from moorc.analysis.designs import row_of
    from moorc.appraisal.wording import design_words
    from moorc.spreadsheets.writing import write_json

    results, (scenario, *_) = open_for_a_design(run, where, design, scenarios, assignments)
    row = row_of(results, design, scenario)
    table = explanation.explain(results, row["design"], scenario=scenario)
    if as_json:
        write_json(sys.stdout.buffer, [table])
        return
    if table.empty:
        say(f"No limit, bound or default costs {design_words(row)} 0.1 % of its investment.")
        return
    say(f"What holds back {design_words(row)}, with each key eased alone:\n")
    money = scenario.currency or row["currency"]
    rows = [
        [key, explanation.as_words(value), explanation.as_words(eased), round(npv), round(power)]
        for key, value, eased, npv, power in table.itertuples(index=False)
    ]
    print_table(
        ["Key", "Value", "Eased to", f"NPV gain\n{money}", "Power gain\nkW"], rows, text_columns=3
    )
    say("Gains are over the best design with the same fluid and kinds of exchanger.")
    say("Most limits stand for what can be built. Ease one only where a vendor agrees.")
