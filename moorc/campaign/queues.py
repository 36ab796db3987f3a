"""Batch systems, through dask-jobqueue."""

import contextlib
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from dask.utils import parse_bytes
from distributed import Client, Status
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from moorc.campaign.cluster import LOOPBACK, dask_silenced
from moorc.documents import Document, leaves
from moorc.errors import InputError, MoorcError
from moorc.faults import Fault, explain, refusal
from moorc.files import read_toml
from moorc.hints import hint

logger = logging.getLogger(__name__)

_SYSTEMS = {
    name.lower(): name for name in ("SLURM", "PBS", "SGE", "LSF", "Moab", "OAR", "HTCondor")
}
_SHELL_LINES = ("job_script_prologue", "job_script_epilogue", "env_extra")  # commands by intent
_ONE_WORD = ("account", "job_name", "name", "project", "queue")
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

    @property
    def options(self) -> dict[str, Any]:
        return self.model_dump(exclude={"type", "jobs"}) | {
            "processes": self.processes or self.cores,  # pymoo holds the interpreter's lock
            "scheduler_options": {"dashboard_address": f"{LOOPBACK}:0"} | self.scheduler_options,
        }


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
def queue_client(path: Path) -> Iterator[Client]:
    import dask_jobqueue

    queue, refusals = read_queue(path), list[str]()
    kind = getattr(dask_jobqueue, f"{queue.type}Cluster")

    class Job(kind.job_cls):  # type: ignore[misc, name-defined]
        async def start(self) -> None:
            """Dask would only log a refusal, wait for the job for ever, and then fail to close."""
            try:
                await super().start()
            except (OSError, RuntimeError, ValueError) as error:
                reason = " ".join(str(error).rpartition("stderr:")[2].split())
                if reason not in refusals:
                    logger.warning("%s: %s refused a job: %s", path, queue.type, reason)
                refusals.append(reason)
                self.status = Status.running

    with dask_silenced():
        try:
            cluster = kind(job_cls=Job, **queue.options)
        except Exception as error:  # it checks few of its options, and fails on them in many ways
            raise InputError(f"{path}: dask-jobqueue cannot use it: {error}") from None
        with cluster, Client(cluster, set_as_default=False) as client:
            cluster.scale(jobs=queue.jobs)
            cluster.sync(cluster._correct_state)  # returns once every job is submitted
            if len(refusals) >= queue.jobs:
                mend = f"Run this where you can submit to {queue.type}, with keys that it accepts."
                raise MoorcError(f"{path}: no job was taken. {mend}")
            cluster.adapt(
                minimum_jobs=queue.jobs, maximum_jobs=queue.jobs
            )  # replaces jobs that end
            yield client
