"""A plant's streams and balances as the flow sheet, the report and the terminal write them."""

import math
from collections.abc import Iterator

from moorc import units
from moorc.process.circuits import COOLANT, LOOP
from moorc.process.process import Balance, Process
from moorc.process.streams import Stream
from moorc.report.display.labels import amount, listed
from moorc.units import KILOPASCAL, Unit

COLUMNS = {
    "Pressure": units.BAR,
    "Temperature": units.CELSIUS,
    "Flow": units.MASS_FLOW,
    "Enthalpy": units.ENTHALPY,
}
NOTE = (
    "Pressures are absolute. Outside the cycle, enthalpy counts from a stream's coldest state. "
    "Sums are of unrounded figures."
)


def name_of(stream: Stream) -> str:
    return stream.name[0].upper() + stream.name[1:]


def values_of(stream: Stream) -> list[float]:
    """Return a stream's values for `COLUMNS`, in their units."""
    values = (stream.point.pressure, stream.point.temperature, stream.flow, stream.point.enthalpy)
    return [each.shown(value) for each, value in zip(COLUMNS.values(), values, strict=True)]


def texts_of(stream: Stream) -> list[str]:
    pressure, temperature, flow, enthalpy = values_of(stream)
    return [
        significant(pressure),
        rounded(temperature, 1),
        significant(flow),
        rounded(enthalpy, 2),
    ]


def rounded(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}".replace("-", "−") if math.isfinite(value) else "–"


def significant(value: float, digits: int = 4) -> str:
    """Format a number to significant digits with its trailing zeros, as a column of figures has them."""
    return rounded(value, decimals_for(value, digits))


def decimals_for(value: float, digits: int) -> int:
    if not (value and math.isfinite(value)):
        return 0
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0)


def balances_of(process: Process) -> list[tuple[Balance, Unit]]:
    return [
        (process.heat_balance, units.HEAT),
        (process.power_balance, units.KILOWATT),
    ]


def lines_of(balance: Balance, quantity: Unit) -> Iterator[tuple[str, str, str]]:
    """Yield a balance's lines, each with a name, what comes in and what goes out. The last has the sums."""
    sums = [quantity.shown(sum(each.values())) for each in (balance.entering, balance.leaving)]
    decimals = decimals_for(sums[0], 5)
    for name, value in balance.entering.items():
        yield name, rounded(quantity.shown(value), decimals), ""
    for name, value in balance.leaving.items():
        yield name, "", rounded(quantity.shown(value), decimals)
    yield "Sum", rounded(sums[0], decimals), rounded(sums[1], decimals)


def notes_on(process: Process) -> Iterator[str]:
    """Yield notes on units between which a stream has no one state, and on pressures that no state shows."""
    design = process.plant.design
    for circuit, keys in ((LOOP, design.loop), (COOLANT, design.cooling)):
        if circuit in process.equipment and keys.pressure_loss:
            loss = amount(KILOPASCAL.from_si(keys.pressure_loss), units.KILOPASCAL)
            yield f"The {circuit} loses a further {loss} in its pipes, before {process.equipment[circuit].tag}."
    for side, what in (
        ("outside", "the stream that heats them"),
        ("inside", "the stream that they heat"),
    ):
        services = process.services.values()
        tags = [
            process.equipment[each.name].tag for each in services if getattr(each, side).is_shared
        ]
        if len(tags) > 1:
            yield f"{listed(tags)} share {what}, side by side where their temperatures overlap."
        elif tags:
            yield f"{tags[0]} is split: the stream passes another unit between its two parts."
