"""An exchanger's pressure drops: as designed, and as a vendor is allowed them."""

import math
from collections.abc import Iterator

from moorc import units
from moorc.exchangers.records import (
    DROP_GIVEN,
    DROP_IGNORED,
    DROP_REPORTED,
)
from moorc.process.exchangers import Service, Side
from moorc.process.process import Process
from moorc.report.entries import Entry, entry
from moorc.study.exchanger_schema import Exchanger
from moorc.units import BAR, KILOPASCAL

_LEAST_ALLOWED = 0.01  # of the inlet pressure
_OF_DROPS = {
    DROP_IGNORED: "The plant's net power assumes no pressure drop in it. State yours.",
    DROP_REPORTED: "The plant's net power and its pressures leave these pressure drops out. State yours.",
}
_COUNTED = "The plant's net power rests on these pressure drops. State yours if they are higher."


def drop_entries(
    process: Process, service: Service, sides: list[Side], rule: int
) -> Iterator[Entry]:
    drops = [
        each.pressure_drop if rule != DROP_IGNORED and each.pressure_drop else None
        for each in sides
    ]
    yield entry("Pressure drop, as designed", units.KILOPASCAL, *drops)
    most = {each.column.name: each.value for each in process.plant.model.limits if each.sign > 0}
    names = (
        "pressure_drop" if each is service.inside else "secondary_pressure_drop" for each in sides
    )
    limits = [most.get(f"{service.place.table}_{name}") for name in names]
    allowed = (
        drop and _allowed(side, limit)
        for drop, side, limit in zip(drops, sides, limits, strict=True)
    )
    yield Entry("Pressure drop, allowed", units.KILOPASCAL.printed, tuple(allowed))
    yield entry("Pressure drop, at most, at a loss of power", units.KILOPASCAL, *limits)
    if units.DRAUGHT.printed != units.KILOPASCAL.printed:
        pairs = zip(drops, sides, strict=True)
        draughts = (drop if side.inlet.phase == "gas" else None for drop, side in pairs)
        yield entry("Draught loss, as designed", units.DRAUGHT, *draughts)


def _allowed(side: Side, limit: float | None) -> float:
    """A kettle or a condenser loses almost nothing in its bundle, but its nozzles need something."""
    least = KILOPASCAL.from_si(BAR.to_si(_LEAST_ALLOWED * side.inlet.pressure))
    drop = side.pressure_drop if side.inlet.phase == "gas" else max(side.pressure_drop, least)
    rounded = _two_digits_up(units.KILOPASCAL.shown(drop))
    return (
        min(rounded, units.KILOPASCAL.shown(max(limit, side.pressure_drop))) if limit else rounded
    )


def _two_digits_up(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{step * math.ceil(round(value / step, 6)):.2g}")


def drop_remark(keys: Exchanger, rule: int) -> str:
    has_none = keys.type == "fixed_u" and rule < DROP_GIVEN
    return _OF_DROPS.get(DROP_IGNORED if has_none else rule, _COUNTED)
