"""`moorc verify`."""

from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.options import Trust
from moorc.cli.printing import print_table
from moorc.errors import MoorcError
from moorc.files.run_folder import CANDIDATES, FRONT, RESTORING, was_changed

_AS_WRITTEN = (
    "Its tables are as the run wrote them, so moorc is off by this much for these designs. "
    "If an earlier release made the run, run its study again."
)


def verify(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    sample: Annotated[
        int | None, typer.Option(min=1, help="Designs to check in each case. Default: all.")
    ] = None,
    trust: Trust = False,
) -> None:
    """Recompute the states, powers and pinches of a run's designs with CoolProp directly."""
    from moorc.analysis import verification
    from moorc.campaign.run_folder.reading import open_run

    checks = verification.verify(open_run(run), sample, shown=True)
    print_table(
        ["Quantity", "Worst design", "Deviation", "Tolerance", ""],
        [
            [
                check.quantity,
                check.design,
                f"{check.deviation:.1e} {check.unit}",
                f"{check.tolerance:g} {check.unit}",
                "ok" if check.passed else "FAILED",
            ]
            for check in checks.itertuples()
        ],
        text_columns=2,
    )
    if not checks["passed"].all():
        failed = ", ".join(checks["quantity"][~checks["passed"]])
        edited = [name for name in (FRONT, CANDIDATES) if was_changed(run, name)]
        cause = (
            f"{edited[0]} has been changed since the run. {RESTORING}" if edited else _AS_WRITTEN
        )
        raise MoorcError(f"{run}: out of tolerance in {failed}. {cause}")
