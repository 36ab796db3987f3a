"""`moorc run`."""

from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import Assignments, load_study


def run(
    study: Annotated[Path, typer.Argument(help="The study file.")],
    out: Annotated[Path | None, typer.Option(help="The run folder. Default: runs/STUDY")] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local processes. Default: one for each core.")
    ] = None,
    assignments: Assignments = None,
) -> None:
    """Find the Pareto front of every case of a study."""
    loaded = load_study(study, assignments)

    from moorc import api
    from moorc.appraisal.appraise import appraise
    from moorc.cli.summary import print_summary

    folder = out or Path("runs") / study.stem
    results = api.run(loaded, out=folder, workers=workers)
    print_summary(appraise(results.front, loaded.scenario), loaded.scenario)
    print(f"{len(results.front)} designs are in {folder / 'front.csv'}, plotted in pareto.png.")
