"""Locks between processes, also where the file system has none, as on many clusters' homes."""

import contextlib
import json
import os
import socket
import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import filelock

# NFS gives errno 37 and Lustre 38; some give 524, which has no name.
_NO_LOCKS = (OSError, NotImplementedError)
_RENEWAL_SECONDS = 20
LEASE_SECONDS = 180  # long enough for the clocks of two nodes to differ


class InUseError(Exception):
    """Another process holds the lock."""


@contextlib.contextmanager
def first_lock_that_works(paths: Iterable[Path]) -> Iterator[None]:
    """Wait for it. If none works, go on without."""
    with contextlib.ExitStack() as stack:
        for path in paths:
            with contextlib.suppress(*_NO_LOCKS):
                stack.enter_context(filelock.FileLock(path))
                break
        yield


@contextlib.contextmanager
def exclusive(path: Path, timeout: float) -> Iterator[None]:
    """Hold a lock that ends with this process, or raise `InUseError`."""
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(filelock.FileLock(path, timeout=timeout))
        except filelock.Timeout:
            raise InUseError from None
        except _NO_LOCKS:
            stack.enter_context(_lease(path.with_name(f"{path.name}.lease")))
        yield


@contextlib.contextmanager
def _lease(path: Path) -> Iterator[None]:
    """A file that names its holder, who touches it now and then."""
    if path.exists() and not _is_held(path):
        path.unlink(missing_ok=True)
    try:
        with path.open("x") as file:
            json.dump({"host": socket.gethostname(), "process": os.getpid()}, file)
    except FileExistsError:
        raise InUseError from None
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(_RENEWAL_SECONDS):
            with contextlib.suppress(OSError):
                os.utime(path)

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
        path.unlink(missing_ok=True)


def _is_held(path: Path) -> bool:
    """A holder on this node can be looked for. One on another shows only by its renewals."""
    import psutil

    with contextlib.suppress(KeyError, OSError, TypeError, ValueError):
        holder = json.loads(path.read_bytes())
        if holder["host"] == socket.gethostname() and not psutil.pid_exists(holder["process"]):
            return False
    with contextlib.suppress(FileNotFoundError):
        return time.time() - path.stat().st_mtime < LEASE_SECONDS
    return False
