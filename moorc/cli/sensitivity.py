"""`moorc sensitivity`."""

from pathlib import Path
from typing import Annotated, Any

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
from moorc.cli.printing import number, print_table, say
from moorc.files.documents import read_assignment
from moorc.files.outputs import check_output, write_output
from moorc.units import with_symbol

_MOST_GRID_LINES = 6


def sensitivity(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    design: Design = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY[=RANGE]",
            help='As "source.flow" or "source.flow=[10 kg/s, 20 kg/s]". May be repeated. '
            "Default: every input; temperatures by ±5 K, counts by ±1, others by ±10 %.",
        ),
    ] = None,
    contours: Annotated[bool, typer.Option("--contours", help="Vary two keys together.")] = False,
    result: Annotated[str, typer.Option(help="The result to rank by and to plot.")] = "npv",
    steps: Annotated[int, typer.Option(help="Values of each key.")] = 11,
    out: Annotated[
        Path | None,
        typer.Option(help="The table: .csv, .xlsx or .json. Default: RUN/plots/sensitivity.csv"),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="The plot: .png, .svg or .pdf. Default: beside the table")
    ] = None,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: ScenarioAssignments = None,
    units: Units = "metric",
    trust: Trust = False,
) -> None:
    """Vary a design's variables and fixed inputs, one at a time or two together.

    The plant is sized anew at each point. For a built plant at other conditions, use moorc rate.
    """
    import matplotlib

    from moorc.analysis import sensitivity as varying
    from moorc.analysis.designs import row_of
    from moorc.appraisal.wording import design_words
    from moorc.files.run_folder import PLOTS
    from moorc.report.display.pictures import format_of, picture_of
    from moorc.report.plots import sensitivity
    from moorc.spreadsheets.writing import check_table_output, write_table

    matplotlib.use("agg")
    results, (scenario, *_) = open_for_a_design(run, where, design, scenarios, assignments)
    out = out or run / PLOTS / "sensitivity.csv"
    plot = plot or out.with_suffix(".png")
    check_table_output(out, run, scenarios)
    kind = format_of(plot)
    check_output(plot)
    keys = dict(read_assignment(each) if "=" in each else (each, None) for each in vary or [])
    table = varying.sensitivity(
        results, design, keys, together=contours, steps=steps, scenario=scenario
    )
    heading = sensitivity.heading_in(table, result)
    write_table(out, [table])
    write_output(plot, picture_of(sensitivity.sensitivity(table, result=result), kind))

    money = f" in {scenario.currency or results.front['currency'][0]}" if heading == "npv" else ""
    name = design_words(row_of(results, table["design"][0]))
    table, heading = _as_shown(table, heading)
    say(f"{heading}{money} of {name}, with its other inputs held. A * breaks a constraint.")
    say(
        "The plant is sized anew at each point. For a built plant at other conditions, use moorc rate.\n"
    )
    if contours:
        _print_grid(table, heading)
    else:
        _print_ends(table, heading, sensitivity.strongest(table, heading))
    for reason, count in table["violations"][~table["feasible"]].value_counts().head(5).items():
        say(f"{count} of the {len(table)} points break {reason}")
    say(f"All results are in {out}, plotted in {plot}.")


def _as_shown(table: Any, heading: str) -> tuple[Any, str]:
    """Return the table with its keys and one result in the units that are shown, and that result's heading."""
    from moorc.cli.shown import shown_row
    from moorc.report.display.labels import label_of

    name, values = shown_row(heading, table[heading])
    table = table.copy().assign(**{name: values})
    for prefix in ("", "second_") if "second_key" in table else ("",):
        for (key, unit), rows in table.groupby([f"{prefix}key", f"{prefix}unit"]).groups.items():
            label, columns = (
                label_of(key, unit=with_symbol(unit)),
                [f"{prefix}value", f"{prefix}base"],
            )
            if label.quantity.is_converted:
                table.loc[rows, columns] = label.shown(table.loc[rows, columns])
                table.loc[rows, f"{prefix}unit"] = label.unit
    return table, name


def _cell(row: Any, heading: str) -> str:
    return number(row[heading]) + (" " if row["feasible"] else "*")


def _print_ends(table: Any, heading: str, keys: list[str]) -> None:
    rows = []
    for key in keys:
        tried = table[table["key"] == key]
        low, high = tried.iloc[[0, -1]].to_dict("records")
        values = [number(each) for each in (low["base"], low["value"], high["value"])]
        rows.append([key, low["unit"], *values, _cell(low, heading), _cell(high, heading)])
    own = table[table["value"] == table["base"]]
    if len(own):
        rows.insert(0, ["as designed", "", "", "", "", *[_cell(own.iloc[0], heading)] * 2])
    print_table(["Key", "Unit", "Design", "Low", "High", "At low", "At high"], rows, text_columns=2)


def _print_grid(table: Any, heading: str) -> None:
    cells = table.assign(cell=[_cell(row, heading) for row in table.to_dict("records")])
    grid = cells.pivot(index="value", columns="second_value", values="cell")
    grid = grid.iloc[:: -(-len(grid) // _MOST_GRID_LINES), :: -(-grid.shape[1] // _MOST_GRID_LINES)]
    first = table.iloc[0]
    corner = f"Across: {first['second_key']} {first['second_unit']}\nDown: {first['key']} {first['unit']}"
    print_table([corner, *map(number, grid.columns)], [list(row) for row in grid.itertuples()])
