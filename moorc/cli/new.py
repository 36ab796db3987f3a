"""`moorc new`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from moorc.cli.printing import quoted, say
from moorc.errors import InputError
from moorc.files.examples import examples_folder
from moorc.files.hints import hint
from moorc.files.outputs import may_be_replaced, write_output
from moorc.files.text import read_toml

_SCHEMA = "moorc.schema.json"
# The folders of other examples, each with the command that takes them.
_NO_STUDIES = {
    "clusters": "run STUDY --cluster",
    "scenarios": "appraise RUN --scenarios",
    "plants": "evaluate",
}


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
        for title, paths in _grouped(examples.values()).items():
            say(title)
            for path in paths:
                say(f"  {path.stem:22}{path.read_text('utf-8').splitlines()[0].removeprefix('# ')}")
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
    logs = [each.name for each in examples[name].parent.glob(f"{name}-*.csv")]
    for sheet in filter(None, [read_toml(examples[name]).get("sites"), *logs]):
        write_output(target.with_name(sheet), examples[name].with_name(sheet).read_bytes())
    usage = _NO_STUDIES.get(examples[name].parent.name)
    directive = b"" if usage and usage != "evaluate" else _schema_beside(target)
    write_output(target, directive + examples[name].read_bytes())
    say(f"Wrote {target}. Edit it, then: moorc {usage or 'run'} {quoted(str(target))}")


def _grouped(examples: Iterable[Path]) -> dict[str, list[Path]]:
    sites, textbook, others = "Real sites:", "Textbook studies and published ones:", "Other files:"
    groups: dict[str, list[Path]] = {sites: [], textbook: [], others: []}
    for path in examples:
        is_site = "basis" not in read_toml(path)
        groups[
            others if path.parent.name in _NO_STUDIES else sites if is_site else textbook
        ].append(path)
    return groups


def _schema_beside(study: Path) -> bytes:
    """Return the line by which editors find it. Another's file of that name is left alone."""
    from moorc.study.json_schema import TITLE, schema_text

    path = study.with_name(_SCHEMA)
    if path != study and may_be_replaced(path):
        write_output(path, schema_text())
    if not (path.is_file() and TITLE.encode() in path.read_bytes()):
        return b""
    return f"#:schema ./{_SCHEMA}\n\n".encode()
