"""`moorc rate`."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.cli.options import Design, Trust, Units, Where, changes, load_study, open_for_a_design
from moorc.cli.printing import number, print_table, say
from moorc.errors import InputError
from moorc.files.documents import read_assignment
from moorc.files.outputs import check_output, write_output

if TYPE_CHECKING:
    from moorc.analysis.rating import BuiltDesign

logger = logging.getLogger(__name__)

_SIZED_ANEW = (
    "%s makes it another plant, which is sized anew. A built plant takes only keys of [operation], "
    "[year] and [scenario], and the temperatures and flows of its source and sink as conditions."
)
_MOST_ROWS = 40
_MOST_WARNINGS = 8
_IN_A_TABLE = {
    "net_power_kW": "Net",
    "gain_kW": "Gain",
    "gross_power_kW": "Gross",
    "heat_input_kW": "Heat",
    "evaporation_pressure_bar": "Evaporation",
    "condensation_temperature_C": "Condensation",
    "source_outlet_temperature_C": "Source out",
}
_OPERATION_CHANGES = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Set a key anew, as "operation.control=nozzles". Of a run, only keys of [operation].',
    ),
]


def rate(
    study: Annotated[Path, typer.Argument(help="A run folder, or a study that fixes every value.")],
    design: Design = None,
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUE",
            help='As "sink.temperature=30 degC" or "source.flow=80 %". May be repeated. Lists, as '
            '"sink.temperature=[0 degC, 30 degC]", are rated in every combination. '
            'A retrofit, also beside --table: "condenser.area=130 %", "evaporator.fouling=0 m^2*K/W", '
            '"cycle.turbine_efficiency=0.85" or "fluid=R1233zd(E)".',
        ),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(
            help='Conditions in CSV or xlsx, under headings as "sink.temperature (degC)".'
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(help="All results: .csv, .xlsx or .json.")] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Net power against sink temperature: .png, .svg or .pdf.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON.")] = False,
    where: Where = None,
    assignments: _OPERATION_CHANGES = None,
    units: Units = "metric",
    trust: Trust = False,
) -> None:
    """Rate a built plant at other temperatures and flows of its source and sink."""
    from moorc.operation.conditions import MOST_CONDITIONS
    from moorc.report.display.pictures import format_of
    from moorc.spreadsheets.delimited import check_length
    from moorc.spreadsheets.writing import check_table_output, write_table

    if not (at or table or plot):
        raise InputError(
            'Give a condition, as --at "sink.temperature=30 degC"; or --table, or --plot.'
        )
    if out and not (at or table):
        raise InputError("--out needs conditions to write. Give them with --at or --table.")
    if table:
        check_length(table, MOST_CONDITIONS)
    kind = format_of(plot) if plot else ""
    built = open_built(study, design, where, assignments)
    if out:
        check_table_output(out, study, table, *built.files)
    if plot:
        check_output(plot)
    if at or table:
        rated, inputs = _rated(built, at or [], table)
        if out:
            write_table(out, [rated])
        _show(built, rated, inputs, as_json, out)
    if plot:
        _save_plot(built, plot, kind)


def open_built(
    path: Path, design: str | None, where: list[str] | None, assignments: list[str] | None
) -> "BuiltDesign":
    from moorc.analysis.rating import OF_RUNNING, built_design
    from moorc.study.year_files import from_here

    if path.is_dir():
        results, _ = open_for_a_design(path, where, design)
        return built_design(results, design, from_here(changes(assignments)))
    if where:
        raise InputError(f"{path}: is a study, and --where selects among the designs of a run.")
    study = load_study(path, assignments)
    if len(study.internal.cases) > 1:
        raise InputError(
            f"{path}: has several cases. Find its designs with moorc run, and name that folder."
        )
    built = built_design(study, design, {})
    if keys := [key for key in changes(assignments) if not key.lower().startswith(OF_RUNNING)]:
        logger.warning(_SIZED_ANEW, ", ".join(keys))
        return built._replace(state="sized anew")
    return built


def _rated(built: "BuiltDesign", at: list[str], table: Path | None) -> tuple[Any, Any]:
    """The results, and what tells their rows apart."""
    import numpy as np
    import pandas as pd

    from moorc.analysis.rating import conditions_and_changes
    from moorc.operation.conditions import MOST_CONDITIONS, combinations, read_condition_file

    for each in at:
        if "=" not in each:
            raise InputError(f'--at "{each}": write key=value, as "sink.temperature=30 degC".')
    inputs = combinations([read_assignment(each) for each in at], "--at")
    given, changes = conditions_and_changes(inputs, built.case.settings, "--at")
    if not table:
        return built.rated_table(given, changes), inputs
    if given.by_key:
        raise InputError("Give the conditions with --at or with --table, not with both.")
    given, carried = read_condition_file(table, built.case.settings)
    if given.count * len(changes) > MOST_CONDITIONS:
        raise InputError(
            f"--at and --table make over {MOST_CONDITIONS:,} conditions, which is the limit."
        )
    own, rows = np.divmod(np.arange(given.count * len(changes)), given.count)
    carried = carried.drop(columns=list(changes), errors="ignore")
    beside = [
        each.iloc[places].reset_index(drop=True)
        for each, places in ((carried, rows), (changes, own))
    ]
    rated = built.rated_table(given.at(rows), pd.concat(beside, axis=1))
    inputs = rated.loc[:, "design":"limit"].drop(columns=["design", "limit"])
    return rated, pd.concat([beside[0].iloc[:, :1], beside[1], inputs], axis=1)


def _show(built: "BuiltDesign", rated: Any, inputs: Any, as_json: bool, out: Path | None) -> None:
    import json

    from moorc.spreadsheets.writing import write_json

    if as_json and len(rated) == 1:
        print(
            json.dumps(
                json.loads(rated.to_json(orient="records", double_precision=15))[0], indent=2
            )
        )
    elif as_json:
        write_json(sys.stdout.buffer, [rated])
    elif len(rated) == 1:
        _print_point(built, rated.to_dict("records")[0])
    elif "gain_kW" not in rated or len(rated) <= _MOST_ROWS:
        _print_points(built, rated, inputs)
    if "gain_kW" in rated and not as_json:
        _print_gains(built, rated)
    _print_warnings(rated)
    if out:
        say(f"All results are in {out}.", file=sys.stderr)


def _print_gains(built: "BuiltDesign", rated: Any) -> None:
    """For each changed plant, the mean over its conditions."""
    from moorc.analysis.rating import retrofit_in

    keys = [name for name in rated if retrofit_in(name)]
    columns = ["net_power_as_it_is_kW", "net_power_kW", "gain_kW", "added_investment"]
    means = (
        rated.astype(dict.fromkeys(keys, str))
        .groupby(keys, sort=False, dropna=False)[columns]
        .mean()
    )
    say("\nNet power, as the mean of the conditions:\n")
    headings = ["As it is\nkW", "Changed\nkW", "Gain\nkW", f"Added area\n{built.row['currency']}"]
    print_table([*keys, *headings], means.head(_MOST_ROWS).reset_index().to_numpy(object).tolist())


def _limit_words(row: dict[str, Any]) -> str:
    if row["off_reason"]:
        return f"off: {row['off_reason']}"
    other = "" if row["other_limit"] == "none" else f", {row['other_limit']}"
    return f"{row['limit']}{other}".replace("_", " ")


def _print_point(built: "BuiltDesign", row: dict[str, Any]) -> None:
    from moorc.cli.shown import shown_row

    state = "changed" if "gain_kW" in row else built.state
    say(f"{built.words}, {state}. Limit: {_limit_words(row)}.\n")
    if row["off_reason"]:
        row = {name: value for name, value in row.items() if name.startswith(("net_", "heat_sold"))}
    designed = built.at_its_design().to_dict("records")[0]
    designed |= {name: built.row[name] for name in designed if name in built.row}
    numbers = [name for name, value in row.items() if isinstance(value, float) and name in designed]
    print_table(
        ["Result", "Rated", "Design"],
        [shown_row(name, row[name], designed[name]) for name in numbers],
    )


def _print_points(built: "BuiltDesign", rated: Any, inputs: Any) -> None:
    from moorc.report.display.labels import label_of

    shown = {name: words for name, words in _IN_A_TABLE.items() if name in rated}
    labels = {name: label_of(name) for name in shown}
    say(
        f"{built.words}, {built.state}. Its design gives {number(built.row['net_power_kW'])} kW net.\n"
    )
    rows = []
    for given, row in zip(
        inputs.head(_MOST_ROWS).to_numpy(object),
        rated.head(_MOST_ROWS).to_dict("records"),
        strict=True,
    ):
        figures = [
            None
            if row["off_reason"] and name not in ("net_power_kW", "gain_kW")
            else label.shown(row[name])
            for name, label in labels.items()
        ]
        rows.append(
            [
                _limit_words(row),
                *(each if isinstance(each, int | float) else str(each) for each in given),
                *figures,
            ]
        )
    headings = (f"{words}\n{labels[name].unit}" for name, words in shown.items())
    print_table(["Limit", *map(str, inputs), *headings], rows)
    if len(rated) > _MOST_ROWS:
        say(f"These are the first {_MOST_ROWS} of {len(rated):,} conditions. --out writes all.")


def _print_warnings(rated: Any) -> None:
    from moorc.cli.shown import say_warning, say_warnings
    from moorc.operation.results import MOST_WITH_WARNINGS
    from moorc.plant.warning_records import counted

    if "warnings" not in rated:
        words = f"Of more than {MOST_WITH_WARNINGS} conditions, only the extreme ones are checked for warnings."
        say(words, file=sys.stderr)
    elif len(rated) == 1:
        say_warnings(rated.iloc[0])
    else:
        serious = counted(rated["serious_warnings"].value_counts().to_dict())
        counts = counted(rated["warnings"].value_counts().to_dict())
        ranked = sorted(counts, key=lambda each: (each not in serious, -counts[each]))
        for each in ranked[:_MOST_WARNINGS]:
            share = f" ({serious[each] or counts[each]} of {len(rated)} conditions)"
            say_warning(each._replace(is_serious=each in serious), share)


def _save_plot(built: "BuiltDesign", path: Path, kind: str) -> None:
    import functools

    from moorc.report.display.pictures import picture
    from moorc.report.plots.operation import draw_operating_map

    write_output(path, picture(functools.partial(draw_operating_map, built), kind, dpi=200))
    say(f"The plot is in {path}.", file=sys.stderr)
