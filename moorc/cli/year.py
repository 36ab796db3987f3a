"""`moorc year`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from moorc.cli.options import Design, Trust, Where
from moorc.cli.printing import print_table, say
from moorc.cli.rate import open_built
from moorc.files.outputs import check_output, write_output

_CHANGES = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Set a key anew, as "year.weather=site.epw". Of a run: [year], [operation], [scenario].',
    ),
]


def year(
    study: Annotated[Path, typer.Argument(help="A run folder, or a study that fixes every value.")],
    design: Design = None,
    out: Annotated[Path | None, typer.Option(help="Every hour: .csv, .xlsx or .json.")] = None,
    plot: Annotated[
        Path | None,
        typer.Option(help="The year, its duration curve and its months: .png, .svg or .pdf."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Write the totals as JSON.")] = False,
    where: Where = None,
    assignments: _CHANGES = None,
    trust: Trust = False,
) -> None:
    """Rate a built plant in every hour of its year."""
    from moorc.analysis.year import year_of
    from moorc.report.display.pictures import format_of
    from moorc.spreadsheets.writing import check_table_output, write_table

    kind = format_of(plot) if plot else ""
    built = open_built(study, design, where, assignments)
    if out:
        check_table_output(out, study, *built.files)
    if plot:
        check_output(plot)
    found = year_of(built)
    if study.is_dir() and not any(each.lower().startswith("year.") for each in assignments or ()):
        for note in found.totals["notes"]:  # else they were told as its files were read
            say(note, file=sys.stderr)
    if as_json:
        print(json.dumps(found.totals, indent=2))
    else:
        _print_totals(f"{built.words}, {built.state}", found.totals)
    for warning in found.totals["warnings"]:
        say(f"Serious warning: {warning}", file=sys.stderr)
    if out:
        write_table(out, [found.hours])
        say(f"Every hour is in {out}.", file=sys.stderr)
    if plot:
        from moorc.report.plots.operation import year_sheet

        write_output(plot, year_sheet(found, kind))
        say(f"The plot is in {plot}.", file=sys.stderr)


def _print_totals(design: str, totals: dict[str, Any]) -> None:
    say(f"{design}, in its first year. Prices are in {totals['currency']}.\n")
    numbers = [
        [name, float(each) if isinstance(each, float) else f"{each:,}"]
        for name, each in totals.items()
        if isinstance(each, int | float)
    ]
    print_table(["Result", "Value"], numbers)
    states = {
        f"limit: {name}" if name != "none" else "no limit": each
        for name, each in totals["hours_at_limit"].items()
    }
    states |= {f"off: {reason}": hours for reason, hours in totals["hours_off"].items()}
    say("")
    print_table(
        ["State", "Hours"],
        [[name.replace("_", " "), f"{hours:,}"] for name, hours in states.items()],
    )
    if not totals["hours_running"]:
        say("It never runs. Are the columns and the units of its year's files the right ones?")
