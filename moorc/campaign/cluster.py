"""Where cases run."""

import contextlib
import logging
import sys
import types
from collections.abc import Iterator

from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

_LOOPBACK = "127.0.0.1"


def default_workers() -> int:
    return int(CPU_COUNT)


@contextlib.contextmanager
def local_client(workers: int) -> Iterator[Client]:
    """A cluster of single-threaded processes that only this machine can reach."""
    with (
        _main_script_hidden(),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=_LOOPBACK,
            dashboard_address=f"{_LOOPBACK}:0",
            worker_dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=None,
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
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
