"""Moist air from CoolProp. SI units, for a kg of dry air."""

import functools

from CoolProp.CoolProp import HAPropsSI


def saturated(temperature: float, pressure: float) -> list[float]:
    """Enthalpy, humidity ratio and volume."""
    return [HAPropsSI(name, "T", temperature, "P", pressure, "R", 1.0) for name in ("H", "W", "V")]


@functools.cache
def wet_bulb(temperature: float, pressure: float, relative_humidity: float) -> float:
    found = HAPropsSI("B", "T", temperature, "P", pressure, "R", relative_humidity)
    return min(round(float(found), 4), temperature)
