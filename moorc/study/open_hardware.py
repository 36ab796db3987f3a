"""A case with one choice of the kinds of exchanger that it leaves to its search."""

from collections.abc import Mapping

from moorc.exchangers.types import KINDS
from moorc.files.documents import with_changes
from moorc.study.checks.unused_keys import what_lacks
from moorc.study.expansion import Case
from moorc.study.reading import read_settings
from moorc.study.schema.limits import Limit
from moorc.study.schema.result_names import EXCHANGER_TABLES, RATINGS, name_of_result
from moorc.study.schema.settings import Settings

_FOLLOWING_THE_HARDWARE = (*EXCHANGER_TABLES, "source", "cycle")


def kinds_of(case: Case) -> dict[str, str]:
    """Return the kinds that the rule has chosen, for the exchangers whose kind a search may change."""
    return {position: kinds[0] for position, kinds in case.open_hardware.kinds.items()}


def with_kinds(case: Case, kinds: Mapping[str, str]) -> Case | None:
    """The case with these kinds, or else the rule's, and their defaults. None if they do not suit its keys."""
    hardware = case.open_hardware
    if not hardware.kinds:
        return case
    removed = (*hardware.defaults, *(f"limits.{name}" for name in hardware.limits))
    document = with_changes(case.settings.written(), dict.fromkeys(removed))
    changes: dict[str, str] = {}
    for position, kind in (kinds_of(case) | dict(kinds)).items():
        name = case.settings.key_of(position)
        changes |= {f"{name}.type": KINDS[kind].type, f"{name}.kind": kind}
    reading = read_settings(with_changes(document, changes))
    if not reading.settings or reading.unused:
        return None
    tables = {name: getattr(reading.settings, name) for name in _FOLLOWING_THE_HARDWARE}
    tables["limits"] = _with_limits(reading.settings, hardware.limits)
    return case.with_hardware_of(case.settings.model_copy(update=tables))


def _with_limits(
    settings: Settings, given: Mapping[str, Mapping[str, float | str]]
) -> dict[str, Limit]:
    """A given limit replaces a default. But it lifts no rating, or the cheapest kind would do for all."""
    limits = dict(settings.limits)
    for name, ends in given.items():
        result, limit = name_of_result(name), Limit.model_validate(ends)
        if what_lacks(settings, name):
            continue
        default = limits.pop(result, None)
        if default and result.endswith(RATINGS):
            rating = default.bound(result, "max", settings)
            most = limit.bound(name, "max", settings)
            if rating and (most is None or most > rating):
                limit = limit.model_copy(update={"max": default.max})
        limits[name] = limit
    return limits
