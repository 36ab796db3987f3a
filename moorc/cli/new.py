"""`moorc new`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.printing import say
from moorc.errors import InputError
from moorc.files.examples import examples_folder
from moorc.files.hints import hint


def new(
    example: Annotated[str, typer.Argument(help="Which example to start from.")] = "waste-heat",
    out: Annotated[
        Path | None, typer.Option(help="The file to write. Default: EXAMPLE.toml")
    ] = None,
    list_them: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
) -> None:
    """Write a commented study to start from."""
    examples = {path.stem: path for path in sorted(examples_folder().rglob("*.toml"))}
    if list_them:
        for name, path in examples.items():
            say(f"{name:24}{path.read_text('utf-8').splitlines()[0].removeprefix('# ')}")
        return
    name = example.removesuffix(".toml")
    if name not in examples:
        raise InputError(f'There is no example "{example}". {hint(name, examples)}')
    target = out or Path(f"{name}.toml")
    if target.exists():
        raise InputError(
            f"{target}: exists already, and is left as it is. Name another with --out."
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(examples[name].read_bytes())
    usage = {"clusters": "run STUDY --cluster", "scenarios": "appraise RUN --scenarios"}.get(
        examples[name].parent.name, "run"
    )
    say(f"Wrote {target}. Edit it, then: moorc {usage} {shlex.quote(str(target))}")
