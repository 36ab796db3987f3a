"""Reading users' text files, and writing files so that a crash leaves none half-written."""

import codecs
import contextlib
import os
import tomllib
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from moorc.errors import InputError

MOST_TOML_BYTES = 10**7
MOST_TABLE_BYTES = 2 * 10**10


def read_text(path: Path, most_bytes: int = MOST_TABLE_BYTES) -> str:
    """The text of a file saved as UTF-8, as UTF-16 with a byte-order mark, or by Windows."""
    try:
        if (size := path.stat().st_size) > most_bytes:
            limit = f"has {size / 1e6:,.0f} MB, and the limit is {most_bytes / 1e6:,.0f}"
            raise InputError(f"{path}: {limit}. Is it the right file?")
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: is not a text file. Save it as UTF-8 text.")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path, MOST_TOML_BYTES))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: is not valid TOML: {error}. Text and quantities go in straight quotes, as "
            'temperature = "180 degC", and each key stands once in its table.'
        ) from None


def write_atomically(path: Path, content: str | bytes) -> None:
    with atomic_file(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


@contextlib.contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """Readers, other writers and a later run see the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def examples_folder() -> Path:
    """problems/ is inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / "problems" if (package / "problems").is_dir() else package.parent / "problems"
