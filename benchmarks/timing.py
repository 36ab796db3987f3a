"""Clocks and scales."""

import contextlib
import os
import subprocess
import sys
import time
from typing import NamedTuple

import numpy as np
import psutil


def fastest(function, repeats=3):
    """Seconds of the quickest call: the one least disturbed."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return min(times)


def in_turn(*functions, rounds=7):
    """The median seconds of each. They take turns, so that a machine whose speed drifts favours none."""
    return np.median([[fastest(each, 1) for each in functions] for _ in range(rounds)], axis=0)


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the command's own process
    child_megabytes: float  # the peak of its largest child


def moorc_process(*arguments, **environment):
    started, peaks = time.perf_counter(), {}
    process = psutil.Popen(
        [sys.executable, "-m", "moorc", *map(str, arguments)],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            for each in (process, *process.children(recursive=True)):
                peaks[each.pid] = max(peaks.get(each.pid, 0), each.memory_info().rss / 1e6)
        with contextlib.suppress(psutil.TimeoutExpired):
            process.wait(0.1)
    if process.returncode:
        raise RuntimeError(f"moorc {arguments} exited with {process.returncode}")
    own = peaks.pop(process.pid, 0)
    return Usage(time.perf_counter() - started, own, max(peaks.values(), default=0))


def show(label, figure):
    print(f"  {label:66}{figure}", flush=True)
