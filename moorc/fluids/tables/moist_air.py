"""Saturated air at a site's pressure, as kernels see it. All is for a kg of dry air, in SI units."""

from moorc.fluids.tables.splines import EXTRA_COEFFICIENTS, curve, locate
from moorc.kernels.jit import kernel
from moorc.kernels.records import Floats, Record, array

AIR_NODES = 96
COLDEST_AIR, HOTTEST_AIR = 233.15, 343.15
AIR_ENTHALPY, HUMIDITY, AIR_VOLUME = AIR_COLUMNS = range(3)
_HALVINGS = 30  # of that range, to a ten-millionth of a kelvin


class MoistAir(Record):
    saturated: Floats = array(AIR_NODES + EXTRA_COEFFICIENTS, len(AIR_COLUMNS))  # by temperature


@kernel
def saturated_air(air: MoistAir, temperature: float, column: int) -> float:
    fraction = (temperature - COLDEST_AIR) / (HOTTEST_AIR - COLDEST_AIR)
    return curve(air.saturated, locate(fraction, AIR_NODES, 0), column)


@kernel
def temperature_of_saturated_air(air: MoistAir, enthalpy: float) -> float:
    low, high = COLDEST_AIR, HOTTEST_AIR
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        if saturated_air(air, middle, AIR_ENTHALPY) < enthalpy:
            low = middle
        else:
            high = middle
    return 0.5 * (low + high)
