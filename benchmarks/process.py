"""Whole processes."""

import shutil
import tempfile
from pathlib import Path

import numpy as np

import moorc
from benchmarks.kernel import plain_designs
from benchmarks.timing import Command, fastest, moorc_process, show
from moorc.cycles.layouts.registry import LAYOUTS
from tests.commands import ROOT, write_study

ALL_LAYOUTS = {"fluids": "auto", "sweep": {"cycle.layout": list(LAYOUTS)}}
CAMPAIGNS = {
    "all fluids and layouts, racing": ALL_LAYOUTS | {"optimise.race": True},
    "the same without racing": ALL_LAYOUTS,
    "practice, on 155 °C, all that suit, racing": {
        "basis": "practice",
        "fluids": "auto",
        "cycle.layout": "auto",
        "source.temperature": "155 degC",
    },
}
_SECONDS_OF_A_TURN, _PLAIN_IN_A_TURN = 4, 6


def beside_plain_designs(*arguments, **environment):
    """The command is paused every few seconds, and the plain model is timed meanwhile."""
    command, plain, times = Command(*arguments, **environment), plain_designs(_PLAIN_IN_A_TURN), []
    plain()
    try:
        while True:
            times.append(fastest(plain, 1) / _PLAIN_IN_A_TURN)
            if not command.advance(_SECONDS_OF_A_TURN):
                break
    finally:
        command.end()
    return command.usage, command.usage.seconds * np.mean(1 / np.array(times))


def in_plain_designs(label, *arguments, **environment):
    used, count = beside_plain_designs(*arguments, **environment)
    memory = f"{used.megabytes:.0f} MB, largest child {used.child_megabytes:.0f} MB"
    show(label, f"{used.seconds:.1f} s = {count:,.0f} plain designs; {memory}")


def by_layout(folder):
    """The mean time of a feasible case against a subcritical one."""
    results = moorc.open_run(folder)
    layouts = results.front.groupby("case")["layout"].first()
    seconds = results.cases.set_index("case")["seconds"].groupby(layouts).mean()
    for layout, each in seconds.drop("subcritical").items():
        show(f"  a case of {layout} / subcritical", f"{each / seconds['subcritical']:.1f}")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        out, cache = Path(scratch, "run"), Path(scratch, "cache")

        def run(label, *arguments):
            shutil.rmtree(out, ignore_errors=True)
            in_plain_designs(label, "run", *arguments, "--out", out, MOORC_CACHE_DIR=cache)

        lecompte = ROOT / "problems/lecompte.toml", "--set", "cycle.layout=subcritical"
        run("Lecompte's subcritical study, on an empty cache", *lecompte)
        run("the same, warm", *lecompte)
        in_plain_designs("moorc --help", "--help")

        studies = {
            label: write_study(Path(scratch, f"{number}.toml"), keys)
            for number, (label, keys) in enumerate(CAMPAIGNS.items())
        }
        quick = ("--set", "optimise.generations=1", "--set", "cycle.layout=subcritical")
        for study in studies.values():  # for the tables
            moorc_process(
                "run", study, *quick, "--out", Path(scratch, "warming"), MOORC_CACHE_DIR=cache
            )
        for label, study in studies.items():
            run(label, study)
            if CAMPAIGNS[label] is ALL_LAYOUTS:
                by_layout(out)
