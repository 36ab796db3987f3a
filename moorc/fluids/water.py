"""Water's vapour pressure and the silica that it holds, for checking a study without importing CoolProp."""

import math

CRITICAL_TEMPERATURE = 647.096
_CRITICAL_PRESSURE = 22.064e6
# Wagner and Pruss 1993, as adopted by IAPWS: factor and power of 1 - T/Tc.
_TERMS = (
    (-7.85951783, 1.0),
    (1.84408259, 1.5),
    (-11.7866497, 3.0),
    (22.6807411, 3.5),
    (-15.9618719, 4.0),
    (1.80122502, 7.5),
)


def vapour_pressure(temperature: float) -> float:
    """Return water's vapour pressure in Pa; above the critical temperature, the critical pressure."""
    distance = max(1 - temperature / CRITICAL_TEMPERATURE, 0.0)
    total = sum(factor * math.pow(distance, power) for factor, power in _TERMS)
    return _CRITICAL_PRESSURE * math.exp(total * CRITICAL_TEMPERATURE / temperature)


def boiling_temperature(pressure: float) -> float:
    """Find water's boiling point in K by bisection; above the critical pressure, the critical temperature."""
    low, high = 200.0, CRITICAL_TEMPERATURE
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if vapour_pressure(middle) < pressure else (low, middle)
    return low


def silica_saturation_temperature(concentration: float) -> float:
    """Return the temperature below which amorphous silica settles, in K, from mg/kg (Fournier 1977)."""
    return 731 / (4.52 - math.log10(concentration))
