"""The disk cache of property tables and compiled kernels.

It may lie in a home directory that unlike nodes share, be read-only, or not exist at all. So every
file carries a checksum and is written whole, and reading needs no lock.
"""

import atexit
import contextlib
import functools
import hashlib
import logging
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import platformdirs

from moorc.files.atomic import write_atomically
from moorc.files.locks import first_lock_that_works

logger = logging.getLogger(__name__)

_DIGEST_SIZE = hashlib.sha256().digest_size


def directory() -> Path | None:
    """Where the user keeps it; None for a user without a home directory."""
    try:
        name = os.environ.get("MOORC_CACHE_DIR") or platformdirs.user_cache_dir("moorc")
        return Path(name).expanduser().absolute()
    except (KeyError, RuntimeError):
        return None


@functools.cache
def _can_write(folder: Path | None) -> bool:
    if folder is None:
        return False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@functools.cache
def _temporary_directory() -> Path:
    """This user's folder among the machine's temporary files, which the workers of a node share."""
    owner = os.getuid() if hasattr(os, "getuid") else 0  # on Windows each user has their own
    folder = Path(tempfile.gettempdir(), f"moorc-cache-{owner}")
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        # A kernel is code, so nobody else may have put it there.
        if not folder.is_symlink() and folder.stat().st_uid == owner:
            return folder
    folder = Path(tempfile.mkdtemp(prefix="moorc-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _places(name: str) -> Iterator[Path]:
    """Where a file may be. The last place can be written."""
    if wanted := directory():
        yield wanted / name
    if not _can_write(wanted):
        yield _temporary_directory() / name


@functools.cache
def _warn_of_no_cache(wanted: Path | None) -> None:
    cause = f"The cache {wanted} cannot be written" if wanted else "There is no home directory"
    mend = "Point MOORC_CACHE_DIR at a folder that lasts."
    logger.warning("%s, so what is built goes to %s. %s", cause, _temporary_directory(), mend)


def holds(name: str) -> bool:
    """Whether it has a file of this name, sound or not."""
    return any(map(os.path.isfile, _places(name)))  # which takes a closed folder for an empty one


def _read(name: str) -> bytes | None:
    for path in _places(name):
        with contextlib.suppress(OSError):
            stored = path.read_bytes()
            content = stored[_DIGEST_SIZE:]
            if hashlib.sha256(content).digest() == stored[:_DIGEST_SIZE]:
                return content
    return None


def read_or_build(name: str, build: Callable[[], bytes], one_at_a_time: bool = False) -> bytes:
    """A file's content, built anew if it is missing or fails its checksum.

    With `one_at_a_time`, processes that need the same file wait for the one that builds it.
    """
    if (content := _read(name)) is not None:
        return content
    *_, path = _places(name)
    if not _can_write(directory()):
        _warn_of_no_cache(directory())
    # Where the file system has no locks, one for each node still spares most of the work.
    folders = (path.parent, _temporary_directory()) if one_at_a_time else ()
    with first_lock_that_works(folder / f"{path.name}.lock" for folder in folders):
        if (content := _read(name)) is not None:
            return content
        if holds(name):
            logger.warning("The cached file %s is damaged, and is made again.", path.name)
        content = build()
        try:
            write_atomically(path, hashlib.sha256(content).digest() + content)
        except OSError as error:
            logger.warning("%s could not be cached (%s).", path, error.strerror)
    return content
