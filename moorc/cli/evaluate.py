"""`moorc evaluate`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.cli.options import Assignments, Trust, Units, Where, load_study, open_for_a_design
from moorc.cli.printing import print_table, say
from moorc.errors import InfeasibleError, InputError

if TYPE_CHECKING:
    from moorc.process.process import Process

_LOSS = "_exergy_loss_kW"
_NAMES = ("_type", "_kind", "_material", "expander")


def evaluate(
    study: Annotated[Path, typer.Argument(help="A study that fixes every value, or a run folder.")],
    design: Annotated[
        str | None, typer.Option(help="A design from front.csv; or a fluid or case, for its best.")
    ] = None,
    fluid: Annotated[str | None, typer.Option(help="The fluid, if the study has several.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON.")] = False,
    where: Where = None,
    assignments: Assignments = None,
    units: Units = "metric",
    trust: Trust = False,
) -> None:
    """Show one design: its states, exchangers, costs and warnings."""
    from moorc import api
    from moorc.analysis.designs import case_of, row_of
    from moorc.plant.model import blocked_by
    from moorc.process.process import Process
    from moorc.process.sized_plant import SizedPlant
    from moorc.study.study import one_case

    source: Any
    is_run = study.is_dir()
    if where and not is_run:
        raise InputError(f"{study}: is a study, and --where selects among the designs of a run.")
    if not is_run:
        source = load_study(study, assignments)
        sheet = api.evaluate(source, fluid=fluid, design=design)
    elif assignments or fluid:
        raise InputError(
            f"{study}: a run's designs are as they were found; drop --set and --fluid."
        )
    else:
        source, _ = open_for_a_design(study, where, design)
        sheet = api.evaluate(source, design=row_of(source, design)["design"] if where else design)
    if as_json:
        print(json.dumps(sheet, indent=2, allow_nan=False))
    elif "states" in sheet:
        row = row_of(source, sheet["design"]) if is_run else sheet
        case = case_of(source, row) if is_run else one_case(source, fluid)
        _print_sheet(sheet, Process(SizedPlant(case, row), sheet["fluid"]))
    if not sheet["feasible"] and not (
        is_run and "states" in sheet
    ):  # whose warning names the limit
        raise InfeasibleError(f"{study}: the design is {blocked_by(sheet['violations'])}.")


def _print_states(process: "Process") -> None:
    from moorc.report.display import stream_table
    from moorc.units import DENSITY, ENTROPY

    quantities = stream_table.COLUMNS | {"Entropy": ENTROPY, "Density": DENSITY}
    rows = [
        [
            str(stream.number),
            stream.name,
            *stream_table.texts_of(stream),
            ENTROPY.shown(stream.point.entropy),
            DENSITY.shown(stream.point.density),
            stream.point.vapour_fraction,
        ]
        for stream in process.streams
    ]
    headings = (f"{words}\n{each.printed}" for words, each in quantities.items())
    print_table(["No.", "State", *headings, "Quality"], rows, text_columns=2)


def _print_sheet(sheet: dict[str, Any], process: "Process") -> None:
    from moorc.appraisal.figures import MERIT_COLUMNS
    from moorc.cli.shown import say_warnings, shown_row

    say(", ".join(filter(None, (sheet["design"], sheet["fluid"], sheet["layout"]))), end="\n\n")
    if not sheet.get("converged", True):
        say("It is from a rough front, whose search stopped early.", end="\n\n")
    numbers = {
        name: value
        for name, value in sheet.items()
        if type(value) in (int, float) and name not in MERIT_COLUMNS
    }
    costs = {name: value for name, value in numbers.items() if name.endswith("_cost")}
    losses = {name: value for name, value in numbers.items() if name.endswith(_LOSS)}
    words = [(name, value) for name, value in sheet.items() if name.endswith(_NAMES) and value]
    print_table(["Hardware", ""], words, text_columns=2)
    results = (shown_row(*item) for item in numbers.items() if item[0] not in costs | losses)
    print_table(["Result", "Value"], results)
    _print_states(process)
    exchangers = sheet["exchangers"]
    names = dict.fromkeys(name for exchanger in exchangers.values() for name in exchanger)
    print_table(
        ["Exchanger", *exchangers],
        [shown_row(name, *(each.get(name) for each in exchangers.values())) for name in names],
    )
    print_table(
        ["Component", sheet["currency"], "Share"],
        [
            [name.removesuffix("_cost"), round(cost), f"{100 * cost / sheet['investment']:.1f} %"]
            for name, cost in costs.items()
        ],
    )
    exergy = {"net power": sheet["net_power_kW"]} | {
        name: loss for name, loss in losses.items() if loss
    }
    print_table(
        ["Exergy", "kW", "Share"],
        [
            [name.removesuffix(_LOSS), value, f"{100 * value / sheet['source_exergy_kW']:.1f} %"]
            for name, value in exergy.items()
        ],
    )
    say_warnings(sheet)
