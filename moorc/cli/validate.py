"""`moorc validate`."""

import sys
from typing import Annotated

import typer

from moorc.cli.printing import print_table, say
from moorc.errors import MoorcError


def validate(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME]...",
            help="lecompte, ameen, bonamico, encabo, white, decagone or prices. Default: all.",
        ),
    ] = None,
    design_points: Annotated[
        bool,
        typer.Option("--design-points", help="Only the published designs, which takes seconds."),
    ] = False,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local processes. Default: one for each core.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON.")] = False,
) -> None:
    """Run five published studies and real plants, and compare with their figures and prices."""
    from moorc.spreadsheets.writing import write_json
    from moorc.validation.checks import MISSED
    from moorc.validation.validate import FINDINGS, as_text, comparisons

    checks = comparisons([name.lower() for name in names or []], not design_points, workers)
    if as_json:
        write_json(sys.stdout.buffer, [checks])
    else:
        for (name, part), rows in checks.groupby(["study", "part"], sort=False):
            say(f"{name.capitalize()}: {part}\n")
            print_table(*as_text(rows), text_columns=3 if part == FINDINGS else 2)
        counts = ", ".join(
            f"{count} {verdict}" for verdict, count in checks["verdict"].value_counts().items()
        )
        say(f"Verdicts: {counts or 'none, since no design is printed there'}.")
        say(
            "† is against a separate calculation. docs/validation.md gives the cause of each deviation."
        )
    if missed := (checks["verdict"] == MISSED).sum():
        raise MoorcError(f"{missed} of the tolerances and findings that are held are missed.")
