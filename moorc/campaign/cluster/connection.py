"""Where cases run: a local cluster, or a scheduler that is already there."""

import contextlib
import logging
import multiprocessing.resource_tracker
import os
import signal
import sys
import types
from collections.abc import Iterator

import dask.config
from distributed import Client, LocalCluster, fire_and_forget
from distributed.utils import silence_logging_cmgr

from moorc.campaign.cluster.tasks import VersionError, on_any_worker
from moorc.campaign.cluster.worker_watch import Cluster
from moorc.campaign.versions import code_version
from moorc.errors import MoorcError
from moorc.kernels.compiler import import_path

LOOPBACK = "127.0.0.1"
_SAFE_PATH = "PYTHONSAFEPATH"
NO_DASHBOARD = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}


@contextlib.contextmanager
def local_client(workers: int) -> Iterator[Client]:
    """Single-threaded processes on loopback, which admit only the holder of a new certificate."""
    with contextlib.ExitStack() as stack:
        stack.enter_context(_main_script_hidden())
        stack.enter_context(_working_folder_hidden())
        with _interrupts_held(), light_monitoring(), no_web_pages(), _memory_kept():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=LOOPBACK,
                security=True,
                worker_dashboard_address=f"{LOOPBACK}:0",
                scheduler_kwargs=NO_DASHBOARD,
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
            client = stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
        yield client


def _memory_kept() -> dask.config.set:
    """Dask has its workers give freed memory back at once. Asking for it anew takes a tenth of a search."""
    key = "distributed.nanny.pre-spawn-environ"
    kept = {"MALLOC_TRIM_THRESHOLD_": 64 * 2**20, "MALLOC_MMAP_THRESHOLD_": 8 * 2**20}
    return dask.config.set({key: dask.config.get(key) | kept})


def light_monitoring() -> dask.config.set:
    """Turn Dask's monitoring down. With a scheduler in this process, it would cost more time than the cases."""
    return dask.config.set(
        {
            "distributed.worker.profile.enabled": False,
            "distributed.admin.tick.interval": "2s",
            "distributed.scheduler.work-stealing-interval": "3s",
            "distributed.client.scheduler-info-interval": "30s",
            "distributed.scheduler.active-memory-manager.start": False,
            "distributed.admin.system-monitor.interval": "10s",
            "distributed.admin.system-monitor.gil.enabled": False,
        }
    )


def no_web_pages() -> dask.config.set:
    """Dask shows its tasks and logs to anyone on the machine, without asking for the certificate."""
    return dask.config.set(
        {f"distributed.{part}.http.routes": [] for part in ("scheduler", "worker")}
    )


@contextlib.contextmanager
def _working_folder_hidden() -> Iterator[None]:
    """Keep new workers from importing a file that lies there, as signal.py, in place of a library."""
    path = sys.path
    sys.path = import_path()
    was_safe = os.environ.get(_SAFE_PATH)
    os.environ[_SAFE_PATH] = "1"
    try:
        yield
    finally:
        sys.path = path
        if not was_safe:
            os.environ.pop(_SAFE_PATH, None)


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
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    multiprocessing.resource_tracker.ensure_running()  # starting it would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def dask_silenced() -> Iterator[None]:
    """Silence Dask, which logs tracebacks of what moorc then reports in a line."""
    with silence_logging_cmgr(logging.CRITICAL):
        yield


@contextlib.contextmanager
def running_cluster(address: str) -> Iterator[Cluster]:
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except TypeError:  # Dask's, for an address of TLS without a certificate
        mend = "Name its files under distributed.comm.tls in Dask's configuration."
        raise MoorcError(f"The scheduler at {address} needs a certificate. {mend}") from None
    except (OSError, ValueError) as error:
        raise MoorcError(
            f"No Dask scheduler answers at {address} ({error}). Is it running?"
        ) from None
    with dask_silenced(), client:
        yield Cluster(client)


def prepare_workers(client: Client) -> None:
    for address in client.nthreads():
        fire_and_forget(client.submit(on_any_worker("get_ready"), workers=[address], pure=False))


def check_workers(client: Client) -> None:
    """Refuse workers with other code. Those that join later refuse the work themselves."""
    versions = client.run(on_any_worker("code_version"), on_error="ignore")
    for address, version in versions.items():
        if version != code_version():
            raise VersionError(f"The worker at {address}", version or "", code_version())
