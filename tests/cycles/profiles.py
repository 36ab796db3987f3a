"""A design's temperature differences on a fine grid, from CoolProp."""

import numpy as np

from moorc.exchangers.profile import enthalpy_along, heat_at, pressure_at


def least_difference(exchanger, fluid, stream, points=300):
    """Only the pressures along the exchanger are moorc's."""
    ratio, temperature = exchanger.sizing.flow / exchanger.sizing.secondary_flow, stream.temperature
    least = np.inf
    for position in np.linspace(0, 3, points + 1):
        state = fluid.ph(pressure_at(exchanger, position), enthalpy_along(exchanger, position))
        temperature = stream.temperature_after(ratio * heat_at(exchanger, position), temperature)
        least = min(least, exchanger.direction * (temperature - state.T()))
    return least
