"""From a document to settings, gathering all of its faults at once."""

import copy
from typing import Any, NamedTuple

from pydantic import ValidationError

from moorc.appraisal.scenario_values import Distribution
from moorc.files.documents import Document, Location, find, locate
from moorc.files.faults import Fault, explain, key_paths
from moorc.files.spelling import Speller
from moorc.study.checks.between_keys import faults_between_keys
from moorc.study.checks.streams import name_faults
from moorc.study.defaults.filling import complete
from moorc.study.defaults.hardware import OpenHardware
from moorc.study.schema.keys import AUTO
from moorc.study.schema.limits import Limit
from moorc.study.schema.result_names import COLUMNS
from moorc.study.schema.settings import Settings

SPELLER = Speller(
    {
        "sites",
        "sweep",
        "override",
        "when",
        *Limit.model_fields,
        *Distribution.model_fields,
        *(column.heading for column in COLUMNS.values()),
        *COLUMNS,
        *(path[-1] for path in key_paths(Settings)),
    },
    free_tables=("composition", "fixed", "groups", "plugins", "where"),
)
# What stands in for a required key that is faulty, so that the rest can still be checked.
_STAND_INS: Document = {
    "source": {"temperature": "150 degC", "flow": "1 kg/s"},
    "sink": {"temperature": "20 degC"},
    "cooling": {"type": "dry_cooler"},
    "heat_sale": {"duty": "1 kW", "supply_temperature": "70 degC", "return_temperature": "50 degC"},
}


class _File(Settings):
    """All that a study file may hold, for the hints at mistyped keys."""

    sites: Any = None
    sweep: Any = None
    override: Any = None


class Reading(NamedTuple):
    settings: Settings | None  # with every default filled in
    faults: list[Fault]
    unused: dict[str, str]  # keys that were given, and what has no use for them
    open_hardware: OpenHardware = OpenHardware()


def read_settings(document: Document) -> Reading:
    faults: list[Fault] = []
    mended = copy.deepcopy(document)
    for attempt in range(4):
        try:
            given = Settings.model_validate(mended)
            if of_names := list(name_faults(given)):  # by which all else knows the sources
                return Reading(None, [*faults, *of_names], {})
            if given.cycle.layout == AUTO:  # that of a whole study has been replaced by now
                return Reading(
                    None, [Fault("cycle.layout", 'cannot be "auto" here. Give it in [cycle].')], {}
                )
            settings, unused, open_hardware, origins = complete(given)
            break
        except ValidationError as error:
            found = [(_within(mended, dict(each)), each) for each in error.errors()]
        if attempt == 0:
            # A list whose only entry is faulty is also reported as empty.
            faults = [
                explain(each, location, _File)
                for location, each in found
                if not (each["type"] == "too_short" and each["input"])
            ]
        for location, _ in reversed(found):
            _mend(mended, location)
    else:
        return Reading(None, faults, {})

    faulty = [fault.key for fault in faults]
    for found_fault in faults_between_keys(settings):
        fault = found_fault._replace(key=origins.get(found_fault.key, found_fault.key))
        if not any(
            _overlap(key, other) for key in (fault.key, *fault.rests_on) for other in faulty
        ):
            faults.append(fault._replace(given=find(document, locate(fault.key))))
    return Reading(None if faults else settings, faults, unused, open_hardware)


def _overlap(key: str, other: str) -> bool:
    first, second = (locate(each.replace("source[1]", "source")) for each in (key, other))
    return first[: len(second)] == second[: len(first)]


def _within(document: Document, error: dict[str, Any]) -> Location:
    """An error's location in the document, without the steps that pydantic adds for its types."""
    location: Location = ()
    for part in error["loc"]:
        is_last_and_missing = error["type"] == "missing" and part == error["loc"][-1]
        if is_last_and_missing or find(document, (*location, part)) is not None:
            location = (*location, part)
    return location or tuple(error["loc"])


def _mend(document: Document, location: Location) -> None:
    table, name = find(document, location[:-1]), location[-1]
    stand_in = find(_STAND_INS, tuple(part for part in location if isinstance(part, str)))
    if stand_in is not None and table is not None and name != "flow":
        table[name] = copy.deepcopy(stand_in)
    elif find(document, location) is not None or (isinstance(table, dict) and name in table):
        del table[name]
