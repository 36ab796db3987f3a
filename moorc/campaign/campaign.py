"""A campaign: the cases of a study, less those that its folder already holds."""

import contextlib
import errno
import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

from moorc.campaign.cluster.dispatch import Job, Reply, announce_waits, run_here, run_on
from moorc.campaign.cluster.worker_watch import Cluster
from moorc.campaign.messages import Answer, Order
from moorc.campaign.overview import Overview
from moorc.campaign.racing import rounds
from moorc.campaign.results import Background, Results
from moorc.campaign.run_folder.assembly import Assembly, CaseDesigns, DesignTables, Ended, Outcome
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.manifest import Manifest
from moorc.errors import MoorcError
from moorc.files.progress import Bar, progress
from moorc.study.expansion import Case
from moorc.study.study import Study

logger = logging.getLogger(__name__)

Connect = Callable[[], contextlib.AbstractContextManager[Cluster]]
# For an estimate: a subcritical design with its share of the search, and the others against it.
_SECONDS_FOR_A_DESIGN = 6e-5
_USUAL_GENERATIONS = 60  # with the tracing and the polish

_EFFORT_OF_A_RECUPERATOR = 1.8
_EFFORT_OF_KINDS = 6  # which are searched, and whose steps need more generations
_SHARE_IN_A_RACE = 0.3
_SECONDS_TO_BEGIN = 0.1
_SECONDS_WORTH_A_CLUSTER = 6


class Finished(NamedTuple):
    results: Results  # whose front is that of the overview, unless the whole one was asked for
    overview: Overview
    cluster: Cluster | None = None  # while it is still there


class Planned(NamedTuple):
    case: Case
    seconds: float  # a guess, on one core; 0 if it is done
    is_rough: bool


class Campaign:
    def __init__(self, study: Study, folder: RunFolder | None) -> None:
        self._study, self._folder = study, folder
        self._digests = [Order.of(case).digest for case in study.internal.cases]
        self._listed = list(zip(self._digests, study.internal.cases, strict=True))
        # Cases that differ only in a key that they ignore are one job.
        self._cases = dict(self._listed)
        self._outcomes: dict[str, Outcome] = {}
        self._answers: dict[str, str] = {}  # if there is no folder to hold them
        self._searches: dict[str, tuple[str, str]] = {}  # what the results then keep of them

    def _read(self) -> list[str]:
        """Read what is done. Return the digests of the cases that may still need work."""
        for digest, case in self._cases.items():
            outcome = Outcome.of(self._stored(digest), case)
            # A failure may be the machine's, so each run tries it again.
            self._outcomes[digest] = (
                outcome._replace(status="pending") if outcome.status == "failed" else outcome
            )
        return next(
            (each.remaining for each in rounds(self._listed, self._outcomes) if each.due), []
        )

    def _stored(self, digest: str) -> Answer:
        if not self._folder:
            return Answer.read(self._answers.get(digest))
        stored = self._folder.stored(digest)
        return Answer.read(stored[1] if stored else None)

    def _rounds(self, bar: Bar) -> Iterator[list[Job]]:
        """The slowest cases come first, so that no worker is left alone with one at the end."""
        is_race = False
        for stage, due, _ in rounds(self._listed, self._outcomes):
            if due:
                is_race |= stage > 0
                bar.begin(len(due), f"Stage {stage}" if stage else "Last stage" if is_race else "")
                due = sorted(due, key=self._slowness, reverse=True)
                yield [
                    Job(each, self._cases[each], self._earlier(each), stage=stage) for each in due
                ]

    def _slowness(self, digest: str) -> float:
        """What a case has taken in the earlier stages tells more than a guess."""
        return self._outcomes[digest].seconds or _guess(self._cases[digest])

    def _earlier(self, digest: str) -> str | None:
        return self._stored(digest).to_go_on_from() if self._outcomes[digest].seconds else None

    def plan(self) -> list[Planned]:
        waiting = set(self._read())
        return [
            Planned(
                case, _guess(case) if digest in waiting else 0.0, self._outcomes[digest].is_rough
            )
            for digest, case in self._listed
        ]

    @contextlib.contextmanager
    def run(
        self, connect: Connect | None, workers: int | None, shown: bool, whole_front: bool
    ) -> Iterator[Finished]:
        """Run the cases that are not done, and yield the results.

        Without `connect`, any cluster is a local one. That stays open for what is still to be drawn.
        """
        jobs = [Job(digest, self._cases[digest]) for digest in self._read()]
        if done := len(self._cases) - len(jobs):
            logger.info("%d of %d cases are already done.", done, len(self._cases))
        waiting = [job.case for job in jobs]
        is_warm = not connect and not announce_waits(waiting)
        # A cluster would only be waited for, by one case or by a few seconds of them.
        is_quick = is_warm and not workers and sum(map(_guess, waiting)) < _SECONDS_WORTH_A_CLUSTER
        is_alone = len(jobs) == 1 and not connect and not jobs[0].can_spread
        with contextlib.ExitStack() as stack:
            cluster = None
            if jobs and not is_quick and not is_alone:
                cluster = stack.enter_context(_cluster_for(jobs, connect, workers))
            begun = self._gather(bool(jobs), cluster, shown)
            if cluster and cluster.jobs:  # they cost an allocation while they wait
                stack.close()
                cluster = None
            finished = self._put_together(begun, whole_front)
            yield finished._replace(cluster=cluster)

    def _gather(self, has_work: bool, cluster: Cluster | None, shown: bool) -> Manifest | None:
        begun = None
        with progress(0, shown) as bar:
            every = self._rounds(bar)
            here = (reply for jobs in every for job in jobs for reply in run_here(job))
            if self._folder:  # only now, so that a cluster out of reach leaves the folder as it was
                with self._disk_errors():
                    begun = self._folder.begin(self._study, self._digests, has_work)
            with contextlib.closing(run_on(cluster, every) if cluster else here) as replies:
                for reply in replies:
                    self._keep(reply)
                    if reply.ends_its_job:
                        bar.advance(
                            f"{reply.job.case.name}: {_in_a_word(self._outcomes[reply.job.digest])}"
                        )
        return begun

    def _keep(self, reply: Reply) -> None:
        digest = reply.job.digest
        self._outcomes[digest] = Outcome.of(reply.answer, reply.job.case)
        if self._folder:
            with self._disk_errors():
                self._folder.store(digest, reply.order_json, reply.answer_json)
        else:
            self._answers[digest] = reply.answer_json
            aims = {each.heading for each in reply.job.case.settings.objectives}
            kept = {"status": True, "hypervolumes": True, "front": aims}
            self._searches[digest] = "", reply.answer.model_dump_json(include=kept)  # type: ignore[arg-type]

    def _answer_of(self, digest: str) -> Answer:
        return self._folder.answer(digest) if self._folder else Answer.read(self._answers[digest])

    def _put_together(self, begun: Manifest | None, whole_front: bool) -> Finished:
        """Assemble the results in one pass over the answers, for front.csv, overview and whole front alike."""
        ended = [Ended(case, digest, self._outcomes[digest]) for digest, case in self._listed]
        assembly = Assembly(ended, self._answer_of)
        overview, whole = Overview(self._study, assembly), DesignTables(assembly.columns)

        def fronts() -> Iterator[CaseDesigns]:
            for designs in assembly.designs():
                overview.add(designs)
                if whole_front:
                    whole.add(designs)
                yield designs

        if self._folder and begun:
            with self._disk_errors():
                manifest = begun.at_its_end(assembly.cases, assembly.inputs)
                self._folder.finish(manifest, assembly.columns, fronts())
        else:
            for _ in fronts():
                pass
        stored = self._folder.stored if self._folder else self._searches.get
        tables = whole.tables() if whole_front else overview.tables()
        place = self._folder.path if self._folder else None
        results = Results(
            self._study,
            cases=assembly.cases,
            folder=place,
            internal=Background(stored, assembly.inputs),
            **tables,
        )
        return Finished(results, overview)

    @contextlib.contextmanager
    def _disk_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            place = error.filename or (self._folder.path if self._folder else "")
            mend = "make room, and run" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "run"
            kept = f"Finished cases are kept: {mend} the same command to resume."
            raise MoorcError(f"{place}: {error.strerror}. {kept}") from None


def _in_a_word(outcome: Outcome) -> str:
    if outcome.is_rough:
        return "rough"
    return "nothing feasible yet" if outcome.status == "unfinished" else outcome.status


def default_workers() -> int:
    from dask.system import CPU_COUNT

    return int(CPU_COUNT)


@contextlib.contextmanager
def _cluster_for(
    jobs: list[Job], connect: Connect | None, workers: int | None
) -> Iterator[Cluster]:
    from moorc.campaign.cluster.connection import check_workers, local_client, prepare_workers

    workers, can_spread = workers or default_workers(), any(job.can_spread for job in jobs)
    with contextlib.ExitStack() as stack:
        if connect:
            cluster = stack.enter_context(connect())
            check_workers(cluster.client)
        else:
            count = workers if can_spread else min(workers, len(jobs))
            cluster = Cluster(stack.enter_context(local_client(count)))
            prepare_workers(cluster.client)
        yield cluster


def _guess(case: Case) -> float:
    settings = case.settings
    effort = settings.layout.effort
    if settings.recuperator:
        effort *= _EFFORT_OF_A_RECUPERATOR
    if settings.heats_with_kinds and not settings.optimise.generations:
        effort *= _EFFORT_OF_KINDS
    if settings.optimise.race:
        effort *= _SHARE_IN_A_RACE
    designs = settings.optimise.population * (settings.optimise.generations or _USUAL_GENERATIONS)
    return _SECONDS_TO_BEGIN + effort * _SECONDS_FOR_A_DESIGN * designs
