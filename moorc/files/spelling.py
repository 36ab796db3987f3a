"""Keys as people write them: in any letter case, and with spaces or hyphens."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from moorc.errors import InputError

_AMERICAN = {
    "optimize": "optimise",
    "vapor": "vapour",
    "scenarios": "scenario",
    "sources": "source",
    "overrides": "override",
}
# All but tab and line feed; and those that turn the direction of writing.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    words = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).lower()).strip("_")
    return _AMERICAN.get(words, words)


class Speller:
    def __init__(self, keys: Iterable[str], free_tables: Iterable[str] = ()) -> None:
        """The names in `free_tables` are the user's own, and are left alone."""
        self._keys, self._free = (
            {plain(key).replace("_", ""): key for key in keys},
            set(free_tables),
        )

    def known(self, name: str) -> str | None:
        return self._keys.get(plain(name).replace("_", ""))

    def dotted(self, key: str) -> str:
        parts: list[str] = []
        for part in key.split("."):
            name, bracket, index = part.partition("[")
            is_free = bool(parts) and parts[-1] in self._free
            parts.append(part if is_free else (self.known(name) or name.strip()) + bracket + index)
        return ".".join(parts)

    def document(self, value: Any, origin: str) -> Any:
        """Return a document with every known key in its proper spelling."""
        if isinstance(value, list | tuple):
            return [self.document(each, origin) for each in value]
        if not isinstance(value, dict):
            return value
        table = {}
        for written, inner in value.items():
            key = self.dotted(str(written))
            if key in table:
                raise InputError(f'{origin}: {key} is given twice, once as "{written}". Keep one.')
            table[key] = inner if key in self._free else self.document(inner, origin)
        return table


def harmless(text: str) -> str:
    """Spell out a text's control characters, so that a name cannot steer a terminal or break a plot."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
