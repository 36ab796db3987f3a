"""`moorc run`."""

import contextlib
import functools
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from moorc.cli.options import Assignments, Trust, Units, load_study
from moorc.cli.printing import duration, print_table, quoted, say
from moorc.cli.stopping import interrupts_unwrapped
from moorc.errors import InputError, MoorcError

if TYPE_CHECKING:
    from moorc.campaign.campaign import Connect
    from moorc.study.study import Study


def run(
    study: Annotated[Path, typer.Argument(help="The study file.")],
    out: Annotated[Path | None, typer.Option(help="The run folder. Default: runs/STUDY")] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local processes. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    cluster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Run on the batch system that this describes."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only list the cases and estimate the time.")
    ] = False,
    assignments: Assignments = None,
    units: Units = "metric",
    trust: Trust = False,
) -> None:
    """Find the Pareto front of every case of a study. Run again, it resumes."""
    if sum(map(bool, (workers, scheduler, cluster))) > 1:
        raise InputError("Give only one of --workers, --scheduler and --cluster.")
    # A run folder's own study resumes that run.
    is_in_run = study.name == "study.toml" and (study.parent / "manifest.json").exists()
    folder = out or (study.parent if is_in_run else Path("runs") / study.stem)
    with _stoppable(folder):
        loaded, connect = load_study(study, assignments), _connection(scheduler, cluster)
        if dry_run:
            _print_plan(loaded, folder, workers)
            return

        from moorc import api
        from moorc.analysis.sites import rank_sites
        from moorc.cli.appraisal_tables import print_sites
        from moorc.cli.shown import shown_warning
        from moorc.cli.status import print_rough_cases, print_seed_spread
        from moorc.cli.summary import print_summary
        from moorc.study.schema.settings import PRACTICE, TEXTBOOK_NOTE
        from moorc.study.study import has_sites
        from moorc.units import priced_volume

        results, overview, _ = api.run_campaign(
            loaded, connect, folder, workers, progress=True, whole_front=False
        )
    if has_sites(loaded):
        print_sites(rank_sites(results), "npv")
    else:
        print_summary(
            results.designs, loaded.scenario, overview.warnings, shown_warning, priced_volume()
        )
    if any(case.settings.basis != PRACTICE for case in loaded.internal.cases):
        say(TEXTBOOK_NOTE)
    print_rough_cases(results.cases)
    print_seed_spread(results.cases)
    say(
        f"{overview.designs} designs are in {folder / 'front.csv'}, plotted in {api.picture_name(loaded)}."
    )
    if overview.candidates:
        say(f"{overview.candidates} more, which other prices would prefer, are in candidates.csv.")
    say(f"For a recommendation: moorc report {quoted(str(folder))}")
    if failed := (results.cases["status"] == "failed").sum():
        raise MoorcError(
            f"{failed} of {len(results.cases)} cases failed. The same command tries them again."
        )


@contextlib.contextmanager
def _stoppable(folder: Path) -> Iterator[None]:
    try:
        with interrupts_unwrapped():
            yield
    except KeyboardInterrupt:
        raise MoorcError(
            f"Stopped. Finished cases are kept in {folder}: run the same command to resume."
        ) from None


def _connection(scheduler: str | None, cluster: Path | None) -> "Connect | None":
    if not (scheduler or cluster):
        return None
    from moorc.campaign.cluster.connection import running_cluster
    from moorc.campaign.cluster.queues import queue_cluster, read_queue

    if cluster:
        read_queue(cluster)  # its faults are told before the run folder is touched
        return functools.partial(queue_cluster, cluster)
    return functools.partial(running_cluster, str(scheduler))


def _print_plan(study: "Study", folder: Path, workers: int | None) -> None:
    from moorc.api import ready_to_search
    from moorc.campaign.campaign import Campaign, default_workers
    from moorc.campaign.run_folder.folder import RunFolder
    from moorc.campaign.sweep_points import swept_values

    plan = Campaign(ready_to_search(study), RunFolder(folder)).plan()
    points = [swept_values(each.case) for each in plan]
    keys = list(dict.fromkeys(key for point in points for key in point))
    rows = [
        [
            case.name,
            case.fluid,
            *(str(point.get(key, "")) for key in keys),
            duration(seconds) if seconds else "rough" if is_rough else "done",
        ]
        for (case, seconds, is_rough), point in zip(plan, points, strict=True)
    ]
    print_table(["Case", "Fluid", *keys, "Time"], rows, text_columns=2)
    waiting = [each.seconds for each in plan if each.seconds]
    if not waiting:
        say(f"0 of {len(plan)} cases to run.")
        return
    cores = max(min(workers or default_workers(), len(waiting)), 1)
    say(
        f"{len(waiting)} of {len(plan)} cases to run: roughly {duration(sum(waiting))} on one core, "
        f"{duration(sum(waiting) / cores)} on {cores}, besides compiling and building tables once."
    )
