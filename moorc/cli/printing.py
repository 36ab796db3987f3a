"""Tables and numbers for the terminal."""

import math
import re
import shlex
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from moorc.files.spelling import harmless


def say(text: str = "", end: str = "\n", file: TextIO | None = None) -> None:
    """Print text that may hold a user's."""
    print(harmless(text), end=end, file=file, flush=True)


def number(value: Any, digits: int = 4) -> str:
    """Format a number with at least this many significant digits, and no exponent. Text stays as it is."""
    if isinstance(value, str):
        return value
    if value is None or not math.isfinite(value):
        return "-"
    if value == 0 or isinstance(value, int):
        return f"{value:,.0f}"
    return f"{value:,.{min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 8)}f}"


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[Any]], text_columns: int = 1
) -> None:
    """Numbers to the right. A cell is never cut short or read as markup. An empty row is a gap."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(
            harmless(heading), justify="left" if index < text_columns else "right", no_wrap=True
        )
    for row in rows:
        table.add_row(*(harmless(number(cell)) for cell in row))
    Console(markup=False, highlight=False, emoji=False, width=1000).print(table)
    print()


def duration(seconds: float) -> str:
    for unit, length in (("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.{0 if seconds >= 10 else 1}f} s"


def quoted(argument: str) -> str:
    """Quote an argument of a command that the user may paste into this system's shell."""
    if sys.platform != "win32":
        return shlex.quote(argument)
    return argument if re.fullmatch(r"[\w.:\\/-]+", argument) else f'"{argument}"'
