"""Keeping a number of batch jobs queued or running, for as long as a campaign lasts.

Dask's own scaling never forgets a job of several workers that has ended, and so does not replace it.
Here the cluster gives only the scheduler and the job script.
"""

import asyncio
import itertools
import logging
import math
import shlex
import subprocess
import time
from collections import Counter
from concurrent import futures
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from moorc.errors import MoorcError

logger = logging.getLogger(__name__)

_RESTART_SECONDS = 8  # in which a job restarts a worker that has crashed
_SECONDS_BETWEEN_QUERIES = 15  # of the batch system, while a job has no worker
_SECONDS_AFTER_A_SETBACK = 30  # before a job that was refused, or that failed, is submitted again
_MOST_FAILURES = 3  # for each job, in a row
_SLOW_SECONDS, _COMMAND_TIMEOUT = 5, 120  # of the batch system's commands


@dataclass
class _Job:
    name: str
    handle: Any  # dask-jobqueue's
    submission: futures.Future[Any]
    last_seen: float | None = None  # when it last had a worker
    state: str = "submitted"


class BatchJobs:
    def __init__(self, cluster: Any, system: str, count: int, origin: Path) -> None:
        self._cluster, self._system, self._count, self._origin = cluster, system, count, origin
        self._jobs: list[_Job] = []
        self._numbers, self._refusals = itertools.count(1), set[str]()
        self._failures = 0  # jobs that ended without a worker, since the last one that had any
        self._fruitless = 0  # jobs that had workers and ended, since the last answer
        self._next_query, self._next_submission = time.monotonic(), -math.inf

    def start(self) -> None:
        self._submit_missing()
        if not self._jobs:
            mend = f"Run this where you can submit to {self._system}, with keys that it accepts."
            raise MoorcError(f"{self._origin}: no job was taken. {mend}")

    def tend(self) -> None:
        """Replace the jobs that have ended. Raises if they keep ending to no avail."""
        now, worker_names = time.monotonic(), self._cluster.sync(self._worker_names)
        # The workers of a job are named after it, with a number if they are several.
        present = {*worker_names, *(name.rpartition("-")[0] for name in worker_names)}
        for job in list(self._jobs):
            if job.name in present:
                self._failures = 0 if job.last_seen is None else self._failures
                job.last_seen = now
            elif job.last_seen is not None and now - job.last_seen > _RESTART_SECONDS:
                logger.info("Job %s has ended. Another is submitted.", job.handle.job_id)
                self._remove(job)
                self._fruitless += 1
        if now >= self._next_query:
            self._next_query = now + _SECONDS_BETWEEN_QUERIES
            self._remove_failed()
        if self._failures >= _MOST_FAILURES * self._count and not worker_names:
            raise MoorcError(
                f"{self._origin}: {self._failures} jobs in a row ended before a worker joined. Their "
                "output files say why: can the nodes run this Python, and reach this machine? "
                "Finished cases are kept."
            )
        if self._fruitless >= _MOST_FAILURES * self._count:
            raise MoorcError(
                f"{self._origin}: {self._fruitless} jobs in a row ended before any case got further. "
                "Give a longer walltime, or more memory: a worker with an empty cache first compiles "
                "for a minute, in 1 GB. Finished cases are kept."
            )
        if now >= self._next_submission:
            self._submit_missing()

    async def _worker_names(self) -> list[str]:
        """In the scheduler's own thread."""
        return [str(worker.name) for worker in self._cluster.scheduler.workers.values()]

    def state(self) -> str:
        """What is being waited for."""
        states = Counter(job.state if job.last_seen is None else "ending" for job in self._jobs)
        states["to be submitted again"] = self._count - len(self._jobs)
        counts = ", ".join(f"{count} {state}" for state, count in states.items() if count)
        return f"{self._system} jobs: {counts}"

    def note_an_answer(self) -> None:
        self._fruitless = 0

    def close(self) -> None:
        left = [job.handle.job_id for job in list(self._jobs) if not self._remove(job)]
        if left:
            message = "These jobs may still be queued, since %s would not cancel them: %s"
            logger.warning(message, self._system, " ".join(left))

    def _submit_missing(self) -> None:
        scheduler, options = self._cluster.scheduler, self._cluster.new_spec["options"]
        address = scheduler.contact_address or scheduler.address
        for _ in range(self._count - len(self._jobs)):
            name = f"moorc-job{next(self._numbers)}"
            handle = self._cluster.job_cls(address, name=name, **options)
            # It goes on if the run is stopped meanwhile, so that the job's number is known to cancel it.
            submission = asyncio.run_coroutine_threadsafe(
                handle.start(), self._cluster.loop.asyncio_loop
            )
            self._jobs.append(job := _Job(name, handle, submission))
            if not futures.wait([submission], _SLOW_SECONDS).done:
                logger.warning("Waiting for %s to take a job.", self._system)
            try:
                submission.result(_COMMAND_TIMEOUT)
            except (OSError, RuntimeError, ValueError) as error:
                self._jobs.remove(job)
                said = " ".join(str(error).rpartition("stdout:")[2].replace("stderr:", "").split())
                silence = (
                    "it gave no reason"
                    if submission.done()
                    else f"no answer in {_COMMAND_TIMEOUT} s"
                )
                self._note_refusal(said or silence)
                return

    def _note_refusal(self, reason: str) -> None:
        if reason not in self._refusals:
            logger.warning("%s: %s refused a job: %s", self._origin, self._system, reason)
        self._refusals.add(reason)
        self._next_submission = time.monotonic() + _SECONDS_AFTER_A_SETBACK

    def _remove(self, job: _Job) -> bool:
        """Cancel it, and return whether that is known to have worked."""
        futures.wait([job.submission], _COMMAND_TIMEOUT)
        answer = job.handle.job_id and _ask(
            [*shlex.split(job.handle.cancel_command), job.handle.job_id]
        )
        self._jobs.remove(job)
        return not job.handle.job_id or bool(answer and not answer.returncode)

    def _remove_failed(self) -> None:
        """Forget the jobs that left SLURM's queue and never had a worker."""
        waiting = [job for job in self._jobs if job.last_seen is None]
        if self._system != "SLURM" or not waiting:
            return
        states = _slurm_states([job.handle.job_id for job in waiting])
        for job in waiting if states is not None else ():
            if states and job.handle.job_id in states:
                job.state = states[job.handle.job_id]
            else:
                logger.warning("Job %s ended before a worker joined.", job.handle.job_id)
                self._remove(job)
                self._failures += 1
                self._next_submission = time.monotonic() + _SECONDS_AFTER_A_SETBACK


def _ask(command: list[str]) -> subprocess.CompletedProcess[str] | None:
    """Run a command and return its result; None if the command is missing, or hangs."""
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=_COMMAND_TIMEOUT)
    except (OSError, subprocess.TimeoutExpired):
        return None


def _slurm_states(job_ids: list[str]) -> dict[str, str] | None:
    """Return the state of each of these jobs that is queued or running; None if SLURM does not say."""
    answer = _ask(["squeue", "--noheader", "--format=%i %T %r", f"--jobs={','.join(job_ids)}"])
    if not answer or answer.returncode:
        return {} if answer and "Invalid job id" in answer.stderr else None
    states = {}
    for line in answer.stdout.splitlines():
        job_id, state, reason = [*line.split(maxsplit=2), "", "", ""][:3]
        states[job_id] = state.lower() + (f" ({reason})" if reason not in ("", "None") else "")
    return states
