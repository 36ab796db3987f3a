"""A counterflow wet cooling tower with induced draught, by Merkel's method.

Its fill gives Me = 1.6 H (L/G)^-0.6, with H in m, at an air flux of 3 kg/m²s, and loses 60 Pa in
each metre. These are usual figures for film fill, not those of one maker.
"""

import math
from typing import Any

import numpy as np

from moorc.cycles import records
from moorc.cycles.records import Design, Result
from moorc.cycles.violations import keep_within
from moorc.fluids.tables.moist_air import (
    AIR_ENTHALPY,
    AIR_VOLUME,
    HUMIDITY,
    MoistAir,
    saturated_air,
    temperature_of_saturated_air,
)
from moorc.fluids.tables.stream import Stream, piece_value, whole_heat
from moorc.fluids.tables.table import TEMPERATURE
from moorc.kernels.jit import kernel

FILL_FACTOR, FILL_EXPONENT = 1.6, -0.6
_AIR_FLUX = 3.0  # kg/m²s
FILL_DROP = 60.0  # Pa/m
# Nearer to saturation than this, in J/kg, Merkel's method is not to be trusted. It is about 0.5 K.
LEAST_DRIVING_ENTHALPY = 2000.0
_DRIVING_SCALE = 2e4  # J/kg
_DRIFT = 0.001  # of the circulating water
_WATER_DENSITY = 1000.0
# A tower is priced by what it would reject at a reference point: water from 35 to 25 °C, a wet
# bulb of 20 °C, and L/G = 1.2. Its basin, casing and fans count as so much more fill.
_REFERENCE_DUTY = 1.2 * _AIR_FLUX * 41800.0  # W for each m² of plan
_REFERENCE_HEIGHT, _HEIGHT_OF_THE_REST = 1.6, 2.0  # m
_points, _weights = np.polynomial.legendre.leggauss(8)
POINTS, WEIGHTS = np.round((_points + 1) / 2, 13), np.round(_weights / 2, 13)


@kernel
def driving_enthalpy(
    air: MoistAir, water: Stream, inlet: float, ratio: float, heat: float
) -> float:
    """Saturated air at the water's temperature, less the air that meets it, so far above the basin."""
    temperature = piece_value(water.pieces[0], heat, TEMPERATURE)
    return saturated_air(air, temperature, AIR_ENTHALPY) - (inlet + ratio * heat)


@kernel
def merkel_number(
    air: MoistAir, water: Stream, wet_bulb: float, ratio: float
) -> tuple[float, float]:
    """∫ cp dT / (h_sat - h_air) for water over air as `ratio`, and the least of that difference."""
    inlet, heat = saturated_air(air, wet_bulb, AIR_ENTHALPY), whole_heat(water)
    number, least = 0.0, driving_enthalpy(air, water, inlet, ratio, heat)
    for index in range(len(POINTS)):
        driving = driving_enthalpy(air, water, inlet, ratio, POINTS[index] * heat)
        number += WEIGHTS[index] * heat / driving
        least = min(least, driving)
    return number, least


@kernel
def humidity_ratio(dry_bulb: Any, wet_bulb: Any, saturated: Any) -> Any:
    """Return the kg of water in a kg of dry air, from that in saturated air at the wet bulb, in K.

    It follows from the balance of adiabatic saturation (ASHRAE Fundamentals, chapter 1), whose
    constants are in °C and kJ/kg.
    """
    dry, wet = dry_bulb - 273.15, wet_bulb - 273.15
    gained = (2501.0 - 2.326 * wet) * saturated - 1.006 * (dry - wet)
    return np.maximum(gained / (2501.0 + 1.86 * dry - 4.186 * wet), 0.0)


@kernel
def size_tower(design: Design, air: MoistAir, water: Stream, flow: float, result: Result) -> bool:
    """Set its size, its water and the sink's results. Return whether the air can take the heat."""
    tower, sink, ratio = result.tower, result.sink, design.cooling.water_air_ratio
    tower.merkel_number, least = merkel_number(air, water, design.sink.wet_bulb, ratio)
    if keep_within(result, records.TOWER_AIR, (LEAST_DRIVING_ENTHALPY - least) / _DRIVING_SCALE):
        return False
    run_tower(design, air, water, flow, result)
    tower.fill_height = tower.merkel_number / (FILL_FACTOR * math.pow(ratio, FILL_EXPONENT))
    tower.plan_area = sink.flow / _AIR_FLUX
    depth = (tower.fill_height + _HEIGHT_OF_THE_REST) / (_REFERENCE_HEIGHT + _HEIGHT_OF_THE_REST)
    tower.rated_duty = _REFERENCE_DUTY * tower.plan_area * depth
    sink.pressure_rise = FILL_DROP * tower.fill_height
    return True


@kernel
def run_tower(design: Design, air: MoistAir, water: Stream, flow: float, result: Result) -> None:
    """Set the flow of its air, which leaves saturated, and the water that it uses."""
    tower, sink, ratio = result.tower, result.sink, design.cooling.water_air_ratio
    sink.flow = flow / ratio
    outlet = saturated_air(air, design.sink.wet_bulb, AIR_ENTHALPY) + ratio * whole_heat(water)
    sink.outlet_temperature = temperature_of_saturated_air(air, outlet)
    sink.volume_flow = sink.flow * saturated_air(air, sink.outlet_temperature, AIR_VOLUME)
    wet_bulb = design.sink.wet_bulb
    humidity = humidity_ratio(
        design.sink.temperature, wet_bulb, saturated_air(air, wet_bulb, HUMIDITY)
    )
    tower.evaporation = sink.flow * (
        saturated_air(air, sink.outlet_temperature, HUMIDITY) - humidity
    )
    # Drift takes salts away too, and so counts towards the blowdown.
    purge = max(tower.evaporation / (design.cooling.cycles_of_concentration - 1.0), _DRIFT * flow)
    tower.water_use = (tower.evaporation + purge) / _WATER_DENSITY
