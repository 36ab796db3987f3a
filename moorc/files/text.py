"""Reading users' text and TOML files, in the encodings that they are saved in."""

import contextlib
import logging
import math
import re
import tomllib
from pathlib import Path
from typing import Any

from charset_normalizer import from_bytes

from moorc.errors import InputError
from moorc.files.documents import parse_toml
from moorc.files.formats import what_it_is

logger = logging.getLogger(__name__)

MOST_TOML_BYTES = 10**7
MOST_TABLE_BYTES = 3 * 10**9
# Left to choose among all, the library takes "°C" for Japanese, and Shift-JIS for UTF-16.
_NARROW, _WIDE = ["utf_8", "cp1252"], ["utf_16", "utf_16_le", "utf_16_be"]
_BACKSLASHES = (
    "Between double quotes, TOML reads a backslash as an escape, so that \\t is a tab. "
    "Write a path with forward slashes, or in single quotes, as 'C:\\data\\site.epw'."
)
_RULES_OF_TOML = (
    'Text and quantities go in quotes, as temperature = "180 degC"; bare numbers have a decimal '
    "point; a key stands once in its table."
)


def no_such_file(path: Path, mend: str) -> InputError:
    if re.search(r"[\b\t\n\f\r]", str(path)):
        return InputError(f"{str(path)!r}: no such file. {_BACKSLASHES}")
    return InputError(f"{path}: no such file. {mend}")


def read_text(path: Path, most_bytes: int = MOST_TABLE_BYTES) -> str:
    """The text of a file saved as UTF-8, as UTF-16, or by Windows."""
    try:
        if kind := what_it_is(path):
            raise InputError(f"{path}: {kind}")
        if (size := path.stat().st_size) > most_bytes:
            limit = f"has {size / 1e6:,.0f} MB, and the limit is {most_bytes / 1e6:,.0f}"
            raise InputError(f"{path}: {limit}. Is it the right file?")
        content = path.read_bytes()
    except FileNotFoundError:
        raise no_such_file(path, "Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    matches = from_bytes(
        content, cp_isolation=_WIDE if b"\0" in content else _NARROW, threshold=math.inf
    )
    # Its own best may read the "€" of UTF-8 as three letters of Windows-1252.
    found = next((each for each in matches if each.encoding == "utf_8"), matches.best())
    if found is None or "\0" in str(found):
        raise InputError(
            f"{path}: is not a text file, or has letters in an older encoding such as Shift-JIS, GBK "
            "or Windows-1250. Open it in an editor, and save it as UTF-8."
        )
    if found.encoding == "cp1252":
        logger.warning(
            "%s is not UTF-8, and is read as Windows-1252. If it is in Shift-JIS or another "
            "encoding, its names are garbled: save it as UTF-8.",
            path,
        )
    return (
        str(found).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    )


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path, MOST_TOML_BYTES)
    # What is valid is taken as it is; a repair is tried only on what is not.
    with contextlib.suppress(tomllib.TOMLDecodeError):
        return parse_toml(text, str(path))
    try:
        return parse_toml(_repaired(text), str(path))
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = "\n  " + text.split("\n")[int(place[1]) - 1][:200] if place else ""
        mend = _BACKSLASHES if "\\" in line else _RULES_OF_TOML
        raise InputError(f"{path}: is not valid TOML: {error}.{line}\n{mend}") from None


def _repaired(text: str) -> str:
    """Return TOML with a word processor's quotes and spaces made plain, and keys of several words joined."""
    text = re.sub("[\u201c-\u201e]", '"', text).replace("\xa0", " ").replace("\u2212", "-")
    # Only around a whole value, since the closing one is also an apostrophe.
    text = re.sub(
        r"(?m)([=\[,{]\s*|^\s*)[\u2018-\u201b](.*?)[\u2018\u2019](?=\s*(?:[,=\]}#]|$))",
        r'\1"\2"',
        text,
    )
    words = r"[A-Za-z][\w.-]*(?: +[\w.-]+)+"
    keys = rf"(?m)^([ \t]*\[*[ \t]*)({words})(?=[ \t]*[=\]])"
    return re.sub(keys, lambda match: match[1] + "_".join(match[2].split()), text)
