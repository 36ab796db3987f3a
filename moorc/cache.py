"""The disk cache of property tables and compiled kernels."""

import atexit
import contextlib
import functools
import hashlib
import logging
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs

from moorc.files import write_atomically

logger = logging.getLogger(__name__)

_PACKAGE = Path(__file__).parent
_DIGEST_SIZE = hashlib.sha256().digest_size


def directory() -> Path:
    return _writable(os.environ.get("MOORC_CACHE_DIR") or platformdirs.user_cache_dir("moorc"))


@functools.cache
def _writable(name: str) -> Path:
    wanted = Path(name).expanduser().absolute()
    try:
        wanted.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted).close()
    except OSError as error:
        logger.warning(
            "The cache %s cannot be written (%s), so every run starts cold. "
            "Point MOORC_CACHE_DIR at a folder that can.",
            wanted,
            error.strerror,
        )
        temporary = Path(tempfile.mkdtemp(prefix="moorc-"))
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        return temporary
    return wanted


@functools.cache
def source_digest(*patterns: str) -> str:
    """A hash of the package's files that match, so that nothing outlives the code that made it."""
    digest = hashlib.sha256()
    for pattern in patterns:
        for path in sorted(_PACKAGE.glob(pattern)):
            digest.update(path.name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def read_or_build(path: Path, build: Callable[[], bytes]) -> bytes:
    """The file's content, built anew if it is missing or fails its checksum."""
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        content = stored[_DIGEST_SIZE:]
        if hashlib.sha256(content).digest() == stored[:_DIGEST_SIZE]:
            return content
    content = build()
    try:
        write_atomically(path, hashlib.sha256(content).digest() + content)
    except OSError as error:
        logger.warning("%s could not be cached (%s).", path, error.strerror)
    return content
