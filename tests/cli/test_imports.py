"""A short command waits mostly for its imports."""

import pytest

from tests.commands import run_python, write_study
from tests.designs import QUICK


@pytest.mark.parametrize(
    ("arguments", "spared"),
    [
        (["fluids"], {"numba", "pandas", "scipy", "CoolProp"}),
        (["status", "run"], {"numba", "scipy", "CoolProp"}),
        (["evaluate", "run", "--design", "R245fa"], {"pint", "scipy.interpolate", "matplotlib"}),
    ],
)
def test_a_command_imports_only_what_it_needs(command, arguments, spared):
    assert command("run", write_study("study.toml", QUICK), "--out", "run").status == 0
    ended = run_python("-X", "importtime", "-m", "moorc", *arguments)
    imported = {line.rpartition("|")[2].strip() for line in ended.err.splitlines()}
    assert ended.status == 0
    assert "typer" in imported
    assert not imported & spared
