"""Two evaporators that share one source, as in a dual-pressure cycle.

They face it as one composite curve: where this one's fluid has a temperature, the source has
already given the partner all that the partner needs above that temperature.
"""

from moorc.exchangers.records import ZONES, Exchanger, Ladder
from moorc.fluids.tables.states import enthalpy_at
from moorc.fluids.tables.table import TEMPERATURE, Table
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip


@kernel
def rank(exchanger: Exchanger, position: float, temperature: float) -> float:
    """The highest temperature so far: a pressure drop makes a boiling fluid cool as it is heated."""
    return max(temperature, exchanger.ladder.temperatures[2]) if position <= 2.0 else temperature


@kernel
def zone_of(ladder: Ladder, temperature: float) -> int:
    """The zone that spans a temperature: -1 above the outlet, and ZONES below the inlet."""
    zone = -1
    while zone < ZONES and temperature <= ladder.temperatures[zone + 1]:
        zone += 1
    return zone


@kernel
def heat_above(ladder: Ladder, table: Table, zone: int, temperature: float) -> float:
    """What a kg takes from a temperature to its outlet. The zone says which side of a jump."""
    if zone < 0 or zone >= ZONES:
        return 0.0 if zone < 0 else float(ladder.heats[ZONES])
    hotter, colder = ladder.temperatures[zone], ladder.temperatures[zone + 1]
    share = clip((hotter - temperature) / (hotter - colder), 0.0, 1.0)
    pressure = ladder.pressures[zone] + share * (
        ladder.pressures[zone + 1] - ladder.pressures[zone]
    )
    enthalpy = enthalpy_at(table, pressure, TEMPERATURE, hotter - share * (hotter - colder))
    return clip(ladder.outlet_enthalpy - enthalpy, ladder.heats[zone], ladder.heats[zone + 1])
