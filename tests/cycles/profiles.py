"""Temperature differences on a fine grid, from CoolProp. Only the pressures are moorc's."""

import numpy as np

from moorc.exchangers.profile import enthalpy_along, heat_at, pressure_at


def least_difference(exchangers, fluid, stream, points):
    """Between the stream and the composite curve of the exchangers that face it."""
    positions, steps = np.linspace(0, 3, points // 3 * 3 + 1), []
    for exchanger in exchangers:
        states = [
            (pressure_at(exchanger, each), enthalpy_along(exchanger, each)) for each in positions
        ]
        temperatures = np.array([fluid.ph(*state).T() for state in states])
        heats = np.array([heat_at(exchanger, each) for each in positions])
        heats *= exchanger.results.flow / exchanger.results.secondary_flow
        # Hottest first; a boiling fluid keeps the place of its bubble point.
        order = (
            -np.maximum.accumulate(temperatures[::-1])[::-1] if len(exchangers) > 1 else positions
        )
        steps += zip(order, temperatures, np.diff(heats, prepend=0), strict=True)
    _, temperatures, heats = np.array(sorted(steps, key=lambda step: step[0])).T
    secondary = [stream.temperature]
    for heat in heats.cumsum():
        secondary.append(stream.temperature_after(heat, secondary[-1]))
    return (exchangers[0].service.direction * (np.array(secondary[1:]) - temperatures)).min()
