"""A batch job's walltime, which each system writes in its own way."""

import re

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
    """None for one such as "unlimited"."""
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
