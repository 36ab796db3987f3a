"""Clocks and scales."""

import contextlib
import math
import os
import signal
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


class Command:
    """`moorc ...` as a process, which is timed only while it is let run."""

    def __init__(self, *arguments, **environment):
        self._seconds, self._peaks, self._arguments = 0.0, {}, arguments
        self._process = psutil.Popen(
            [sys.executable, "-m", "moorc", *map(str, arguments)],
            env=os.environ | {name: str(value) for name, value in environment.items()},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        os.killpg(self._process.pid, signal.SIGSTOP)

    def advance(self, seconds=math.inf):
        """Let it and its children run for so long. Return whether it has more to do."""
        process, started = self._process, time.perf_counter()
        if process.poll() is not None:
            return False
        os.killpg(process.pid, signal.SIGCONT)
        while process.poll() is None and time.perf_counter() - started < seconds:
            with contextlib.suppress(psutil.Error):
                for each in (process, *process.children(recursive=True)):
                    size = each.memory_info().rss / 1e6
                    self._peaks[each.pid] = max(self._peaks.get(each.pid, 0), size)
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.03)
        if is_running := process.poll() is None:
            os.killpg(process.pid, signal.SIGSTOP)
        self._seconds += time.perf_counter() - started
        if process.returncode:
            raise RuntimeError(f"moorc {self._arguments} exited with {process.returncode}")
        return is_running

    def end(self):
        if self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGKILL)

    @property
    def usage(self):
        children = dict(self._peaks)
        own = children.pop(self._process.pid, 0)
        return Usage(self._seconds, own, max(children.values(), default=0))


def taking_turns(turns):
    """Run commands to their ends, each for its seconds in turn, so that drift favours none."""
    try:
        while sum(command.advance(seconds) for command, seconds in turns.items()):
            pass
    finally:
        for command in turns:
            command.end()
    return [command.usage for command in turns]


def moorc_process(*arguments, **environment):
    return taking_turns({Command(*arguments, **environment): math.inf})[0]


def show(label, figure):
    print(f"  {label:66}{figure}", flush=True)
