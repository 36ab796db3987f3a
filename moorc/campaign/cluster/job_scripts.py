"""What each batch system's job script needs, where dask-jobqueue's own would not do."""

import math
import re
import shlex
from collections.abc import Callable, Iterator
from typing import Any

from dask.utils import parse_bytes

from moorc.files.documents import Document, leaves
from moorc.files.faults import Fault

_DAY, _HOUR, _MINUTE = 86_400, 3600, 60
# The seconds that each part of a walltime stands for, if it has one part or two. Three are h:m:s.
_SHORT_FORMS = {
    "SLURM": ((_MINUTE,), (_MINUTE, 1)),
    "LSF": ((_MINUTE,), (_HOUR, _MINUTE)),
    "OAR": ((_HOUR,), (_HOUR, _MINUTE)),
}
_OF_OTHER_SYSTEMS = ((1,), (_MINUTE, 1))
# The walltime's clock also runs while a job starts its workers, and while they close.
_SHARE_KEPT_IN_HAND, _LEAST_IN_HAND, _MOST_IN_HAND = 0.1, 20, 300


def walltime_seconds(system: str, walltime: str) -> int | None:
    """Return a batch system's walltime in seconds; None for one such as "unlimited"."""
    match = re.fullmatch(r"(?:(\d+)-)?(\d+(?::\d+){0,3})", walltime.strip())
    if not match:
        return None
    parts = [int(part) for part in match[2].split(":")]
    if len(parts) == 4:
        units = [_DAY, _HOUR, _MINUTE, 1]
    elif match[1] or len(parts) == 3:
        units = [_HOUR, _MINUTE, 1][: len(parts)]
    else:
        units = list(_SHORT_FORMS.get(system, _OF_OTHER_SYSTEMS)[len(parts) - 1])
    seconds = sum(part * unit for part, unit in zip(parts, units, strict=True))
    return seconds + _DAY * int(match[1] or 0) or None


def worker_lifetime(walltime: int) -> float:
    """The seconds after which a worker retires, so that it is not killed in the middle of a case."""
    in_hand = min(max(_SHARE_KEPT_IN_HAND * walltime, _LEAST_IN_HAND), _MOST_IN_HAND)
    return max(walltime - in_hand, walltime / 2)


Options = dict[str, Any]  # dask-jobqueue's

_SHELL_LINES = ("job_script_prologue", "env_extra")  # commands by intent
_ONE_WORD = (
    "account",
    "death_timeout",
    "interface",
    "job_mem",
    "job_name",
    "name",
    "parallel_environment",
    "project",
    "protocol",
    "queue",
    "worker_command",
)
_VARIABLE = re.compile(r"(\$\w+|\$\{\w+\})", re.ASCII)
# The folders that a system's directives can name. PBS, Moab and SGE define no quotes for them.
_PLAIN_FOLDER = (r"[\w./+-]+", "only letters, digits, _, +, - and points")
_QUOTED_FOLDER = (r"""[^"'`$%#\\]+""", "no quote, backslash, #, $ or %")


def shell_word(value: object) -> str:
    """Quote a value for the worker's command. Only the node's variables, as $TMPDIR, are filled in."""
    text = re.sub(r"^~(?=/|$)", "$HOME", str(value))
    parts = [part for part in _VARIABLE.split(text) if part] or [""]
    return "".join(
        f'"{part}"' if _VARIABLE.fullmatch(part) else shlex.quote(part) for part in parts
    )


def script_faults(system: str, keys: Document) -> Iterator[Fault]:
    """The values that no quoting would keep as text in that system's script."""
    folder, in_words = _PLAIN_FOLDER if system in ("PBS", "Moab", "SGE") else _QUOTED_FOLDER
    for key, value in leaves(keys):
        if key in _SHELL_LINES:
            continue
        for text in map(str, value if isinstance(value, list) else [value]):
            if not text.isprintable():
                cause = "has a line break or a control character, which would break the job script"
                yield Fault(key, f"{cause}. Remove it.", given=text)
            elif key in _ONE_WORD and not re.fullmatch(r"[\w.,:@%+=/-]*", text):
                message = "must be one word of letters, digits, _, - and points in a job script."
                yield Fault(key, message, given=text)
            elif key == "log_directory" and not re.fullmatch(folder, text):
                yield Fault(key, f"may have {in_words} in a job script of {system}.", given=text)
            elif key == "walltime" and system != "SLURM" and not walltime_seconds(system, text):
                yield Fault(key, 'is no length of time. Write it as "01:30:00".', given=text)
            elif system == "HTCondor" and "." not in key and re.search(r"\$\w*\(", text):
                yield Fault(key, "would be read as a macro of HTCondor. Remove the $.", given=text)


def missing_keys(system: str, options: Options) -> Iterator[Fault]:
    """What only the user can know of their cluster, or has given in another system's form."""
    if system == "HTCondor" and not options.get("disk"):
        yield Fault("disk", 'is missing. HTCondor must know what one job needs, as "1 GB".')
    directives = options["job_extra_directives"]
    if directives and isinstance(directives, dict) != (system == "HTCondor"):
        form = "a table, as { priority = 1 }" if system == "HTCondor" else "a list of lines"
        yield Fault("job_extra_directives", f"must be {form} for {system}.")
    has_slots = options.get("parallel_environment") or any(
        str(each).startswith("-pe ") for each in directives
    )
    if system == "SGE" and options["cores"] > 1 and not has_slots:
        mend = 'Name one that keeps them on one node, often "smp". qconf -spl lists them.'
        yield Fault(
            "parallel_environment", f"is missing, and SGE needs it for several cores. {mend}"
        )


def in_its_terms(system: str, options: Options) -> Options:
    """The options with which dask-jobqueue writes a script as that system's manual wants it."""
    options = dict(options)
    seconds = walltime_seconds(system, str(options.get("walltime")))
    if seconds and system != "SLURM":
        options["walltime"] = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if adapt := _ADAPTERS.get(system):
        adapt(options, seconds)
    return options


def _add_directives(options: Options, *directives: str) -> None:
    """Add directives to the job script before the user's own, which so have the last word."""
    options["job_extra_directives"] = [*directives, *options["job_extra_directives"]]


def _quote_logs(options: Options, output: str, errors: str, job_number: str) -> None:
    if folder := options.pop("log_directory", None):
        stem = f"{folder}/{options.get('job_name', 'dask-worker')}-{job_number}"
        _add_directives(options, f'{output} "{stem}.out"', f'{errors} "{stem}.err"')


def _mebibytes(options: Options, parts: int = 1) -> int:
    return math.ceil(parse_bytes(options["memory"]) / parts / 2**20)


def _for_slurm(options: Options, seconds: int | None) -> None:
    _quote_logs(options, "-o", "-e", "%J")


def _for_lsf(options: Options, seconds: int | None) -> None:
    from dask_jobqueue.lsf import LSFJob

    async def submit(job: Any, script: str) -> Any:
        """dask-jobqueue's own throws away bsub's reason for a refusal."""
        command = f"{job.submit_command} {'< ' if job.use_stdin else ''}{shlex.quote(script)}"
        return await job._call([command], shell=True)  # noqa: SLF001

    options["job_cls"] = type("LSFJob", (LSFJob,), {"_submit_job": submit})
    _quote_logs(options, "-o", "-e", "%J")
    if seconds:
        hours, minutes = divmod(math.ceil(seconds / 60), 60)
        options["walltime"] = f"{hours:02}:{minutes:02}"


def _for_sge(options: Options, seconds: int | None) -> None:
    if environment := options.pop("parallel_environment", None):
        _add_directives(options, f"-pe {environment} {options['cores']}")
    _add_directives(options, "-S /bin/bash")  # a queue's own shell is csh, whatever the first line
    for_each_slot = f"mem_free={_mebibytes(options, options['cores'])}M"
    options["resource_spec"] = options.get("resource_spec") or for_each_slot


def _for_moab(options: Options, seconds: int | None) -> None:
    one_node = f"nodes=1:ppn={options['cores']},mem={_mebibytes(options)}mb"
    options["resource_spec"] = options.get("resource_spec") or one_node


def _for_oar(options: Options, seconds: int | None) -> None:
    _quote_logs(options, "-O", "-E", "%jobid%")
    key = "memory_per_core_property_name"
    options[key] = options.get(key) or "not_applicable"  # a job then has its cores' share


def _for_htcondor(options: Options, seconds: int | None) -> None:
    options.pop("walltime", None)
    limit = {"allowed_execute_duration": seconds} if seconds else {}
    options["job_extra_directives"] = limit | dict(options["job_extra_directives"])


_ADAPTERS: dict[str, Callable[[Options, int | None], None]] = {
    "SLURM": _for_slurm,
    "LSF": _for_lsf,
    "SGE": _for_sge,
    "Moab": _for_moab,
    "OAR": _for_oar,
    "HTCondor": _for_htcondor,
}
