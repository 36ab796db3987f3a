"""`moorc appraise`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import Assignments, changes
from moorc.errors import InputError

logger = logging.getLogger(__name__)


def appraise(
    designs: Annotated[Path, typer.Argument(help="A run folder, or a table of designs.")],
    scenarios: Annotated[
        Path | None, typer.Option(help="A scenario file. Default: the study's scenario.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="A CSV file for every design's figures.")] = None,
    assignments: Assignments = None,
) -> None:
    """Find the NPV, IRR, payback and LCOE of every design."""
    from moorc.appraisal import appraise as economics
    from moorc.appraisal.scenario import read_scenario
    from moorc.appraisal.tables import read_table, write_csv
    from moorc.cli.summary import print_summary
    from moorc.files import read_toml

    path = designs / "front.csv" if designs.is_dir() else designs
    table = read_table(path)
    study = read_toml(designs / "study.toml") if designs.is_dir() else {}
    given = (read_toml(scenarios) if scenarios else study).get("scenario", {})
    given = given[0] if isinstance(given, list) and len(given) == 1 else given
    if not isinstance(given, dict):
        raise InputError(f"{scenarios}: must hold one [[scenario]].")
    changed = {key.removeprefix("scenario."): value for key, value in changes(assignments).items()}
    scenario = read_scenario(given | changed, str(scenarios or designs))
    if "thermal_efficiency" in study.get("optimise", {}).get("objectives", []):
        logger.warning("A front of thermal efficiency need not hold the design of highest NPV.")
    try:
        appraised = economics.appraise(table, scenario)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    print_summary(appraised, scenario)
    if out:
        write_csv(out, appraised)
