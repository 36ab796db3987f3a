"""Where cases run: a local cluster, a scheduler that is already there, or a batch queue."""

import contextlib
import logging
import multiprocessing.resource_tracker
import signal
import sys
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster

from moorc.campaign.messages import code_version
from moorc.campaign.tasks import VersionError
from moorc.errors import InputError, MoorcError, hint
from moorc.files import read_toml

logger = logging.getLogger(__name__)

_LOOPBACK = "127.0.0.1"
_QUEUES = {
    "slurm": "SLURM",
    "pbs": "PBS",
    "sge": "SGE",
    "lsf": "LSF",
    "moab": "Moab",
    "oar": "OAR",
    "htcondor": "HTCondor",
}


@contextlib.contextmanager
def local_client(workers: int) -> Iterator[Client]:
    """A cluster of single-threaded processes that only this machine can reach."""
    with contextlib.ExitStack() as stack:
        stack.enter_context(_main_script_hidden())
        with _interrupts_held():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                worker_dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
            client = stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
        yield client


@contextlib.contextmanager
def _main_script_hidden() -> Iterator[None]:
    """Keep new workers from running the user's script again, so that it needs no main guard."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = types.ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers started now inherit the block, so Ctrl-C reaches only the client, which closes them."""
    if sys.platform == "win32":
        yield
        return
    multiprocessing.resource_tracker.ensure_running()  # starting it would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def scheduler_client(address: str) -> Iterator[Client]:
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MoorcError(
            f"No Dask scheduler answers at {address} ({error}). Is it running?"
        ) from None
    with client:
        yield client


def read_queue(path: Path) -> tuple[str, int, dict[str, Any]]:
    """A cluster file's dask-jobqueue class, its number of jobs, and that class's options."""
    options = read_toml(path)
    kind, jobs = str(options.pop("type", "")).lower(), options.pop("jobs", 1)
    if kind not in _QUEUES:
        raise InputError(f'{path}: type = "{kind}" is no batch system. {hint(kind, _QUEUES)}')
    if type(jobs) is not int or jobs < 1:
        raise InputError(f"{path}: jobs must be a whole number from 1.")
    for key, example in (("cores", "8"), ("memory", '"8 GB"')):
        if key not in options:
            raise InputError(
                f"{path}: {key} is missing. Add what one job has, as {key} = {example}."
            )
    options.setdefault("processes", options["cores"])  # pymoo holds the interpreter's lock
    options["scheduler_options"] = {"dashboard_address": f"{_LOOPBACK}:0"} | options.get(
        "scheduler_options", {}
    )
    return f"{_QUEUES[kind]}Cluster", jobs, options


@contextlib.contextmanager
def queue_client(path: Path) -> Iterator[Client]:
    import dask_jobqueue

    name, jobs, options = read_queue(path)
    try:
        cluster = getattr(dask_jobqueue, name)(**options)
    except (TypeError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    with cluster, Client(cluster, set_as_default=False) as client:
        try:
            cluster.scale(jobs=jobs)
            cluster.sync(cluster._correct_state)  # so that a job which is refused is heard of
        except (OSError, RuntimeError) as error:
            raise MoorcError(f"{path}: the batch system took no job: {error}") from None
        cluster.adapt(minimum_jobs=jobs, maximum_jobs=jobs)  # replaces jobs that end
        yield client


def check_workers(client: Client) -> None:
    """Refuse workers with other code. Those that join later refuse the work themselves."""

    def installed() -> str:  # nested, so that it travels whole to a worker without moorc
        try:
            from moorc.campaign.messages import code_version
        except ImportError:
            return "missing or too old"
        return code_version()

    versions = client.run(installed, on_error="ignore")
    for address, version in versions.items():
        if version != code_version():
            raise VersionError(f"The worker at {address}", version, code_version())
    if not versions:
        logger.info("Waiting for workers to join %s.", client.scheduler_info()["address"])
