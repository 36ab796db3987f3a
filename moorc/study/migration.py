"""Reading a study as an earlier release stored it in a run folder."""

from typing import Any

from moorc.files import numerals
from moorc.study.unit_names import written_out
from moorc.study.units import is_standard_volume

_WITHOUT_UNITS = ("name", "scenario", "fluid", "fluids", "screening", "salinity", "composition")


def migrated(value: Any) -> Any:
    """A stored study, with the numbers that it had when it was run.

    The first release let any unit have any prefix. Those that a study may no longer abbreviate are
    written out, so that its "Mlb/hr" is still a million pounds an hour.
    """
    if isinstance(value, dict):
        return {
            key: each if key.rpartition(".")[2] in _WITHOUT_UNITS else migrated(each)
            for key, each in value.items()
        }
    if isinstance(value, list):
        return list(map(migrated, value))
    quantity = isinstance(value, str) and numerals.LEADING_NUMBER.fullmatch(value.strip())
    if not quantity or is_standard_volume(quantity[2]):  # which no earlier release could read
        return value
    if (unit := written_out(quantity[2])) != quantity[2]:
        return f"{quantity[1]} {unit}"
    return value
