"""`moorc fit`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.cli.options import Assignments, Design, Trust, Where, load_study, open_for_a_design
from moorc.cli.printing import print_table, say
from moorc.errors import InputError
from moorc.files.outputs import check_output, write_output

if TYPE_CHECKING:
    from moorc.analysis.fitting import Fit

_KEYS = Annotated[
    list[str] | None,
    typer.Option(
        "--fit",
        metavar="KEY",
        help='What may differ, as "condenser.fouling". May be repeated. Default: the fouling of evaporator and '
        "condenser, or their areas if their U is given, and the turbine's efficiency and size.",
    ),
]


def fit(
    plant: Annotated[Path, typer.Argument(help="A study of one plant, or a run folder.")],
    log: Annotated[
        Path, typer.Argument(help="CSV or xlsx: conditions, and measured results as net_power_kW.")
    ],
    keys: _KEYS = None,
    by: Annotated[str | None, typer.Option(help='"month" also fits each month by itself.')] = None,
    out: Annotated[
        Path | None, typer.Option(help="The fitted plant's study. Default: PLANT-fitted.toml.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(help="What is left over: .png, .svg or .pdf. Default: as the study, .png."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON, in SI units.")] = False,
    design: Design = None,
    where: Where = None,
    assignments: Assignments = None,
    trust: Trust = False,
) -> None:
    """Find what has fouled or worn in a plant, from its log."""
    import tomli_w

    from moorc.analysis import fitting
    from moorc.report.display.pictures import format_of
    from moorc.report.plots.fit import fit_sheet

    out = out or Path(f"{plant.absolute().stem}-fitted.toml")
    plot = plot or out.with_suffix(".png")
    kind = format_of(plot)
    for path in (out, plot):
        check_output(path, plant, log)
    if assignments if plant.is_dir() else where:
        raise InputError(
            f"{plant}: --set changes a study, and --where selects among the designs of a run."
        )
    source = (
        open_for_a_design(plant, where, design)[0]
        if plant.is_dir()
        else load_study(plant, assignments)
    )
    found = fitting.fit(source, log, keys, design, by=by)
    if as_json:
        print(json.dumps(_as_json(found), indent=2))
    else:
        _print(found)
    for group in found.confounded:
        if group[1:]:
            say(
                f"This log cannot tell {' and '.join(group)} apart. Fit fewer, or log more quantities.",
                file=sys.stderr,
            )
        else:
            say(f"This log says too little of {group[0]}.", file=sys.stderr)
    write_output(out, tomli_w.dumps(found.study.internal.document))
    write_output(plot, fit_sheet(found, kind))
    of_when = "" if found.by_month is None else f", as in {found.by_month.index[-1][0]},"
    say(f"The fitted plant{of_when} is in {out}, and what is left over in {plot}.", file=sys.stderr)


def _left_over(found: "Fit") -> dict[Any, float]:
    from moorc.analysis.fitting import left_over

    return dict(left_over(found.residuals, found.wild).dropna())


def _used(found: "Fit") -> int:
    return int((found.residuals.notna().any(axis=1) & ~found.wild.any(axis=1)).sum())


def _as_json(found: "Fit") -> dict[str, Any]:
    keys: dict[str, Any] = {"fitted": found.fitted.to_dict("index")}
    if found.by_month is not None:
        months = found.by_month.groupby(level="month")
        keys["by_month"] = {name: own.droplevel("month").to_dict("index") for name, own in months}
    counts = {"rows_used": _used(found), "set_aside": found.set_aside}
    return (
        keys
        | counts
        | {"confounded": found.confounded, "left_over": _left_over(found), "doubts": found.doubts}
    )


def _print(found: "Fit") -> None:
    from moorc.operation.retrofits import UNITS

    aside = ", ".join(f"{count:,} {reason}" for reason, count in found.set_aside.items() if count)
    say(f"Fitted to {_used(found):,} rows. Set aside: {aside or 'none'}.\n")
    rows = [
        [key, UNITS[str(key)].text, *own[["as_built", "value", "low", "high"]]]
        for key, own in found.fitted.iterrows()
    ]
    print_table(["Key", "Unit", "As built", "Fitted", "90 % from", "to"], rows, text_columns=2)
    if found.by_month is not None:
        values = found.by_month["value"].unstack()[found.fitted.index]
        print_table(["Month", *values], values.reset_index().to_numpy(object).tolist())
    left = [
        [name, *((each, "K") if name.endswith(("_C", "_K")) else (100 * each, "%"))]
        for name, each in _left_over(found).items()
    ]
    print_table(
        ["Measured", "Left over, RMS" + " of the monthly fits" * (found.by_month is not None), ""],
        left,
    )
