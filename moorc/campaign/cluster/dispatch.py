"""Running orders side by side."""

import collections
import logging
import os
import queue
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Any, NamedTuple

from moorc.campaign.cluster.tasks import VersionError, on_any_worker, run_order
from moorc.campaign.cluster.worker_watch import SECONDS_BETWEEN_LOOKS, Cluster, Watch
from moorc.campaign.messages import Answer, Order, code_version
from moorc.cycles.evaluate import evaluate_designs
from moorc.errors import InputError, MoorcError
from moorc.fluids.tables import store
from moorc.fluids.working_fluids import name_of
from moorc.plant.kernel_inputs import table_requests
from moorc.study.expansion import Case

if TYPE_CHECKING:
    from distributed import Client, Future

logger = logging.getLogger(__name__)

# From this population on, a worker that would be idle is worth a message each generation.
SPREAD_FROM = 2000
_QUEUED_FOR_A_THREAD = 3
_CHECKPOINTS_IN_A_LIFE = 5  # of a worker, at least: what it has begun when it retires is lost
_QUEUED_ALWAYS = 4  # so that a cluster which grows on demand sees some


class Job(NamedTuple):
    digest: str
    case: Case
    earlier: str | None = None  # an unfinished answer to go on from
    has_killed: bool = False  # workers died while they held it
    stage: int = 0  # of a race, at which it pauses; 0 is none

    @property
    def can_spread(self) -> bool:
        return self.case.settings.optimise.population >= SPREAD_FROM

    @property
    def order_json(self) -> str:
        """Made when it is needed, since a campaign's orders together take much memory."""
        return Order.of(self.case).model_dump_json()


class Reply(NamedTuple):
    job: Job
    order_json: str
    answer_json: str
    answer: Answer

    @property
    def ends_its_job(self) -> bool:
        return self.answer.status != "unfinished" or 0 < self.job.stage <= len(self.answer.stages)


def announce_waits(cases: list[Case]) -> bool:
    """Say what a first run has to wait for, and return whether there is anything."""
    missing = {
        name_of(request.fluid)
        for request in {each for case in cases for each in table_requests(case)}
        if not store.is_built(request)
    }
    if missing:
        names = ", ".join(sorted(missing)) if len(missing) < 7 else f"{len(missing)} fluids"
        logger.info("Building property tables for %s. They are kept.", names)
    if must_compile := bool(cases) and not evaluate_designs.is_cached():
        logger.info("Compiling the kernels. This takes about half a minute, once.")
    return bool(missing) or must_compile


def _checkpoint_seconds() -> float:
    try:
        return float(os.environ.get("MOORC_CHECKPOINT_SECONDS", 30))
    except ValueError:
        raise InputError("MOORC_CHECKPOINT_SECONDS must be a number.") from None


def run_here(job: Job) -> Iterator[Reply]:
    order_json, text = job.order_json, job.earlier
    while True:
        text = run_order(order_json, text, _checkpoint_seconds(), chunks=1, stage=job.stage)
        reply = Reply(job, order_json, text, Answer.read(text))
        yield reply
        if reply.ends_its_job:
            return


def run_on(cluster: Cluster, rounds: Iterable[list[Job]]) -> Generator[Reply, None, None]:
    """Every answer as it comes, checkpoints included. Only a few jobs are queued for each thread.

    A round is asked for when the one before has ended.
    """
    seconds = min(_checkpoint_seconds(), cluster.worker_lifetime / _CHECKPOINTS_IN_A_LIFE)
    dispatch = _Dispatch(cluster.client, rounds, seconds)
    try:
        with Watch(cluster) as watch:
            while dispatch.has_work():
                if watch.error:
                    raise watch.error
                dispatch.submit(watch.threads)
                if reply := dispatch.next_reply(SECONDS_BETWEEN_LOOKS):
                    if cluster.jobs:
                        cluster.jobs.note_an_answer()
                    yield reply
    except Exception as error:  # what a closed client raises differs between Dask's versions
        if isinstance(error, CancelledError | OSError) or cluster.client.status != "running":
            raise MoorcError("The scheduler was lost. Run the same command to resume.") from None
        raise
    finally:
        dispatch.close()


class _Dispatch:
    def __init__(
        self, client: "Client", rounds: Iterable[list[Job]], checkpoint_seconds: float
    ) -> None:
        self._client, self._checkpoint_seconds = client, checkpoint_seconds
        self._task = on_any_worker("run_order")
        self._rounds, self._waiting = iter(rounds), collections.deque[Job]()
        self._running: dict[Future[Any], tuple[Job, str]] = {}  # with its order
        self._arrivals: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()

    def has_work(self) -> bool:
        if not (self._waiting or self._running):
            self._waiting.extend(next(filter(None, self._rounds), ()))
        return bool(self._waiting or self._running)

    def submit(self, threads: int) -> None:
        while (
            self._waiting and len(self._running) < _QUEUED_FOR_A_THREAD * threads + _QUEUED_ALWAYS
        ):
            has_idle_threads = len(self._waiting) + len(self._running) < threads
            job = self._waiting.popleft()
            order_json, chunks = (
                job.order_json,
                threads if job.can_spread and has_idle_threads else 1,
            )
            arguments = order_json, job.earlier, self._checkpoint_seconds, chunks, job.stage
            future = self._client.submit(self._task, *arguments, pure=False)
            self._running[future] = job, order_json
            future.add_done_callback(self._arrivals.put)

    def next_reply(self, timeout: float) -> Reply | None:
        """Wait for the next reply and return it; None if there is none yet."""
        from distributed import KilledWorker

        try:
            future = self._arrivals.get(timeout=timeout)
        except queue.Empty:
            return None
        job, order_json = self._running.pop(future)
        try:
            text = future.result()
        except (VersionError, CancelledError, OSError):
            raise
        except Exception as error:
            # Dask also blames the cases that only waited on a worker when it died.
            if isinstance(error, KilledWorker) and not job.has_killed:
                self._waiting.append(job._replace(has_killed=True))
                return None
            text = Answer.read(job.earlier).failed(error).model_dump_json()
        finally:
            future.release()
        if text is None:
            raise VersionError("A worker", "", code_version())
        reply = Reply(job, order_json, text, Answer.read(text))
        if not reply.ends_its_job:
            self._waiting.appendleft(job._replace(earlier=text))
        return reply

    def close(self) -> None:
        for future in self._running:
            future.release()
