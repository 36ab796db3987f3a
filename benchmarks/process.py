"""Whole processes."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.kernel import plain_designs
from benchmarks.timing import in_turn, moorc_process, show
from moorc.cycles.records import LAYOUTS
from tests.commands import ROOT, write_study


def main():
    with tempfile.TemporaryDirectory() as scratch:
        out, cache = Path(scratch, "run"), Path(scratch, "cache")

        def run(*arguments):
            shutil.rmtree(out, ignore_errors=True)
            return moorc_process("run", *arguments, "--out", out, MOORC_CACHE_DIR=cache)

        def lecompte():
            return run(ROOT / "problems/lecompte.toml", "--set", "cycle.layout=subcritical")

        def told(label, used):
            memory = f"{used.megabytes:.0f} MB, largest child {used.child_megabytes:.0f} MB"
            show(
                label, f"{used.seconds:.1f} s = {used.seconds / plain:,.0f} plain designs; {memory}"
            )

        first = lecompte()
        warm, plain, asking = in_turn(
            lecompte, plain_designs(30), lambda: moorc_process("--help"), rounds=5
        )
        plain /= 30
        show(
            "Lecompte's subcritical study, warm, with its plot",
            f"{warm:.1f} s = {warm / plain:.0f} plain designs",
        )
        told("the same on an empty cache", first)
        show("moorc --help", f"{asking:.2f} s = {asking / plain:.1f} plain designs")

        shutil.rmtree(cache)
        study = write_study(
            Path(scratch, "auto.toml"), {"fluids": "auto", "sweep": {"cycle.layout": list(LAYOUTS)}}
        )
        cold = run(study)
        cases = len(list((out / "cases").iterdir()))
        told(f'fluids = "auto" in all layouts ({cases} cases), empty cache', cold)
        told("the same, warm", run(study))
