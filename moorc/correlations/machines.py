"""The efficiencies of expanders, pumps, motors and generators, by their size and at part load."""

import math
from typing import NamedTuple

import numpy as np

from moorc.kernels.jit import kernel
from moorc.kernels.records import Floats
from moorc.kernels.vectors import clip

_COPPER_SHARE = 0.43  # of a generator's loss at full load
_LEAST_OPENING = 1e-4  # of 1 - (outlet / inlet)², so that a flow never quite vanishes


@kernel
def stodola(density: float, inlet_pressure: float, outlet_pressure: float) -> float:
    """A turbine's mass flow over its constant, by the law of the ellipse.

    Source: Stodola 1924, with the inlet's density in place of an ideal gas's.
    Units: kg/m³ and Pa; it gives kg/m²s.
    Range: vapour at the inlet.
    """
    opening = max(1.0 - (outlet_pressure / inlet_pressure) ** 2, _LEAST_OPENING)
    return math.sqrt(density * inlet_pressure * opening)


@kernel
def fixed_speed_turbine(drop_ratio: float) -> float:
    """Efficiency over the design's, by the isentropic drop over the design's.

    Source: the parabola of an impulse stage in blade speed over spouting velocity.
    Units: none.
    Range: drops from about half to twice the design's.
    """
    velocity_ratio = 1.0 / math.sqrt(drop_ratio)
    return 2.0 * velocity_ratio - velocity_ratio**2


@kernel
def fixed_volume_ratio(volume_ratio: float, built_in: float) -> float:
    """The share of the ideal work that a chamber gives if it opens too early or too late.

    Source: the indicator diagram, for a heavy vapour, whose pressure times volume hardly changes.
    Units: none.
    Range: volume ratios from about half to twice the built-in one.
    """
    return (math.log(built_in) + 1.0 - built_in / volume_ratio) / math.log(volume_ratio)


class Chamber(NamedTuple):
    """One stage of a scroll or a screw, at one point."""

    volume_ratio: float  # isentropic
    built_in: float
    inlet_pressure: float
    speed: float  # over the design's
    is_scroll: bool


# Beside a leakage of 1: what the exhaust takes, in outlet pressures; and friction, in Pa. Both act on the
# opened chamber. They are fitted to every second point of one screw and of two scrolls.
_OF_A_SCREW, _OF_A_SCROLL = (1.54, 0.0), (0.75, 6.0e5)


@kernel
def suited_built_in_ratio(volume_ratio: float, largest: float, is_scroll: bool) -> float:
    """The built-in volume ratio that a maker would choose for a design.

    Source: the balance of under-expansion and the exhaust's loss below, at a usual efficiency.
    Units: none.
    Range: volume ratios from about 2.
    """
    return max(min(volume_ratio / (1.1 if is_scroll else 1.3), largest), 1.0)


@kernel
def _lost_work(chamber: Chamber) -> float:
    """Return what exhaust and friction take for a leakage of 1, as a share of the ideal work."""
    exhaust, friction = _OF_A_SCROLL if chamber.is_scroll else _OF_A_SCREW
    lost = exhaust / chamber.volume_ratio + friction * chamber.speed**2 / chamber.inlet_pressure
    return lost * chamber.built_in / math.log(chamber.volume_ratio)


@kernel
def leakage(designed: Chamber, efficiency: float) -> float:
    """The flow that leaks past the chambers at the design's speed, over the flow that they displace.

    All that the design's efficiency lacks is split between leakage, exhaust and friction in fixed proportions.

    Source: the losses of Lemort's semi-empirical model, each reduced to its leading term.
    Units: none.
    Range: any efficiency. One above that of the indicator diagram has no such losses.
    """
    lacking = fixed_volume_ratio(designed.volume_ratio, designed.built_in) - efficiency
    return max(lacking, 0.0) / (_lost_work(designed) + efficiency)


@kernel
def chamber_efficiency(chamber: Chamber, leaking: float) -> float:
    """The isentropic efficiency of a scroll or a screw that has a `leakage`.

    Source: as for `leakage`.
    Units: none.
    Range: measured at volume ratios from 0.6 to 2.2 times the built-in one, and speeds from 0.6 to 1.4.
    """
    indicated = fixed_volume_ratio(chamber.volume_ratio, chamber.built_in)
    return (indicated - leaking * _lost_work(chamber)) / (1.0 + leaking / chamber.speed)


@kernel
def generator_loss(load: float) -> float:
    """Over the loss at full load: iron and friction stay, and copper goes as the square.

    Source: the form and its constant are recalled from Haglind and Elmegaard 2009.
    Units: none.
    Range: loads from about a tenth to a little over 1.
    """
    return 1.0 - _COPPER_SHARE + _COPPER_SHARE * load**2


SIZE_PARAMETERS = (0.02, 1.0)  # m
VOLUME_RATIOS = (1.2, 200.0)
FITTED_STAGES = 3  # more are taken to gain nothing
# Powers of ln SP and of ln Vr, then the coefficient for one, two and three stages.
_TERMS = np.array(
    [
        [0, 0, 0.908315, 0.923406, 0.932274],
        [1, 0, -0.0524869, -0.0221021, -0.01243],
        [2, 0, -0.0479908, -0.0233814, -0.018],
        [3, 0, -0.0171038, -0.00844961, -0.00716],
        [4, 0, -0.00244002, -0.0012978, -0.00118],
        [0, 1, 0.0496178, 0.0146911, 0],
        [0, 2, -0.0489486, -0.0102795, 0],
        [0, 3, 0.0117165, 0, -0.0016],
        [0, 4, -0.00100473, 0.000317241, 0.000298],
        [1, 1, 0.0564597, 0.0163959, 0.005959],
        [1, 2, -0.0185944, -0.00515265, -0.00163],
        [2, 1, 0.0128886, 0.00358361, 0.001946],
        [1, 3, 0.00178187, 0.000554726, 0.000163],
        [2, 3, -0.00021196, 0, 0],
        [3, 2, 0.00078667, 0.000293607, 0.000211],
    ]
)
_BY_VOLUME_RATIO = np.array([0, -0.00069293, -0.00044])


@kernel
def macchi_astolfi(size_parameter: float, volume_ratio: float, stages: int) -> float:
    """Total-to-static efficiency of an axial turbine at its best speed.

    Source: Macchi and Astolfi 2017, chapter 9.
    Units: the size parameter in m; the rest has none.
    Range: `SIZE_PARAMETERS` and `VOLUME_RATIOS`. Outside them it keeps the value at the edge.
    """
    volume_ratio = clip(volume_ratio, VOLUME_RATIOS[0], VOLUME_RATIOS[1])
    size = math.log(clip(size_parameter, SIZE_PARAMETERS[0], SIZE_PARAMETERS[1]))
    ratio = math.log(volume_ratio)
    sizes, ratios = (
        (1.0, size, size**2, size**3, size**4),
        (1.0, ratio, ratio**2, ratio**3, ratio**4),
    )
    efficiency = _BY_VOLUME_RATIO[stages - 1] * volume_ratio
    for row in range(len(_TERMS)):
        of_size, of_ratio = sizes[int(_TERMS[row, 0])], ratios[int(_TERMS[row, 1])]
        efficiency += _TERMS[row, 1 + stages] * of_size * of_ratio
    return clip(efficiency, 0.05, 1.0)


@kernel
def under_expansion(volume_ratio: float, built_in: float) -> float:
    """The share of the ideal work that is left if a chamber opens before the expansion has ended.

    Source: the indicator diagram, for a heavy vapour, whose pressure times volume hardly changes.
    Units: none.
    Range: volume ratios up to about twice the built-in one.
    """
    if volume_ratio <= built_in:
        return 1.0
    return fixed_volume_ratio(volume_ratio, built_in)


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
    """Return the efficiency of a pump with its motor, from its flow in m³/s and its rise in Pa."""
    hydraulic = _by_size(PUMPS, 3600.0 * volume_flow)
    return hydraulic * _by_size(MOTORS, 1e-3 * volume_flow * pressure_rise / hydraulic)


@kernel
def generator_efficiency(shaft_power: float) -> float:
    """Return the efficiency of a generator with its gearbox or inverter, from its power in W."""
    return _by_size(GENERATORS, 1e-3 * shaft_power)


# A pump's suction specific speed, in rpm, m³/s and m; 9,000 in US units. Larger flows get more pumps.
_SUCTION_SPECIFIC_SPEED, _PUMP_SPEED, _MOST_FLOW_OF_A_PUMP = 175.0, 1450.0, 0.2
_SUCTION_MARGIN = 0.6  # m, for the suction line and against cavitation


@kernel
def needed_suction_head(volume_flow: float) -> float:
    """Return the net positive suction head that a centrifugal pump needs, in m, with a margin."""
    speed = (
        _PUMP_SPEED * math.sqrt(min(volume_flow, _MOST_FLOW_OF_A_PUMP)) / _SUCTION_SPECIFIC_SPEED
    )
    return math.pow(speed, 4.0 / 3.0) + _SUCTION_MARGIN
