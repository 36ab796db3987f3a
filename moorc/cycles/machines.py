"""The pump and the expander."""

import math

from moorc.cycles.records import Result
from moorc.fluids.states import State, enthalpy_at, volume_at
from moorc.fluids.table import (
    ENTROPY,
    HIGHEST_SUBCRITICAL,
    VAPOUR_HALF,
    Table,
    isobar_at,
    quality_at,
    saturated_value,
)
from moorc.jit import kernel

_WETNESS_SAMPLES = 12


@kernel
def pumped_enthalpy(table: Table, inlet: State, pressure: float, efficiency: float) -> float:
    """∫v dp by Runge-Kutta. A difference of tabulated enthalpies would be mostly rounding."""
    rise, middle = pressure - inlet.pressure, 0.5 * (pressure + inlet.pressure)
    first = 1.0 / inlet.density
    second = volume_at(table, middle, inlet.enthalpy + 0.5 * rise * first)
    third = volume_at(table, middle, inlet.enthalpy + 0.5 * rise * second)
    fourth = volume_at(table, pressure, inlet.enthalpy + rise * third)
    return inlet.enthalpy + rise * (first + 2.0 * (second + third) + fourth) / (6.0 * efficiency)


@kernel
def expanded_enthalpy(table: Table, inlet: State, pressure: float, efficiency: float) -> float:
    ideal = enthalpy_at(table, pressure, ENTROPY, inlet.entropy)
    return inlet.enthalpy - efficiency * (inlet.enthalpy - ideal)


@kernel
def record_machine(result: Result, index: int, inlet: int, flow: float, efficiency: float) -> float:
    """Note a machine whose outlet is the state after its inlet, and return its power."""
    machine = result.machines[index]
    machine.inlet, machine.outlet, machine.flow, machine.efficiency = (
        inlet,
        inlet + 1,
        flow,
        efficiency,
    )
    machine.power = flow * abs(result.states[inlet].enthalpy - result.states[inlet + 1].enthalpy)
    return machine.power


@kernel
def rate_turbine(result: Result, table: Table, inlet: State, outlet: State, flow: float) -> None:
    """The size parameter, the volume ratio and the wettest point of an expansion."""
    ideal = enthalpy_at(table, outlet.pressure, ENTROPY, inlet.entropy)
    ideal_volume = volume_at(table, outlet.pressure, ideal)
    result.size_parameter = math.sqrt(flow * ideal_volume / math.sqrt(inlet.enthalpy - ideal))
    result.volume_ratio = ideal_volume * inlet.density
    efficiency = (inlet.enthalpy - outlet.enthalpy) / (inlet.enthalpy - ideal)
    result.expansion_quality = min(outlet.quality, _least_quality(table, inlet, outlet, efficiency))


@kernel
def _least_quality(table: Table, inlet: State, outlet: State, efficiency: float) -> float:
    """A dry fluid near its critical point can dip into the dome and leave it again."""
    highest = min(inlet.pressure, HIGHEST_SUBCRITICAL * table.critical_pressure)
    first = math.sqrt(math.log(table.critical_pressure / highest))
    last = math.sqrt(math.log(table.critical_pressure / outlet.pressure))
    least = 1.0
    for index in range(_WETNESS_SAMPLES):
        distance = first + (last - first) * (index / _WETNESS_SAMPLES) ** 2
        pressure = table.critical_pressure * math.exp(-(distance**2))
        isobar = isobar_at(table, pressure)
        if inlet.entropy < saturated_value(table, isobar, VAPOUR_HALF, ENTROPY):
            enthalpy = expanded_enthalpy(table, inlet, pressure, efficiency)
            least = min(least, quality_at(isobar, enthalpy))
    return least
