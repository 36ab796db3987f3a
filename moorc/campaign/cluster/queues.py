"""Batch systems, through dask-jobqueue."""

import contextlib
import copy
import logging
import math
import os
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import dask.config
from dask.utils import parse_bytes
from distributed import Client, Security
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from moorc.campaign.cluster.batch_jobs import BatchJobs
from moorc.campaign.cluster.connection import (
    LOOPBACK,
    NO_DASHBOARD,
    dask_silenced,
    light_monitoring,
    no_web_pages,
)
from moorc.campaign.cluster.job_scripts import (
    in_its_terms,
    missing_keys,
    script_faults,
    shell_word,
    walltime_seconds,
    worker_lifetime,
)
from moorc.campaign.cluster.worker_watch import MOST_WORKERS, Cluster
from moorc.errors import InputError
from moorc.files.atomic import write_atomically
from moorc.files.faults import Fault, explain, refusal
from moorc.files.hints import hint
from moorc.files.text import read_toml

logger = logging.getLogger(__name__)

_SYSTEMS = {
    name.lower(): name for name in ("SLURM", "PBS", "SGE", "LSF", "Moab", "OAR", "HTCondor")
}
_ADDRESS_KEYS = {"host", "interface"}
# Those that moorc reads or adds to. dask-jobqueue takes a site's only for keys that it is not given.
_SITE_KEYS = (
    "disk",
    "job_extra_directives",
    "memory_per_core_property_name",
    "resource_spec",
    "walltime",
)
_NOT_PASSED_ON = {"type", "jobs", "n_workers", "security", "shared_temp_directory"}
MOST_JOBS = 10_000
Cores = Annotated[int, Field(ge=1, le=MOST_WORKERS)]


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
    jobs: Annotated[int, Field(ge=1, le=MOST_JOBS)] = 1
    cores: Cores
    memory: Annotated[str, AfterValidator(_memory)]
    processes: Cores | None = None
    python: str | list[str] | None = None
    local_directory: str | None = None
    log_directory: Annotated[str, AfterValidator(os.path.expanduser)] | None = None
    security: bool = True
    shared_temp_directory: str | None = None
    scheduler_options: dict[str, Any] = {}
    worker_extra_args: list[Any] | None = None

    @property
    def options(self) -> dict[str, Any]:
        site = {key: value for key in _SITE_KEYS if (value := self._of_the_site(key))}
        own = self.model_dump(exclude=_NOT_PASSED_ON, exclude_none=True)
        if self.local_directory:
            own["local_directory"] = shell_word(self.local_directory)
        return (
            {"job_extra_directives": []}
            | site
            | own
            | {
                "processes": self.processes or self.cores,  # pymoo holds the interpreter's lock
                "python": f"{self._python()} -P",  # which keeps the working folder off its import path
                "scheduler_options": self._scheduler_options(),
                "worker_extra_args": self._worker_arguments(),
            }
        )

    @property
    def key_folder(self) -> Path:
        """Where the nodes find the cluster's certificate."""
        name = self.shared_temp_directory or self._of_the_site("shared_temp_directory") or "."
        return Path(os.path.expandvars(name)).expanduser().absolute()

    @property
    def lifetime(self) -> float:
        """The seconds that the walltime leaves a worker."""
        walltime = getattr(self, "walltime", None) or self._of_the_site("walltime")
        seconds = walltime_seconds(self.type, str(walltime))
        return worker_lifetime(seconds) if seconds else math.inf

    def _of_the_site(self, key: str) -> Any:
        """Return the value of a key for this batch system in Dask's configuration."""
        import dask_jobqueue  # noqa: F401, for its defaults

        section = getattr(self, "config_name", self.type.lower())
        return dask.config.get(f"jobqueue.{section}.{key}", None)

    def _python(self) -> str:
        if not self.python:
            return str(self._of_the_site("python") or shlex.quote(sys.executable))
        words = [self.python] if isinstance(self.python, str) else self.python
        return " ".join(map(shell_word, words))

    def _scheduler_options(self) -> dict[str, Any]:
        site = {
            key.replace("-", "_"): value
            for key, value in (self._of_the_site("scheduler_options") or {}).items()
            # Either says where the scheduler listens, and Dask refuses both together.
            if not (key in _ADDRESS_KEYS and _ADDRESS_KEYS & self.scheduler_options.keys())
        }
        options = site | self.scheduler_options
        return options if "dashboard_address" in options else NO_DASHBOARD | options

    def _worker_arguments(self) -> list[str]:
        """Return the workers' arguments. Unless a lifetime is set, add one that ends before the walltime."""
        arguments = [
            shell_word(word)
            for each in map(str, self.worker_extra_args or ())
            for word in (
                each.split(maxsplit=1) if each.startswith("--") and "=" not in each else [each]
            )
        ]
        if self.worker_extra_args is None:
            arguments += self._of_the_site("worker_extra_args") or ()
        arguments = ["--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0", *arguments]
        is_set = any(re.match(r"--lifetime($|[ =])", str(each)) for each in arguments)
        if (
            self.lifetime == math.inf
            or is_set
            or dask.config.get("distributed.worker.lifetime.duration")
        ):
            return arguments
        return [*arguments, "--lifetime", f"{self.lifetime:.0f}s"]


def read_queue(path: Path) -> Queue:
    keys = read_toml(path)
    try:
        queue = Queue.model_validate(keys)
    except ValidationError as error:
        faults = [
            fault._replace(message="is missing. moorc new slurm writes an example.")
            if each["type"] == "missing"
            else fault
            for each in error.errors()
            for fault in [explain(each, each["loc"], Queue)]
        ]
        raise refusal(str(path), faults) from None
    keys |= queue.model_dump(include={"log_directory"}, exclude_none=True)
    faults = [*script_faults(queue.type, keys), *missing_keys(queue.type, queue.options)]
    if queue.security and not str(keys.get("protocol", "tls")).startswith("tls"):
        message = "would let anyone who reaches the scheduler run code as you. Remove it."
        faults.append(
            Fault("protocol", f"{message} Or set security = false.", given=keys["protocol"])
        )
    if faults:
        raise refusal(str(path), faults)
    return queue


@contextlib.contextmanager
def _certificate(folder: Path, origin: Path) -> Iterator[tuple[Security, Security]]:
    """A new one: as this process holds it, and as job scripts name its private files."""
    in_memory = Security.temporary()
    mend = "Set shared_temp_directory to a folder of your own that the nodes share."
    try:
        private = tempfile.TemporaryDirectory(prefix=".moorc-keys-", dir=folder)
    except OSError as error:
        cause = f"the workers' key cannot be written to {folder} ({error.strerror})"
        raise InputError(f"{origin}: {cause}. {mend}") from None
    with private as name:
        if Path(name).stat().st_mode & 0o077:
            raise InputError(f"{origin}: others could read the workers' key in {folder}. {mend}")
        in_files = copy.copy(in_memory)
        for part in ("tls_ca_file", "tls_worker_cert", "tls_worker_key"):
            path = Path(name, f"{part}.pem")
            write_atomically(path, getattr(in_memory, part), mode=0o600)
            setattr(in_files, part, shlex.quote(str(path)))
        yield in_memory, in_files


@contextlib.contextmanager
def queue_cluster(path: Path) -> Iterator[Cluster]:
    queue = read_queue(path)
    if queue.log_directory:
        Path(queue.log_directory).mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as stack:
        stack.enter_context(dask_silenced())
        keys = stack.enter_context(_certificate(queue.key_folder, path)) if queue.security else None
        if not keys:
            logger.warning(
                "%s: with security = false, whoever reaches the scheduler can run code as you.",
                path,
            )
        cluster = stack.enter_context(_started(queue, keys, path))
        client = stack.enter_context(Client(cluster, set_as_default=False))
        jobs = BatchJobs(cluster, queue.type, queue.jobs, path)
        stack.callback(jobs.close)
        jobs.start()
        yield Cluster(client, jobs, queue.lifetime)


def _started(queue: Queue, keys: tuple[Security, Security] | None, origin: Path) -> Any:
    """dask-jobqueue's cluster, without any job."""
    import dask_jobqueue

    system = getattr(dask_jobqueue, f"{queue.type}Cluster")
    options = in_its_terms(queue.type, queue.options)
    if keys:
        # Its own way to hand over the files puts their paths into the script unquoted.
        system = type(system.__name__, (system,), {"_get_worker_security": lambda *_: keys[1]})
        options["security"] = keys[0]
    is_watched = options["scheduler_options"].get("dashboard", True)
    try:
        with light_monitoring(), contextlib.nullcontext() if is_watched else no_web_pages():
            return system(**options)
    except Exception as error:  # it checks few of its options, and fails on them in many ways
        raise InputError(f"{origin}: dask-jobqueue cannot use it: {error}") from None
