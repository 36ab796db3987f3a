"""Watching a cluster's workers come and go while a campaign waits for its answers."""

import logging
import math
import threading
import time
from typing import TYPE_CHECKING, NamedTuple, Self

from moorc.campaign.cluster.batch_jobs import BatchJobs
from moorc.errors import MoorcError

if TYPE_CHECKING:
    from distributed import Client

logger = logging.getLogger(__name__)

MOST_WORKERS = 1024  # on one machine
SECONDS_BETWEEN_LOOKS = 1.0
_LONGER_WHILE_BUSY = 3
_FIRST_REMINDER_SECONDS, _LAST_REMINDER_SECONDS = 30, 900


class Cluster(NamedTuple):
    client: "Client"
    jobs: BatchJobs | None = None  # if moorc submits them
    worker_lifetime: float = math.inf  # in seconds


class Watch:
    """A watch on a cluster's workers. It has its own thread, since fetching an answer can wait for a worker."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster, self._stopped = cluster, threading.Event()
        self._thread = threading.Thread(target=self._keep_looking, daemon=True)
        self._alone_since: float | None = None
        self._next_reminder = math.inf
        self.threads = 0  # of all workers
        self.error: MoorcError | None = None  # why no worker will come

    def __enter__(self) -> Self:
        self._look()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        if self._cluster.jobs:  # else it might submit one after all have been cancelled
            self._thread.join()

    def _keep_looking(self) -> None:
        while not self._stopped.wait(self._pause()) and not self.error:
            try:
                self._look()
            except MoorcError as error:
                self.error = error
            except Exception:  # a lost scheduler shows in the answers, and is reported there
                logger.debug("The cluster could not be asked for its workers.", exc_info=True)

    def _pause(self) -> float:
        is_urgent = not self.threads or self._cluster.jobs
        return SECONDS_BETWEEN_LOOKS * (1 if is_urgent else _LONGER_WHILE_BUSY)

    def _look(self) -> None:
        client, jobs, _ = self._cluster
        self.threads = sum(client.nthreads().values())
        if jobs:
            jobs.tend()
        if self.threads:
            self._alone_since = None
        else:
            self._say_what_is_waited_for()

    def _say_what_is_waited_for(self) -> None:
        """Log that the campaign waits for workers: at once, and then ever less often."""
        now, (client, jobs, _) = time.monotonic(), self._cluster
        if self._alone_since is None:
            self._alone_since = self._next_reminder = now
        if now >= self._next_reminder:
            waited = now - self._alone_since
            pause = min(max(waited, _FIRST_REMINDER_SECONDS), _LAST_REMINDER_SECONDS)
            self._next_reminder = now + pause
            since = f", for {waited / 60:.1f} min now" if waited else ""
            state = f" {jobs.state()}." if jobs else ""
            address = client.scheduler.address if client.scheduler else "the scheduler"
            logger.warning("Waiting for workers to join %s%s.%s", address, since, state)
