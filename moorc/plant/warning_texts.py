"""A warning, and how the results write several in one cell."""

import collections
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

SEPARATOR = "; "
_VALUE = re.compile(r" \(is [^;()]*\)")


class DesignWarning(NamedTuple):
    text: str  # with the range, but no number of the design's own, so that it can be counted
    value: str = ""
    is_serious: bool = False  # it would stop an engineer

    def __str__(self) -> str:
        return f"{self.text} (is {self.value})" if self.value else self.text


def amount(value: float, unit: str = "") -> str:
    """To three digits, without an exponent for a large one."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:.0f} {unit}".strip() if abs(rounded) >= 100 else f"{rounded:g} {unit}".strip()


def ranked(warnings: Iterable[DesignWarning]) -> list[DesignWarning]:
    """Each text once, and the serious ones first."""
    first: dict[str, DesignWarning] = {}
    for warning in sorted(warnings, key=lambda each: not each.is_serious):
        first.setdefault(warning.text, warning)
    return list(first.values())


def joined(warnings: Iterable[DesignWarning]) -> str:
    return SEPARATOR.join(map(str, warnings))


def split(cell: object) -> list[str]:
    """An empty cell may have been read as NaN, and an earlier release had none for serious warnings."""
    return list(filter(None, cell.split(SEPARATOR))) if isinstance(cell, str) else []


def without_values(text: str) -> str:
    return _VALUE.sub("", text)


def counted(cells: Mapping[str, int]) -> collections.Counter[str]:
    """The designs that have each warning, from those that have each cell."""
    counts = collections.Counter[str]()
    for cell, count in cells.items():
        counts.update(dict.fromkeys(map(without_values, split(cell)), count))
    return counts
