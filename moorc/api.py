"""`run` and `evaluate`, which join the packages below."""

import contextlib
import dataclasses
import functools
import logging
import os
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from moorc.analysis.designs import case_of, fixed_design, row_of
from moorc.campaign.campaign import Campaign, Connect, Finished
from moorc.campaign.cluster.worker_watch import MOST_WORKERS, Cluster
from moorc.campaign.results import Results, without_front
from moorc.campaign.run_folder.folder import RunFolder
from moorc.errors import InfeasibleError, InputError, MoorcError
from moorc.files.faults import Fault, refusal
from moorc.files.outputs import write_output
from moorc.files.run_folder import PLOT, SUPPLY_CURVE
from moorc.operation.models import model_of
from moorc.optimise.quotes import with_scaled_quotes
from moorc.plant.warnings import untrusted_fluids
from moorc.process.datasheet import datasheet
from moorc.study.study import Study, has_sites

if TYPE_CHECKING:
    from distributed import Client

logger = logging.getLogger(__name__)

_MOST_REASONS = 20
_MOST_CASES_TO_SEND, _SECONDS_FOR_THE_PLOT = 1000, 30


def run(
    study: Study,
    client: "Client | None" = None,
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> Results:
    """Find the Pareto front of every case of a study.

    It raises `InfeasibleError` if no case has a design.

    Args:
        study: The study.
        client: A Dask client, on whose cluster the cases run. By default they run on this machine.
        out: A run folder, which keeps the results as they come. A second call resumes from it.
        workers: The number of local processes. By default there is one for each core.
        progress: Whether a progress bar is shown.

    Returns:
        Every design of every case.

    Example:
        >>> study = moorc.load("study.toml", {"fluids": ["Isobutane"]})
        >>> list(moorc.run(study, progress=False).cases["status"])
        ['done', 'done']
    """
    connect = (lambda: contextlib.nullcontext(Cluster(client))) if client else None
    return run_campaign(study, connect, out, workers, progress, whole_front=True).results


def run_campaign(
    study: Study,
    connect: Connect | None,
    out: str | os.PathLike[str] | None,
    workers: int | None,
    progress: bool,
    whole_front: bool,
) -> Finished:
    if workers is not None and not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"Give from 1 to {MOST_WORKERS:,} workers, and best one for each core.")
    for place in study.internal.unused_overrides:
        logger.warning("%s: %s holds for no case. Check its when.", study.internal.origin, place)
    study = ready_to_search(study)
    folder = None if out is None else RunFolder(out)
    with (
        folder.claimed() if folder else contextlib.nullcontext(),
        Campaign(study, folder).run(connect, workers, progress, whole_front) as finished,
    ):
        if folder and finished.overview.designs:
            write_output(folder.path / picture_name(study), _picture(finished))
    _report_unfinished(finished.results)
    return finished._replace(cluster=None)


def ready_to_search(study: Study) -> Study:
    """Return the study with its quotes scaled. Refuse a study in which no design could be trusted."""
    if faults := list(untrusted_fluids(study.internal.cases)):
        raise refusal(study.internal.origin, faults)
    for key in (
        key
        for point in study.internal.points
        for key in (*point.size_keys, *["as_found"] * bool(point.as_found))
    ):
        message = (
            "is of a plant that exists, which is not searched. Use evaluate, rate, year or fit."
        )
        raise refusal(study.internal.origin, [Fault(key, message)])
    for plugin in {each for point in study.internal.points for each in point.plugins or ()}:
        for model in plugin.models:
            plugin.function(model)  # which checks that it is trusted, before any worker is sent it
    return with_scaled_quotes(study)


def picture_name(study: Study) -> str:
    return SUPPLY_CURVE if has_sites(study) else PLOT


def _picture(finished: Finished) -> bytes:
    """A worker draws it if one can. It takes as long as the client needs for a hundred cases."""
    plotted = dataclasses.replace(finished.results, **finished.overview.tables())
    if finished.cluster and len(plotted.cases) <= _MOST_CASES_TO_SEND:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = finished.cluster.client.submit(_draw, plotted, pure=False)
            return bytes(future.result(timeout=_SECONDS_FOR_THE_PLOT))
        except Exception:  # whatever has become of the cluster, the results are here
            logger.debug("No worker drew the plot.", exc_info=True)
    return _draw(plotted)


def _draw(results: Results) -> bytes:
    from moorc.report.display.pictures import picture
    from moorc.report.plots.fronts import fronts
    from moorc.report.plots.supply import supply_curve

    # What a plot would warn of, the summary says; and a worker has no terminal to say it on.
    with _silenced():
        return picture(
            functools.partial(supply_curve if has_sites(results.study) else fronts, results)
        )


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    own = logging.getLogger("moorc")
    level = own.level
    own.setLevel(logging.ERROR)
    try:
        yield
    finally:
        own.setLevel(level)


def _report_unfinished(results: Results) -> None:
    """Failures come first, and are never called infeasible."""
    unfinished = without_front(results).sort_values("status", kind="stable")
    failures = (unfinished["status"] == "failed").sum()
    lines = [
        f"{row['case']}{', which failed' if row['status'] == 'failed' else ''}: {row['reason']}"
        for row in unfinished.to_dict("records")
    ]
    if len(lines) > _MOST_REASONS:
        lines[_MOST_REASONS:] = [f"{len(lines) - _MOST_REASONS} more cases: see manifest.json"]
    if results.front.empty and failures:
        heading = (
            f"{failures} of {len(results.cases)} cases failed. The same command tries them again"
        )
        raise MoorcError("\n  ".join([f"{results.study.internal.origin}: {heading}.", *lines]))
    if results.front.empty:
        raise InfeasibleError(
            "\n  ".join([f"{results.study.internal.origin}: no feasible design", *lines])
        )
    for line in lines:
        logger.warning("No front for %s", line)


def evaluate(
    study: Study | Results, *, fluid: str | None = None, design: str | None = None
) -> dict[str, Any]:
    """Size and price one design, and return its data sheet.

    Args:
        study: The results of a run, or a study that fixes every value.
        fluid: The fluid, if a study has several. It need not be one of them.
        design: The name of a run's design.

    Returns:
        The results by name, each in the unit that ends its name, as `moorc evaluate --json` prints them.

    Example:
        >>> results = moorc.open_run("run")
        >>> moorc.evaluate(results, design=results.front["design"][0])["feasible"]
        True
    """
    if isinstance(study, Study):
        return fixed_design(study, design, fluid)
    if not design:
        place = study.folder or "The run"
        raise InputError(f"{place}: needs a design to be named. Choose one from front.csv.")
    row = row_of(study, design)
    return datasheet(model_of(case_of(study, row)), row)
