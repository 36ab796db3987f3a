"""`moorc plot`."""

import inspect
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from moorc.cli.options import (
    Assignments,
    Design,
    ScenarioFile,
    Trust,
    Units,
    Where,
    load_study,
    open_for_a_design,
    open_part,
    scenarios_of,
)
from moorc.cli.printing import say
from moorc.errors import InputError
from moorc.files.hints import hint
from moorc.files.outputs import write_output

logger = logging.getLogger(__name__)

_OVER_KEYS = ("best-fluid", "sweep", "regions")
_OF_A_RUN = (
    "fronts",
    "variables",
    "parallel",
    "breakdown",
    "hypervolume",
    "attainment",
    *_OVER_KEYS,
    "npv",
    "supply-curve",
)
_OF_A_DESIGN = (
    "flowsheet",
    "temperature-entropy",
    "temperature-heat",
    "heat-path",
    "composite-curves",
    "grand-composite",
    "coefficients",
    "costs",
    "prices",
    "exergy",
    "cash-flow",
    "tornado",
)
_ON_REQUEST = (
    "operating-map",
    "year",
    "duration",
    "months",
)  # which first compile the kernels of rating
_SHORT = {
    "ts": "temperature-entropy",
    "tq": "temperature-heat",
    "pareto": "fronts",
    "flowsheet": "flowsheet",  # however it is hyphenated
    "pfd": "flowsheet",
}


def plot(
    run: Annotated[Path, typer.Argument(help="A run folder, or a study that fixes every value.")],
    plots: Annotated[
        list[str] | None,
        typer.Argument(
            help=f"Default: all that apply, of {', '.join((*_OF_A_RUN, *_OF_A_DESIGN))}. "
            f"Only if it is named: {', '.join(_ON_REQUEST)}."
        ),
    ] = None,
    design: Design = None,
    out: Annotated[
        Path | None,
        typer.Option(help="A folder; or for one plot a .png, .svg or .pdf. Default: RUN/plots"),
    ] = None,
    kind: Annotated[str, typer.Option("--format", help="png, svg or pdf.")] = "png",
    by: Annotated[str | None, typer.Option(help="Colour the fronts by fluid or by layout.")] = None,
    x: Annotated[
        str | None,
        typer.Option(
            help="A result; for best-fluid and sweep, a swept key; for regions, one of the scenario."
        ),
    ] = None,
    y: Annotated[str | None, typer.Option(help="Likewise.")] = None,
    result: Annotated[
        str | None, typer.Option(help="For best-fluid and sweep. Default: npv")
    ] = None,
    best_by: Annotated[
        str | None, typer.Option(help="For sweep: the result by which a design is best.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option("--column", help="A result for variables or parallel. May be repeated."),
    ] = None,
    all_fronts: Annotated[
        bool, typer.Option("--all-fronts", help="Draw every front, and not only the contenders.")
    ] = False,
    width: Annotated[
        str | None, typer.Option(help="That of a journal's column, as 90mm. Default: for a screen.")
    ] = None,
    no_title: Annotated[
        bool, typer.Option("--no-title", help="Leave the title to a caption.")
    ] = False,
    others: Annotated[
        list[Path] | None,
        typer.Option(
            "--with", metavar="RUN", help="A further run, to plot with it. May be repeated."
        ),
    ] = None,
    exchanger: Annotated[str | None, typer.Option(help="Default: each in turn.")] = None,
    where: Where = None,
    scenarios: ScenarioFile = None,
    assignments: Assignments = None,
    units: Units = "metric",
    trust: Trust = False,
) -> None:
    """Save plots of a run's fronts, and of one of its designs."""
    import matplotlib

    from moorc import plots as functions
    from moorc.analysis.designs import at_its_site, row_of
    from moorc.files.run_folder import PLOTS
    from moorc.report.display.pictures import FORMATS, format_of, picture_of
    from moorc.report.display.style import NothingToPlotError
    from moorc.study.study import has_sites

    matplotlib.use("agg")
    options: dict[str, Any] = {"by": by, "x": x, "y": y, "result": result, "exchanger": exchanger}
    options |= {"best_by": best_by, "names": columns or None, "all_fronts": all_fronts}
    source: Any
    if run.is_dir() and not (others or best_by):
        source, chosen = open_for_a_design(run, where, design, scenarios, assignments)
    else:
        source = (
            open_part([run, *(others or ())], where)
            if run.is_dir()
            else load_study(run, assignments)
        )
        chosen = scenarios_of(source, scenarios, assignments if run.is_dir() else None)
    if run.is_dir() and design:
        source = at_its_site(source, design, chosen)
    if run.is_dir() and source.internal.left_out:
        logger.info(
            "Of this large run, each front's best designs and a sample of the others are drawn."
        )
    options |= {"scenario": chosen[0], "scenarios": chosen}
    is_of_sites = run.is_dir() and has_sites(source.study)
    names = list(_names(plots or (["supply-curve"] if is_of_sites else None), is_run=run.is_dir()))
    needs_a_row = run.is_dir() and (design or set(names) - set(_OF_A_RUN))
    options["design"] = row_of(source, design, chosen)["design"] if needs_a_row else design
    is_file = bool(out and out.suffix[1:].isalpha() and not out.is_dir())
    if is_file and len(names) > 1:
        raise InputError(f"{out}: is a file, for one plot. Name the plot, or give a folder.")
    kind = format_of(out) if out and is_file else kind.lower()
    if kind not in FORMATS:
        raise InputError(f"--format {kind} is unknown. {hint(kind, FORMATS)}")
    folder = out or (run if run.is_dir() else Path()) / PLOTS

    for name in names:
        function = getattr(functions, name.replace("-", "_"))
        takes = inspect.signature(function).parameters
        given = {key: value for key, value in options.items() if key in takes and value is not None}
        if name in _OVER_KEYS and not plots:
            # Its axes are keys, and the other plots' are results.
            given = {key: value for key, value in given.items() if key not in ("x", "y")}
        try:
            for suffix, more in _variants(name, source, given, wants_all=not is_file):
                path = folder if is_file else folder / f"{name}{suffix}.{kind}"
                # A flow sheet has the size that its symbols need.
                with functions.journal(None if name == "flowsheet" else width, title=not no_title):
                    write_output(path, picture_of(function(source, **given | more), kind))
                say(str(path))
        except NothingToPlotError:
            if plots:
                raise


def _names(given: list[str] | None, is_run: bool) -> Iterator[str]:
    known = (*_OF_A_RUN, *_OF_A_DESIGN, *_ON_REQUEST)
    for name in given or ((*_OF_A_RUN, *_OF_A_DESIGN) if is_run else _OF_A_DESIGN):
        name = name.lower().replace("_", "-")
        name = _SHORT.get(name.replace("-", ""), name)
        if name not in known:
            raise InputError(f'There is no plot "{name}". {hint(name, known)}')
        if name in _OF_A_RUN and not is_run:
            raise InputError(f"The plot {name} needs a run folder. Make one with moorc run.")
        yield name


def _variants(
    name: str, source: Any, given: dict[str, Any], wants_all: bool
) -> list[tuple[str, dict[str, Any]]]:
    """The endings of a plot's files, each with its further options."""
    from moorc.report.selection.plotted_design import PlottedDesign

    if name in ("temperature-heat", "coefficients") and wants_all:
        plotted = PlottedDesign(source, given.get("design"))
        # Temperatures are shown for both pressure levels, and for all sources, at once.
        find = plotted.service if name == "temperature-heat" else plotted.unit
        names = [given["exchanger"]] if "exchanger" in given else plotted.profiles.units
        chosen = dict.fromkeys(map(find, names))
        return [(f"-{each.replace('_', '-')}", {"exchanger": each}) for each in chosen]
    if (
        name == "fronts"
        and wants_all
        and "by" not in given
        and source.front["layout"].nunique() > 1
    ):
        return [("", {}), ("-by-layout", {"by": "layout"})]
    return [("", {})]
