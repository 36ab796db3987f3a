"""`moorc status`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from moorc.cli.printing import duration, print_table, say

_MOST_REASONS = 30
_SETTLED_SHARE = 90  # per cent


def status(run: Annotated[Path, typer.Argument(help="A run folder.")]) -> None:
    """Show how far a run has got, and why cases have no front."""
    from moorc.campaign.run_folder.manifest import read_manifest
    from moorc.files.run_folder import FRONT, MANIFEST, is_in_use, study_as_run, was_changed

    manifest = read_manifest(run / MANIFEST)
    if manifest.has_front(run):
        if was_changed(run, FRONT):
            from moorc.appraisal.designs import read_front

            read_front(run)  # which says what has become of it
        title, cases = study_as_run(run).get("name", ""), manifest.case_table()
    else:  # only this needs the model, which is slow to import
        from moorc.campaign.run_folder.folder import RunFolder
        from moorc.campaign.run_folder.reading import cases_so_far

        title, cases = cases_so_far(RunFolder(run))
    is_finished = manifest.finished
    state = "finished" if is_finished else "stopped; the same command resumes it"
    say(f"{title}: {'running' if is_in_use(run) else state}\n")
    statuses = cases["status"].mask(_is_rough(cases), "done, but rough")
    print_table(
        ["Status", "Cases"],
        [[name, int(count)] for name, count in statuses.value_counts().items()],
    )
    say(f"{cases['designs'].sum()} designs, from {duration(cases['seconds'].sum())} of computing.")
    if is_finished:  # else the race is still on
        print_rough_cases(cases)
    print_seed_spread(cases)
    troubled = cases[cases["reason"] != ""]
    for case in troubled.head(_MOST_REASONS).itertuples():
        say(f"{case.case} ({case.status}): {case.reason}")
    if len(troubled) > _MOST_REASONS:
        say(f"and {len(troubled) - _MOST_REASONS} more.")


def print_rough_cases(cases: Any) -> None:
    if rough := _is_rough(cases).sum():
        from moorc.appraisal.designs import TO_FINISH, rough_share_words

        say(f"{rough_share_words(rough, (cases['status'] == 'done').sum())} {TO_FINISH}")


def _is_rough(cases: Any) -> Any:
    return (cases["status"] == "done") & ~cases["converged"]


def print_seed_spread(cases: Any) -> None:
    shares = 100 * cases.set_index("case")["hypervolume"].dropna()
    if len(shares):
        say(
            f"Seeds are merged. One seed has {shares.min():.2f} % ({shares.idxmin()}) to "
            f"{shares.max():.2f} % of the merged hypervolume; the median has {shares.median():.2f} %."
        )
    if (shares < _SETTLED_SHARE).any():
        say(
            f"Seeds under {_SETTLED_SHARE} % have not found the front, though their searches ran to the end. "
            "Give more generations or seeds."
        )
