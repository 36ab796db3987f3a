"""Hashes of the package's own code, so that nothing in the cache outlives the code that made it."""

import functools
import hashlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"(?m)^(?:from|import) (moorc[\w.]*)(?: import (\([^)]*\)|.*))?")
_STORES_KERNELS = "moorc.kernels.cache"  # and so has no part in what they calculate


@functools.cache
def digest_of_files(*patterns: str) -> str:
    """Return a hash of the package's files that match some glob patterns."""
    return _digest(path for pattern in patterns for path in sorted(_PACKAGE.glob(pattern)))


@functools.cache
def digest_of_kernels(module: str) -> str:
    """Return a hash of a module with an entry point, and of all that its kernels could call."""
    return _digest(map(_path_of, sorted(imported_by(module))))


def imported_by(module: str) -> set[str]:
    """A module of the package, with all that it imports from it, directly or through others."""
    found, waiting = set[str](), [module]
    while waiting:
        name = waiting.pop()
        if name not in found and name != _STORES_KERNELS and _path_of(name).is_file():
            found.add(name)
            waiting += _imported_names(_path_of(name).read_text("utf-8"))
    return found


def _imported_names(source: str) -> Iterator[str]:
    """Yield the dotted names that source code imports from moorc. Each is a module, or a name inside one."""
    for origin, names in _IMPORT.findall(source):
        yield origin
        yield from (f"{origin}.{name}" for name in re.findall(r"\w+", names))


def _path_of(module: str) -> Path:
    return _PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
