"""The efficiencies of pumps, motors and generators, by their size.

Those of motors are the least that class IE3 of IEC 60034-30-1 allows with four poles. The others
are judged from makers' data.
"""

import math

import numpy as np

from moorc.kernels.jit import kernel
from moorc.kernels.records import Floats

# Each is a row of sizes and a row of efficiencies.
PUMPS = np.array([[1, 10, 100, 1e3, 1e4], [0.45, 0.60, 0.75, 0.84, 0.88]])  # m³/h
MOTORS = np.array([[0.12, 0.75, 7.5, 75, 200], [0.648, 0.825, 0.904, 0.95, 0.96]])  # kW
GENERATORS = np.array([[1, 10, 100, 1e3, 1e4], [0.80, 0.88, 0.93, 0.955, 0.97]])  # kW


@kernel
def _by_size(curve: Floats, size: float) -> float:
    """Straight in the logarithm of the size, and level beyond the ends."""
    if not size > curve[0, 0]:
        return float(curve[1, 0])
    for point in range(1, curve.shape[1]):
        smaller, larger = curve[0, point - 1], curve[0, point]
        if size < larger:
            share = math.log(size / smaller) / math.log(larger / smaller)
            return float(curve[1, point - 1] + share * (curve[1, point] - curve[1, point - 1]))
    return float(curve[1, -1])


@kernel
def pump_efficiency(volume_flow: float, pressure_rise: float) -> float:
    """With its motor, from m³/s and Pa."""
    hydraulic = _by_size(PUMPS, 3600.0 * volume_flow)
    return hydraulic * _by_size(MOTORS, 1e-3 * volume_flow * pressure_rise / hydraulic)


@kernel
def generator_efficiency(shaft_power: float) -> float:
    """With its gearbox or inverter, from W."""
    return _by_size(GENERATORS, 1e-3 * shaft_power)
