"""Sodium chloride brine as a study names it, known without importing CoolProp."""

import math
import re

from moorc.units import numerals

BRINE = "Brine"  # whose salinity is given apart
MOST_SALINITY = 0.25  # by mass
TEMPERATURES = (273.16, 523.15)
SALT_MOLAR_MASS, WATER_MOLAR_MASS = 0.058443, 0.018015
_NAMED = re.compile(r"NaCl (\S+)%")
_BY_MASS = {"%": 0.01, "g/kg": 1e-3, "‰": 1e-3, "ppm": 1e-6, "mg/kg": 1e-6}
_BY_VOLUME = {"g/l": 1.0, "kg/m3": 1.0, "kg/m^3": 1.0, "mg/l": 1e-3}
_MARKS_OF_MASS = re.compile(r"wt|w/w|weight|mass|by|[ .()-]")
# The density at 20 °C in kg/m³, as a polynomial in the salinity. It meets the CRC Handbook's
# 1070.7 at 10 % and 1188.7 at 25 %.
_DENSITY = (998.2, 700.3, 247.0)


def read_salinity(given: object) -> float:
    """The mass fraction of salt, from "10 %", "100 g/l" and the like. A ValueError says how to mend it."""
    match = numerals.LEADING_NUMBER.fullmatch(numerals.tidy(str(given)))
    unit = _MARKS_OF_MASS.sub("", match[2].lower()).replace("³", "3") if match else ""
    if not match or unit not in ("", *_BY_MASS, *_BY_VOLUME):
        raise ValueError('needs a salinity such as "10 %" by mass, or "100 g/l".')
    number = numerals.in_text(match[1])
    if unit in _BY_VOLUME:
        salinity = _from_concentration(number * _BY_VOLUME[unit])
    else:
        salinity = number * _BY_MASS.get(unit, 1.0)
    if not 0 <= salinity <= MOST_SALINITY:
        raise ValueError(
            f'is {100 * salinity:.3g} % of salt by mass. Give from "0 %" to "25 %", which is 297 g/l.'
        )
    return float(f"{salinity:.6g}")


def _from_concentration(grams_in_a_litre: float) -> float:
    """At 20 °C, as a laboratory measures it."""
    salinity = 0.0
    for _ in range(30):  # each step gains a digit
        density = _DENSITY[0] + salinity * (_DENSITY[1] + salinity * _DENSITY[2])
        salinity = min(grams_in_a_litre / density, 1.0)
    return salinity


def brine_named(salinity: float) -> str:
    return f"NaCl {100 * salinity:.6g}%"


def salinity_of(fluid: str) -> float | None:
    """Of a fluid that `brine_named` has named; None for any other."""
    match = _NAMED.fullmatch(fluid)
    return float(match[1]) / 100 if match else None


def molality(salinity: float) -> float:
    """Moles of salt in a kg of water."""
    return salinity / (SALT_MOLAR_MASS * (1 - salinity))


def water_activity(salinity: float) -> float:
    """Its vapour pressure over water's, with the osmotic coefficient at 25 °C.

    Hot brine's is a few per cent higher, so this never refuses a brine that is liquid.
    """
    moles = molality(salinity)
    osmotic_coefficient = 0.92 + 0.01 * moles * (2.0 + 0.65 * moles)
    return math.exp(-2 * moles * WATER_MOLAR_MASS * osmotic_coefficient)
