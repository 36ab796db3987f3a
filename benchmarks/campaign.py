"""Campaigns of many cases, as whole processes with a warm cache."""

import math
import tempfile
import time
from pathlib import Path

import moorc
from benchmarks.timing import Command, moorc_process, show, taking_turns
from moorc.campaign.cluster.connection import local_client
from moorc.campaign.cluster.tasks import run_order
from moorc.campaign.messages import Order
from moorc.campaign.run_folder.folder import RunFolder
from tests.commands import write_study

# Long enough that starting the cluster does not flatter the ratio of 2,000 cases to 200.
SHORT = {"optimise.generations": 15}


def sweep(folder, cases, changes=None):
    losses = [f"{100 + index / 100} kPa" for index in range(cases // 2)]
    keys = {"fluids": ["R245fa", "Isobutane"], "sweep": {"sink.pressure_loss": losses}}
    return write_study(Path(folder, "study.toml"), keys, changes or {})


def ratio(*runs, changes=None):
    """The first run's time over the second's. Each is its cases, its workers and its turn in seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        turns = {}
        for number, (cases, workers, seconds) in enumerate(runs):
            (folder := Path(scratch, str(number))).mkdir()
            study = sweep(folder, cases, changes)
            turns[Command("run", study, "--workers", workers, "--out", folder / "run")] = seconds
        usages = taking_turns(turns)
    for (cases, workers, _), used in zip(runs, usages, strict=True):
        memory = f"client {used.megabytes:.0f} MB, worker {used.child_megabytes:.0f} MB"
        show(f"{cases} cases on {workers}", f"{used.seconds:.1f} s, {memory}")
    return usages[0].seconds / usages[1].seconds


def with_full_fronts(cases, changes=None):
    """So many searches would take hours, so one case's answer is replayed for all."""
    with tempfile.TemporaryDirectory() as scratch:
        study, folder = sweep(scratch, cases, changes), RunFolder(Path(scratch, "run"))
        answer = None
        for order in map(Order.of, moorc.load(study).internal.cases):
            answer = answer or run_order(order.model_dump_json(), None, math.inf, chunks=1)
            folder.store(order.digest, order.model_dump_json(), answer)
        for name in ("run", "status", "appraise", "report"):
            used = moorc_process(name, *([study, "--out"] if name == "run" else []), folder.path)
            designs = sum(listing.designs for listing in folder.manifest().cases)
            label = f"moorc {name}: {cases:,} replayed cases, {designs:,} designs"
            show(label, f"{used.seconds:.0f} s, {used.megabytes:,.0f} MB")


def client_cost(scratch, changes=None):
    """Processor seconds of client and scheduler, which share this process; and of a worker."""
    study = moorc.load(sweep(scratch, 100, changes))
    with local_client(2) as client:
        started = time.process_time()
        results = moorc.run(study, client, out=Path(scratch, "run"), progress=False)
        own = (time.process_time() - started) / len(results.cases)
    return own, results.cases["seconds"].median()


def scaling():
    show("one worker / two", f"{ratio((200, 1, 6), (200, 2, 3)):.2f}")
    show("2,000 cases / 200", f"{ratio((2000, 2, 9), (200, 2, 1), changes=SHORT):.1f}")


def feeding():
    for basis in ("textbook", "practice"):
        with tempfile.TemporaryDirectory() as scratch:
            own, case = client_cost(scratch, {"basis": basis})
        show(f"client and scheduler, for a {basis} case", f"{own * 1e3:.1f} ms")
        show("a worker, for that case", f"{case * 1e3:.0f} ms")
        show("workers that one client can feed", f"{case / own:.0f}")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        moorc.run(moorc.load(sweep(scratch, 2, SHORT)), progress=False)  # fills the cache
        scaling()
        with_full_fronts(20_000)
    feeding()
