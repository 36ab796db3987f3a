"""`moorc sites` and `moorc modules`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import (
    ScenarioAssignments,
    ScenarioFile,
    Where,
    open_for_a_design,
    scenarios_of,
    selection,
)
from moorc.cli.printing import print_table, say
from moorc.errors import InputError
from moorc.files.run_folder import noted_inputs

_Run = Annotated[Path, typer.Argument(help="The run folder of a study with sites.")]
_Out = Annotated[Path | None, typer.Option(help="Write the table to a .csv, .xlsx or .json file.")]
_Json = Annotated[bool, typer.Option("--json", help="Write the table as JSON to standard output.")]
_MOST_ROWS = 60
_NOISE = 1e-3  # by which a rating differs from its design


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
) -> None:
    """Choose the few standard modules that earn most over all sites."""
    from moorc.analysis.modules import choose_modules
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
    money, served = table["currency"].iloc[0], table[table["units"] > 0]
    rows = [
        [
            row["site"],
            row["module"] or "none",
            row["units"],
            row["net_power_kW"],
            *(row[name] / 1000 for name in ("npv", "tailored_npv")),
        ]
        for row in table.head(_MOST_ROWS).to_dict("records")
    ]
    headings = ["Site", "Module", "Units", "Power\nkW", f"NPV\nk{money}", f"Tailored NPV\nk{money}"]
    print_table(headings, rows, text_columns=2)
    if len(table) > _MOST_ROWS:
        say(f"These are the first {_MOST_ROWS} of {len(table):,} sites; --out writes all.")
    for name, own in served.groupby("module", sort=False):
        say(f"{name} serves {len(own):,} of the sites. Units to build: {own['units'].sum():,}.")
    total, tailored = table["npv"].sum(), table["tailored_npv"].clip(lower=0)
    lost = tailored.sum() - total
    verdict = f"{abs(lost):,.0f} is {'lost' if lost > 0 else 'gained'}"
    say(
        f"They earn an NPV of {total:,.0f} {money} at {len(served):,} of the sites. Tailored plants would earn "
        f"{tailored.sum():,.0f} at {(tailored > 0).sum():,}, so "
        f"{verdict if abs(lost) > _NOISE * total else 'nothing is lost'}."
    )
