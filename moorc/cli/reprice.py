"""`moorc reprice`."""

from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import Trust, changes
from moorc.cli.printing import quoted, say


def reprice(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    out: Annotated[Path, typer.Option(help="The new run folder.")],
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="A key of [cost], as cost.model=turton. May be repeated.",
        ),
    ] = None,
    trust: Trust = False,
) -> None:
    """Price a run's designs again under other costs, without a new search."""
    from moorc.analysis import repricing
    from moorc.analysis.sites import rank_sites
    from moorc.campaign.run_folder.reading import open_run
    from moorc.cli.appraisal_tables import print_sites
    from moorc.cli.summary import print_summary
    from moorc.study.study import has_sites

    results = repricing.reprice(open_run(run), changes(assignments), out=out)
    if has_sites(results.study):
        print_sites(rank_sites(results), "npv")
    else:
        print_summary(results.designs, results.study.scenario)
    say(f"{len(results.designs):,} designs are in {out}.")
    say(f"For both side by side: moorc compare {quoted(str(run))} {quoted(str(out))}")
