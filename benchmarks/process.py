"""`moorc run problems/waste-heat.toml` as a whole process."""

import tempfile
from pathlib import Path

from benchmarks.timing import moorc_process, show
from tests.commands import ROOT


def main():
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("cold", "warm"):
            out, cache = Path(scratch, name), Path(scratch, "cache")
            used = moorc_process(
                "run", ROOT / "problems/waste-heat.toml", "--out", out, MOORC_CACHE_DIR=cache
            )
            memory = f"{used.megabytes:.0f} MB, workers {used.child_megabytes:.0f} MB"
            show(f"{name} cache", f"{used.seconds:.1f} s, {memory}")
