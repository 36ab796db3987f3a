"""Two evaporators that share one source, as in a dual-pressure cycle.

They face it as one composite curve: where this one's fluid has a temperature, the source has
already given the partner all that the partner needs above that temperature.
"""

from moorc.exchangers.records import TWO_PHASE_END, ZONES, Exchanger, HeatCurve
from moorc.fluids.tables.states import enthalpy_near
from moorc.fluids.tables.table import TEMPERATURE, Table, isobar_at
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import clip


@inlined
def highest_so_far(exchanger: Exchanger, position: float, temperature: float) -> float:
    """The highest temperature on its way to here. With a pressure drop, a boiling fluid cools."""
    return (
        max(temperature, exchanger.service.curve.temperatures[2])
        if position <= TWO_PHASE_END
        else temperature
    )


@kernel
def zone_of(curve: HeatCurve, temperature: float) -> int:
    """The zone that spans a temperature: -1 above the outlet, and ZONES below the inlet."""
    zone = -1
    while zone < ZONES and temperature <= curve.temperatures[zone + 1]:
        zone += 1
    return zone


@kernel
def heat_above(curve: HeatCurve, table: Table, zone: int, temperature: float) -> float:
    """What a kg takes from a temperature to its outlet. The zone says which side of a jump."""
    enthalpy = 0.0
    if 0 <= zone < ZONES:
        pressure, within, guess = state_in_zone(curve, zone, temperature)
        enthalpy = enthalpy_near(table, isobar_at(table, pressure), TEMPERATURE, within, guess)
    return heat_in_zone(curve, zone, enthalpy)


@inlined
def state_in_zone(curve: HeatCurve, zone: int, temperature: float) -> tuple[float, float, float]:
    """Return the pressure, the temperature and a guess of the enthalpy where a zone reaches a temperature."""
    hotter, colder = curve.temperatures[zone], curve.temperatures[zone + 1]
    share = clip((hotter - temperature) / (hotter - colder), 0.0, 1.0)
    pressure = curve.pressures[zone] + share * (curve.pressures[zone + 1] - curve.pressures[zone])
    pressure += curve.pressure_bow * share * (1.0 - share) if zone == 0 else 0.0
    bowed = share + curve.bow * share * (1.0 - share) if zone == ZONES - 1 else share
    heat = curve.heats[zone] + bowed * (curve.heats[zone + 1] - curve.heats[zone])
    return pressure, hotter - share * (hotter - colder), curve.outlet_enthalpy - heat


@inlined
def heat_in_zone(curve: HeatCurve, zone: int, enthalpy: float) -> float:
    """Return the heat that a kg takes from an enthalpy to the outlet. Beyond the zones, it is none or all."""
    if zone < 0:
        return 0.0
    if zone >= ZONES:
        return float(curve.heats[ZONES])
    return clip(curve.outlet_enthalpy - enthalpy, curve.heats[zone], curve.heats[zone + 1])
