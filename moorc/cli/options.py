"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.documents import read_assignment

if TYPE_CHECKING:
    from moorc.study.study import Study

Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Set a key anew, as "source.temperature=150 degC". May be repeated.',
    ),
]


def changes(assignments: list[str] | None) -> dict[str, Any]:
    return dict(map(read_assignment, assignments or []))


def load_study(path: Path, assignments: list[str] | None) -> "Study":
    from moorc.study.study import load

    return load(path, changes(assignments))
