"""Progress on standard error: a bar in a terminal, plain lines in a log."""

import contextlib
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TimeElapsedColumn,
    TimeRemainingColumn,
)


@contextlib.contextmanager
def progress(total: int, shown: bool) -> Iterator[Callable[[str], None]]:
    """Gives a function to call with a few words on each case that has ended."""
    console = Console(stderr=True, quiet=not shown, markup=False, highlight=False)
    columns = (
        "Cases",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TimeRemainingColumn(),
    )
    is_live = console.is_terminal or console.is_jupyter
    with Progress(*columns, console=console, transient=True, disable=not is_live) as bar:
        task = bar.add_task("", total=total)

        def advance(words: str) -> None:
            bar.advance(task)
            if not is_live:
                console.print(f"[{bar.tasks[0].completed:.0f}/{total}] {words}", soft_wrap=True)

        yield advance
