"""Running orders side by side."""

import collections
import logging
import math
import os
import queue
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Any, NamedTuple

from moorc.campaign.cluster.tasks import VersionError, on_any_worker, run_order
from moorc.campaign.cluster.worker_watch import SECONDS_BETWEEN_LOOKS, Cluster, Watch
from moorc.campaign.messages import Answer, Order
from moorc.campaign.versions import code_version
from moorc.cycles.evaluate import evaluate_designs
from moorc.errors import InputError, MoorcError, PluginError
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
# A task costs client and scheduler more than all else of a case, so short cases travel together.
_SECONDS_OF_A_BATCH, _MOST_IN_A_BATCH = 4.0, 32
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
    def goes_alone(self) -> bool:
        return self.can_spread or self.has_killed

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
    """Every answer as it comes, checkpoints included. Only a few batches are queued for each thread.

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
                for reply in dispatch.next_replies(SECONDS_BETWEEN_LOOKS):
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
        self._task = on_any_worker("run_orders")
        self._rounds, self._waiting = iter(rounds), collections.deque[Job]()
        self._running: dict[Future[Any], list[tuple[Job, str]]] = {}  # each with its order
        self._latest = collections.deque[float](maxlen=_MOST_IN_A_BATCH)  # seconds of answers
        self._batch_seconds = min(_SECONDS_OF_A_BATCH, checkpoint_seconds)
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
            jobs = self._next_batch(threads)
            chunks = threads if jobs[0].can_spread and has_idle_threads else 1
            batch = [(job, job.order_json) for job in jobs]
            orders = [
                (order_json, job.earlier, self._checkpoint_seconds, chunks, job.stage)
                for job, order_json in batch
            ]
            future = self._client.submit(self._task, orders, 2 * self._batch_seconds, pure=False)
            self._running[future] = batch
            future.add_done_callback(self._arrivals.put)

    def _next_batch(self, threads: int) -> list[Job]:
        """Batches shrink towards a round's end, so that no worker is left alone with one."""
        usual = sum(self._latest) / len(self._latest) if self._latest else math.inf
        share = len(self._waiting) / (_QUEUED_FOR_A_THREAD * max(threads, 1))
        size = min(self._batch_seconds / max(usual, 1e-3), share, _MOST_IN_A_BATCH)
        jobs = [self._waiting.popleft()]
        while len(jobs) + 1 <= size and not (jobs[0].goes_alone or self._waiting[0].goes_alone):
            jobs.append(self._waiting.popleft())
        return jobs

    def next_replies(self, timeout: float) -> list[Reply]:
        """Wait for the next batch, and return its replies; none if there is none yet."""
        from distributed import KilledWorker

        try:
            future = self._arrivals.get(timeout=timeout)
        except queue.Empty:
            return []
        batch = self._running.pop(future)
        try:
            texts = future.result()
        except (PluginError, VersionError, CancelledError, OSError):
            raise
        except Exception as error:
            # Dask also blames the cases that only waited on a worker when it died.
            if len(batch) > 1 or (isinstance(error, KilledWorker) and not batch[0][0].has_killed):
                self._waiting.extend(job._replace(has_killed=True) for job, _ in batch)
                return []
            texts = [Answer.read(batch[0][0].earlier).failed(error).model_dump_json()]
        finally:
            future.release()
        if texts is None:
            raise VersionError("A worker", "", code_version())
        replies = [
            Reply(job, order_json, text, Answer.read(text))
            for (job, order_json), text in zip(batch, texts, strict=False)
        ]
        self._latest.extend(reply.answer.seconds for reply in replies)
        unfinished = [
            each.job._replace(earlier=each.answer_json) for each in replies if not each.ends_its_job
        ]
        self._waiting.extendleft(
            reversed([*unfinished, *(job for job, _ in batch[len(replies) :])])
        )
        return replies

    def close(self) -> None:
        for future in self._running:
            future.release()
