"""Progress on standard error: a bar in a terminal, plain lines in a log."""

import contextlib
import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

_Item = TypeVar("_Item")
_SILENT_SECONDS, _LONGEST_SILENCE = 3.0, 30.0


class Bar:
    def __init__(self, bars: Progress, total: int) -> None:
        self._bars, self._task, self._stage = bars, bars.add_task("Cases", total=total), ""

    def begin(self, total: int, stage: str) -> None:
        """Count anew, for a stage of a race."""
        self._bars.reset(self._task, total=total, description=stage or "Cases")
        self._stage = f"{stage} " if stage else ""

    def advance(self, words: str) -> None:
        """Count one more case as ended. In a log, print these few words on it."""
        self._bars.advance(self._task)
        if self._bars.disable:
            (task,) = self._bars.tasks
            count = f"[{task.completed:.0f}/{task.total:.0f}]"
            self._bars.console.print(f"{self._stage}{count} {words}", soft_wrap=True)


@contextlib.contextmanager
def progress(total: int, shown: bool) -> Iterator[Bar]:
    console = Console(stderr=True, quiet=not shown, markup=False, highlight=False)
    columns = (
        "{task.description}",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TimeRemainingColumn(),
    )
    is_live = console.is_terminal or console.is_jupyter
    with Progress(*columns, console=console, transient=True, disable=not is_live) as bars:
        yield Bar(bars, total)


def counted(items: Sequence[_Item], what: str) -> Iterator[_Item]:
    """The items of work that is mostly quick. If it is not, a line now and then says how far it is."""
    start, due = time.monotonic(), _SILENT_SECONDS
    for done, item in enumerate(items):
        if done and (spent := time.monotonic() - start) >= due:
            left = spent * (len(items) - done) / done
            print(
                f"{what}: {done / len(items):.0%} done, about {left:,.0f} s left.", file=sys.stderr
            )
            due = spent + min(spent, _LONGEST_SILENCE)
        yield item
