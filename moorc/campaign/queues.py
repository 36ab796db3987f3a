"""Batch systems, through dask-jobqueue."""

import contextlib
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import dask.config
from dask.utils import parse_bytes
from distributed import Client
from pydantic import AfterValidator, AliasChoices, BaseModel, ConfigDict, Field, ValidationError

from moorc.campaign.batch_jobs import BatchJobs
from moorc.campaign.cluster import LOOPBACK, dask_silenced, light_monitoring
from moorc.campaign.walltime import walltime_seconds, worker_lifetime
from moorc.campaign.worker_watch import Cluster
from moorc.errors import InputError
from moorc.files.documents import Document, leaves
from moorc.files.faults import Fault, explain, refusal
from moorc.files.hints import hint
from moorc.files.text import read_toml

_SYSTEMS = {
    name.lower(): name for name in ("SLURM", "PBS", "SGE", "LSF", "Moab", "OAR", "HTCondor")
}
_SHELL_LINES = ("job_script_prologue", "job_script_epilogue", "env_extra")  # commands by intent
_ONE_WORD = ("account", "job_name", "name", "project", "queue")
_ADDRESS_KEYS = {"host", "interface"}
Count = Annotated[int, Field(ge=1)]


def _system(name: str) -> str:
    if name.lower() not in _SYSTEMS:
        raise ValueError(f"is no batch system. {hint(name, _SYSTEMS)}")
    return _SYSTEMS[name.lower()]


def _memory(text: str) -> str:
    with contextlib.suppress(ValueError):
        if parse_bytes(text) >= 10**6:
            return text
    raise ValueError('is no amount of memory. Give what one job has, as "8 GB".')


class Queue(BaseModel):
    """A cluster file. Its other keys go to dask-jobqueue as they are."""

    model_config = ConfigDict(extra="allow", strict=True)
    type: Annotated[str, AfterValidator(_system)]
    jobs: Count = 1
    cores: Count
    memory: Annotated[str, AfterValidator(_memory)]
    processes: Count | None = None
    scheduler_options: dict[str, Any] = {}
    worker_extra_args: list[Any] | None = Field(
        default=None, validation_alias=AliasChoices("worker_extra_args", "extra")
    )

    @property
    def options(self) -> dict[str, Any]:
        return self.model_dump(exclude={"type", "jobs", "n_workers"}) | {
            "processes": self.processes or self.cores,  # pymoo holds the interpreter's lock
            "scheduler_options": self._scheduler_options(),
            "worker_extra_args": self._worker_arguments(),
        }

    @property
    def lifetime(self) -> float:
        """The seconds that the walltime leaves a worker."""
        walltime = getattr(self, "walltime", None) or self._of_the_site("walltime")
        seconds = walltime_seconds(self.type, str(walltime))
        return worker_lifetime(seconds) if seconds else math.inf

    def _of_the_site(self, key: str) -> Any:
        """From Dask's configuration, which dask-jobqueue reads only for keys that it is not given."""
        import dask_jobqueue  # noqa: F401, for its defaults

        section = getattr(self, "config_name", self.type.lower())
        return dask.config.get(f"jobqueue.{section}.{key}", None)

    def _scheduler_options(self) -> dict[str, Any]:
        site = {
            key.replace("-", "_"): value
            for key, value in (self._of_the_site("scheduler_options") or {}).items()
            # Either says where the scheduler listens, and Dask refuses both together.
            if not (key in _ADDRESS_KEYS and _ADDRESS_KEYS & self.scheduler_options.keys())
        }
        return {"dashboard_address": f"{LOOPBACK}:0"} | site | self.scheduler_options

    def _worker_arguments(self) -> list[str]:
        """With a lifetime that ends before the job's walltime, unless one is set."""
        arguments = self.worker_extra_args
        if arguments is None:
            arguments = list(
                self._of_the_site("worker_extra_args") or self._of_the_site("extra") or ()
            )
        is_set = any(re.match(r"--lifetime($|[ =])", str(each)) for each in arguments)
        if (
            self.lifetime == math.inf
            or is_set
            or dask.config.get("distributed.worker.lifetime.duration")
        ):
            return arguments
        return [*arguments, "--lifetime", f"{self.lifetime:.0f}s"]


def _script_faults(keys: Document) -> Iterator[Fault]:
    """dask-jobqueue writes values into the job's script as they are."""
    for key, value in leaves(keys):
        for text in map(str, value if isinstance(value, list) else [value]):
            if key not in _SHELL_LINES and not text.isprintable():
                message = (
                    "has a line break or a control character, which would break the job script."
                )
                yield Fault(key, f"{message} Remove it.", given=text)
            elif key in _ONE_WORD and not re.fullmatch(r"[\w.,:@%+=/-]*", text):
                message = "must be one word of letters, digits, _, - and points in a job script."
                yield Fault(key, message, given=text)


def read_queue(path: Path) -> Queue:
    keys = read_toml(path)
    if faults := list(_script_faults(keys)):
        raise refusal(str(path), faults)
    try:
        return Queue.model_validate(keys)
    except ValidationError as error:
        faults = [
            fault._replace(message="is missing. moorc new slurm writes an example.")
            if each["type"] == "missing"
            else fault
            for each in error.errors()
            for fault in [explain(each, each["loc"], Queue)]
        ]
        raise refusal(str(path), faults) from None


@contextlib.contextmanager
def queue_cluster(path: Path) -> Iterator[Cluster]:
    import dask_jobqueue

    queue = read_queue(path)
    with dask_silenced():
        try:
            with light_monitoring():
                cluster = getattr(dask_jobqueue, f"{queue.type}Cluster")(**queue.options)
        except Exception as error:  # it checks few of its options, and fails on them in many ways
            raise InputError(f"{path}: dask-jobqueue cannot use it: {error}") from None
        jobs = BatchJobs(cluster, queue.type, queue.jobs, path)
        with cluster, Client(cluster, set_as_default=False) as client, contextlib.closing(jobs):
            jobs.start()
            yield Cluster(client, jobs, queue.lifetime)
