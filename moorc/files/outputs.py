"""Whether a table, plot, report or workbook may be written: the one place that decides it.

moorc replaces only what it wrote itself and nobody has changed since. It knows such files by a hidden
list of checksums in their folder, which goes wherever the folder is copied.
"""

import contextlib
import itertools
import logging
import os
import shutil
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from moorc.errors import InputError
from moorc.files.atomic import (
    atomic_file,
    check_not_held,
    clear_abandoned,
    file_checksum,
    move,
    probe,
)
from moorc.files.run_folder import PICTURES, PLOTS, RECORDS, REPORT, WORKBOOK, is_run_folder

logger = logging.getLogger(__name__)

WRITTEN = ".moorc-written"


def check_output(path: Path, *inputs: Path | None) -> None:
    """Raise unless a result may be written there. Commands ask before they do the work."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Name a file.")
    if _place_in_a_run(path) in RECORDS:
        raise InputError(f"{path}: is part of a run's own record. Name another file.")
    if path.exists() and any(each and each.exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{path}: is an input, and would be overwritten. Name another file.")
    if not (may_be_replaced(path) or _place_in_a_run(path) in (*PICTURES, PLOTS, REPORT, WORKBOOK)):
        raise InputError(
            f"{path}: exists, and is not as moorc wrote it, so it is left as it is. "
            "Name another file, or move that one away."
        )
    folder = next(each for each in path.absolute().parents if each.exists())
    try:
        with probe(folder):
            pass
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    check_not_held(path)


def write_output(path: Path, content: str | bytes) -> None:
    with output_file(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


@contextlib.contextmanager
def output_file(path: Path) -> Iterator[BinaryIO]:
    """A file for the user, written whole. In a run folder, a changed one of its name is put aside."""
    check_output(path)
    clear_abandoned(path.parent)
    with atomic_file(path) as file:
        yield file
        file.flush()
        partial = Path(file.name)
        with contextlib.suppress(OSError):
            shutil.copymode(path, partial)  # a private file stays private
        if not may_be_replaced(path):  # asked again, since a large table takes minutes
            _put_aside(path)
        _note(path, file_checksum(partial))


def remove_output(path: Path) -> None:
    """Remove an outdated file; or put it aside, if it is not as moorc wrote it."""
    if may_be_replaced(path):
        path.unlink(missing_ok=True)
    else:
        _put_aside(path)


def may_be_replaced(path: Path) -> bool:
    """Whether nothing of the user's would be lost."""
    if not path.exists():
        return True
    if not (path.is_file() and path.stat().st_mode & stat.S_IWUSR):
        return False
    return not path.stat().st_size or _line(path, file_checksum(path)) in _lines_beside(path)


def _line(path: Path, checksum: str) -> bytes:
    return checksum.encode() + b"  " + os.fsencode(os.path.normcase(path.name))


def _lines_beside(path: Path) -> list[bytes]:
    with contextlib.suppress(OSError):
        return path.with_name(WRITTEN).read_bytes().splitlines()
    return []


def _note(path: Path, checksum: str) -> None:
    """Lines are only added, so that processes can write to one folder at once."""
    line = _line(path, checksum)
    if line not in _lines_beside(path):
        with contextlib.suppress(OSError), path.with_name(WRITTEN).open("ab") as file:
            file.write(line + b"\n")


def _put_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}-kept-{number}") for number in itertools.count(1))
    kept = next(name for name in names if not name.exists())
    move(path, kept)
    logger.warning("%s was not as moorc wrote it, and is now %s.", path, kept)


def _place_in_a_run(path: Path) -> str | None:
    """The entry of a run folder that the file is, or lies in."""
    whole = path.parent.resolve() / path.name
    entries = (each for each in (whole, whole.parent) if is_run_folder(each.parent))
    return next((each.name.lower() for each in entries), None)
