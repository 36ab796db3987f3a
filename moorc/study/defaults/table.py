"""A table of defaults, as textbook.toml is one."""

import functools
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

from moorc.cycles.layouts.registry import LAYOUTS

Facts = Mapping[str, str | bool]  # what a row's `when` is tested against


_FILES = {"textbook": ("textbook", "hardware"), "practice": ("textbook", "hardware", "practice")}


class Row(NamedTuple):
    when: dict[str, list[str | bool]]  # each fact, with the values for which the row counts
    keys: dict[str, Any]
    unless: Facts  # facts, each with the value for which it does not

    def holds_for(self, facts: Facts) -> bool:
        holds = all(facts[name] in values for name, values in self.when.items())
        return holds and all(facts[name] != value for name, value in self.unless.items())


class DefaultsTable(NamedTuple):
    sections: dict[str, list[Row]]

    @classmethod
    def from_toml(cls, text: str) -> Self:
        return cls({name: list(map(_row, rows)) for name, rows in tomllib.loads(text).items()})

    def look_up(self, section: str, facts: Facts) -> dict[str, Any]:
        """The keys of all rows that count. Rules are not yet calculated."""
        keys: dict[str, Any] = {}
        for row in self.sections.get(section, ()):
            if row.holds_for(facts):
                keys |= row.keys
        return keys

    def keys_by(self, section: str, fact: str) -> set[str]:
        """The keys of a section whose defaults depend on a fact."""
        rows = self.sections.get(section, ())
        return {key for row in rows if fact in (*row.when, *row.unless) for key in row.keys}


@functools.cache
def defaults_table(name: str = "textbook") -> DefaultsTable:
    """A basis is the rows of its files, of which the later win, and the defaults of each layout."""
    files = (Path(__file__).with_name(f"{each}.toml") for each in _FILES[name])
    table = DefaultsTable.from_toml("\n".join(file.read_text("utf-8") for file in files))
    for layout in LAYOUTS.values():
        defaults = {key.name: key.default for key in layout.own_keys.values()}
        if name == "practice":
            defaults |= {
                key.name: key.practice_default
                for key in layout.own_keys.values()
                if key.practice_default is not None
            }
            table.sections["limits"].append(
                Row({"layout": [layout.name]}, dict(layout.practice_limits), {})
            )
        table.sections["cycle"].append(
            Row(
                {"layout": [layout.name]},
                {key: each for key, each in defaults.items() if each is not None},
                {},
            )
        )
    return table


def _row(keys: dict[str, Any]) -> Row:
    when = keys.pop("when", {})
    unless = {name: when.pop(name)["not"] for name in list(when) if isinstance(when[name], dict)}
    return Row(
        {name: each if isinstance(each, list) else [each] for name, each in when.items()},
        keys,
        unless,
    )
