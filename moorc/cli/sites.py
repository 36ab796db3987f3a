"""`moorc sites` and `moorc modules`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import (
    ScenarioAssignments,
    ScenarioFile,
    Trust,
    Where,
    open_for_a_design,
    scenarios_of,
    selection,
)
from moorc.errors import InputError
from moorc.files.run_folder import noted_inputs

_Run = Annotated[Path, typer.Argument(help="The run folder of a study with sites.")]
_Out = Annotated[Path | None, typer.Option(help="Write the table to a .csv, .xlsx or .json file.")]
_Json = Annotated[bool, typer.Option("--json", help="Write the table as JSON to standard output.")]


def sites(
    run: _Run,
    by: Annotated[str, typer.Option(help="The measure by which a site is best, as irr.")] = "npv",
    out: _Out = None,
    as_json: _Json = False,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
) -> None:
    """Rank the sites of a portfolio by their best plants, each on its own terms."""
    from moorc.analysis.sites import FIGURES, rank_sites
    from moorc.campaign.run_folder.parts import open_columns
    from moorc.cli.appraisal_tables import print_sites
    from moorc.spreadsheets.writing import check_table_output, write_json, write_table

    if out:
        check_table_output(out, scenarios)
    inputs = noted_inputs(run)
    results = open_columns(run, [*FIGURES, *selection(where), *(inputs.swept if inputs else ())])
    chosen = scenarios_of(results, scenarios, assignments)
    table = rank_sites(results.where(**selection(where)) if where else results, chosen, by)
    if out:
        write_table(out, [table])
    if as_json:
        write_json(sys.stdout.buffer, [table])
    else:
        print_sites(table, by)


def modules(
    run: _Run,
    count: Annotated[int, typer.Option(help="How many standard modules there may be.")],
    most_units: Annotated[int, typer.Option(help="Of one module in parallel, at a site.")] = 8,
    candidates: Annotated[
        int, typer.Option(help="The most sites whose best plants are tried as modules.")
    ] = 60,
    discount: Annotated[
        str, typer.Option(help='What series production saves of the investment, as "15 %".')
    ] = "0",
    out: _Out = None,
    as_json: _Json = False,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
    trust: Trust = False,
) -> None:
    """Choose the few standard modules that earn most over all sites."""
    from moorc.analysis.modules import choose_modules
    from moorc.cli.appraisal_tables import print_modules
    from moorc.spreadsheets.writing import check_table_output, write_json, write_table

    if out:
        check_table_output(out, scenarios)
    results, (scenario, *others) = open_for_a_design(run, where, None, scenarios, assignments)
    if others:
        raise InputError("Modules are chosen in one scenario. Give only one.")
    table = choose_modules(
        results, count, scenario, most_units=most_units, candidates=candidates, discount=discount
    )
    if out:
        write_table(out, [table])
    if as_json:
        write_json(sys.stdout.buffer, [table])
        return
    print_modules(table)
