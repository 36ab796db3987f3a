"""Campaigns of many cases, as whole processes with a warm cache."""

import tempfile
import time
from pathlib import Path

import moorc
from benchmarks.timing import moorc_process, show
from moorc.campaign.cluster import local_client
from tests.commands import write_study


def sweep(folder, cases, generations):
    losses = [f"{100 + index / 100} kPa" for index in range(cases // 2)]
    changes = {
        "fluids": ["R245fa", "Isobutane"],
        "optimise.generations": generations,
        "sweep": {"sink.pressure_loss": losses},
    }
    return write_study(Path(folder, f"{cases}-{generations}.toml"), changes)


def main():
    with tempfile.TemporaryDirectory() as scratch:

        def run(cases, generations, workers):
            out = tempfile.mkdtemp(dir=scratch)
            used = moorc_process(
                "run", sweep(scratch, cases, generations), "--workers", workers, "--out", out
            )
            memory = f"client {used.megabytes:.0f} MB, worker {used.child_megabytes:.0f} MB"
            show(
                f"{cases} cases of 100 × {generations} on {workers}",
                f"{used.seconds:.1f} s, {memory}",
            )
            return used.seconds

        moorc.run(moorc.load(sweep(scratch, 2, 2)), progress=False)  # fills the cache
        show("one worker / two", f"{run(200, 30, 1) / run(200, 30, 2):.2f}")
        few = run(200, 3, 2)
        show("2,000 cases / 200", f"{run(2000, 3, 2) / few:.1f}")

        study = moorc.load(sweep(scratch, 16, 100))
        with local_client(2) as client:
            # The scheduler runs in this process, so this is the processor time of both.
            started = time.process_time()
            results = moorc.run(study, client, out=Path(scratch, "cost"), progress=False)
            own = (time.process_time() - started) / len(results.cases)
        case = results.cases["seconds"].median()
        show("client and scheduler, for a case of 100 × 100", f"{own * 1e3:.0f} ms")
        show("a worker, for that case", f"{case * 1e3:.0f} ms")
        show("workers that one client can feed", f"{case / own:.0f}")
