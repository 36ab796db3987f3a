"""What stands around a plant: exchangers with a liquid inside, a wet tower, and a heat sale."""

from itertools import pairwise
from math import log
from typing import NamedTuple

import numpy as np
from CoolProp.HumidAirProp import HAPropsSI
from scipy.integrate import quad
from scipy.optimize import brentq

_SEGMENTS = 100


class Sized(NamedTuple):
    flow: float
    secondary_flow: float
    area: float
    drop: float
    secondary_drop: float


def liquid_exchanger(liquid, inlet, geometry, stream, pinch, flow=None, secondary_flow=None):
    """`liquid` has its outlet's temperature. The flow that is not given is as the pinch allows."""
    sign = 1 if liquid.temperature > inlet else -1
    temperatures = np.linspace(liquid.temperature, inlet, _SEGMENTS + 1)
    heats = np.array([liquid.heat_until(each) for each in temperatures])
    ratio = min(
        stream.heat_until(temperature + sign * pinch) / heat
        for temperature, heat in zip(temperatures[1:], heats[1:], strict=True)
    )
    flow, secondary_flow = flow or ratio * secondary_flow, secondary_flow or flow / ratio
    outside = [stream.temperature]
    for heat in heats[1:]:
        outside.append(stream.temperature_after(ratio * heat, outside[-1]))
    differences = sign * (np.array(outside) - temperatures)
    factor = 1
    if hasattr(geometry, "crossflow"):
        factor = geometry.crossflow(temperatures[[-1, 0]], np.array(outside)[[0, -1]])
    area = 0.0
    for _ in range(5):
        geometry.arrange(flow, secondary_flow, area)
        area = drop = secondary_drop = 0.0
        for index in range(_SEGMENTS):
            here = slice(index, index + 2)
            difference = factor * differences[here].mean()
            states = temperatures[here].mean(), sum(outside[here]) / 2
            overall, gradients = _films(liquid, stream, geometry, *states, sign * difference)
            part = flow * (heats[index + 1] - heats[index]) / (overall * difference)
            area += part
            drop += gradients[0] * part / geometry.area_per_length
            secondary_drop += gradients[1] * part / geometry.secondary_area_per_length
    return Sized(flow, secondary_flow, area, drop, secondary_drop)


def _films(liquid, stream, geometry, temperature, secondary_temperature, difference):
    own, other = liquid.phase(temperature), stream.phase(secondary_temperature)
    wall, secondary_wall = temperature, secondary_temperature
    for _ in range(4):
        ratio = own.viscosity / liquid.viscosity(wall)
        inside, gradient = geometry.single_phase(own, ratio, difference > 0)
        ratio = other.viscosity / stream.viscosity(secondary_wall) if stream.is_liquid else 1
        outside, secondary_gradient = geometry.secondary(other, ratio, difference < 0)
        inner, outer = geometry.area_ratio / inside, geometry.secondary_area_ratio / outside
        overall = 1 / (inner + outer + geometry.wall_resistance)
        wall = temperature + overall * difference * inner
        secondary_wall = secondary_temperature - overall * difference * outer
    return overall, (gradient, secondary_gradient)


def _saturated(name, temperature):
    return HAPropsSI(name, "T", temperature, "P", 101325, "R", 1)


def tower(water, warm, flow, dry_bulb, wet_bulb, ratio):
    """`water` has the cold temperature. The results under moorc's names, with five cycles of concentration."""
    inlet = _saturated("H", wet_bulb)

    def integrand(temperature):
        air = inlet + ratio * water.heat_until(temperature)
        return water.at(temperature).cpmass() / (_saturated("H", temperature) - air)

    merkel = quad(integrand, water.temperature, warm)[0]
    outlet = brentq(
        lambda each: _saturated("H", each) - inlet - ratio * water.heat_until(warm), wet_bulb, warm
    )
    air, height = flow / ratio, merkel * ratio**0.6 / 1.6
    gained = _saturated("W", outlet) - HAPropsSI("W", "T", dry_bulb, "P", 101325, "B", wet_bulb)
    return {
        "merkel_number": merkel,
        "sink_flow_kg_s": air,
        "fan_power_kW": air * _saturated("V", outlet) * (150 + 60 * height) / 0.7 / 1e3,
        "water_use_m3_h": 3.6 * air * gained * 5 / 4,
    }


def sale_area(source, flow, start, duty, supply, back, coefficient):
    """After a kg of the source has given `start`."""
    shares = np.linspace(0, 1, _SEGMENTS + 1)
    hot = [source.temperature_after(start + share * duty / flow, supply) for share in shares]
    differences = hot - (supply + shares * (back - supply))
    means = [(first - second) / log(first / second) for first, second in pairwise(differences)]
    return sum(duty / _SEGMENTS / (coefficient * mean) for mean in means)
