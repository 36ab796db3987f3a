"""`run` and `evaluate`, which join the packages below."""

import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moorc.campaign import folder as run_folder
from moorc.campaign.results import Results, gather
from moorc.campaign.running import announce_waits, run_cases
from moorc.errors import InfeasibleError, InputError, MoorcError, did_you_mean
from moorc.files import write_atomically
from moorc.optimise.datasheet import datasheet, fixed_datasheet
from moorc.study.study import Study, cases, one_case, origin

if TYPE_CHECKING:
    from distributed import Client

logger = logging.getLogger(__name__)


def run(
    study: Study,
    client: "Client | None" = None,
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> Results:
    """Find the Pareto front of every case of a study.

    Cases run on `client`, or else on a local cluster of `workers` processes. With `out`, the
    results are also written to that folder. Raises `InfeasibleError` if no case has a design.
    """
    folder = None if out is None else Path(out)
    if folder and (earlier := run_folder.prepare(folder, study)):
        logger.warning("%s held another study's results. They are now in %s.", folder, earlier)
    ended = {case.name: each for case, each in run_cases(cases(study), client, workers, progress)}
    results = gather(study, [(case, ended[case.name]) for case in cases(study)], folder)
    if folder:
        run_folder.write(folder, results)
        _plot(folder, results)
    _report_unfinished(results)
    return results


def _plot(folder: Path, results: Results) -> None:
    from moorc.report.pareto import pareto_png

    if results.front.empty:
        (folder / "pareto.png").unlink(missing_ok=True)
    else:
        write_atomically(folder / "pareto.png", pareto_png(results))


def _report_unfinished(results: Results) -> None:
    unfinished = results.cases[results.cases["status"] != "done"]
    lines = [f"{row['case']}: {row['reason']}" for row in unfinished.to_dict("records")]
    if results.front.empty:
        kind = InfeasibleError if "infeasible" in set(unfinished["status"]) else MoorcError
        raise kind("\n  ".join([f"{origin(results.study)}: no feasible design", *lines]))
    for line in lines:
        logger.warning("No front for %s", line)


def evaluate(
    study: Study | Results, *, fluid: str | None = None, design: str | None = None
) -> dict[str, Any]:
    """The data sheet of one design: of a study that fixes every value, or a row of a front."""
    if isinstance(study, Study):
        if design is not None:
            raise InputError(f"{origin(study)}: is a study, and only a run has designs to choose.")
        case = one_case(study, fluid)
        announce_waits([case])
        return fixed_datasheet(case, origin(study))
    rows = study.front[study.front["design"] == design].to_dict("records")
    if not rows:
        mend = did_you_mean(design or "", study.front["design"]) or "Choose one from front.csv."
        wanted = f'has no design "{design}"' if design else "needs a design to be named"
        raise InputError(f"{study.folder or 'The run'}: {wanted}. {mend}")
    case = next(case for case in cases(study.study) if case.name == rows[0]["case"])
    announce_waits([case])
    return datasheet(case, {str(name): value for name, value in rows[0].items()})
