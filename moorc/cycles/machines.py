"""The pump and the expander."""

import math

import numpy as np

from moorc.correlations.machines import FITTED_STAGES, macchi_astolfi, pump_efficiency
from moorc.cycles.expanders import Expansion, choose_expander
from moorc.cycles.records import (
    LOW_TURBINE,
    MACCHI_ASTOLFI,
    POLYTROPIC,
    TURBINE,
    TURBINE_OUTLET,
    Cycle,
    Machine,
    Result,
)
from moorc.fluids.tables.states import (
    State,
    enthalpy_at,
    enthalpy_near,
    set_state,
    set_state_on,
    volume_at,
)
from moorc.fluids.tables.table import (
    ENTROPY,
    TEMPERATURE,
    VAPOUR_HALF,
    Table,
    isobar_at,
    isobar_of,
    quality_at,
    saturated_value,
    value_at,
)
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

# Along an expansion, crowded towards the critical point, where the dome bulges.
_WETNESS_SAMPLES = (np.arange(12) / 12) ** 1.5
_POLYTROPIC_STEPS = 6  # enough for the 0.05 % of power that `moorc verify` allows
_LEAST_DROP = 1e-6  # J/kg
_HALVINGS = 30
# One Runge-Kutta step is good to 1e-5 while a pump shrinks the volume by less than this share.
_STIFF_LIQUID = 0.03
_STEPS_NEAR_CRITICAL = 6
_FIRST_PUMP_EFFICIENCY = 0.7


@kernel
def set_flow(result: Result, index: int, flow: float) -> None:
    machine = result.machines[index]
    change = result.states[machine.inlet].enthalpy - result.states[machine.outlet].enthalpy
    machine.flow, machine.power = flow, flow * abs(change)


@kernel
def pump(cycle: Cycle, table: Table, result: Result, index: int, pressure: float) -> float:
    """Set a pump's outlet, and return its enthalpy.

    ∫v dp is taken by Runge-Kutta: a difference of tabulated enthalpies would be mostly rounding.
    """
    machine = result.machines[index]
    inlet, outlet = result.states[machine.inlet], result.states[machine.outlet]
    machine.efficiency = cycle.pump_efficiency or _efficiency_by_size(machine, inlet, pressure)
    # An isentropic efficiency applies to the whole rise, and a polytropic one to each step.
    heating = 1.0 / machine.efficiency if cycle.efficiency_basis == POLYTROPIC else 1.0
    work, shrinkage = _flow_work(table, inlet, pressure, heating, 1)
    if shrinkage > _STIFF_LIQUID:
        work, _ = _flow_work(table, inlet, pressure, heating, _STEPS_NEAR_CRITICAL)
    set_outlet(outlet, table, inlet, pressure, inlet.enthalpy + work / machine.efficiency)
    return outlet.enthalpy


@kernel
def _efficiency_by_size(machine: Machine, inlet: State, pressure: float) -> float:
    """Return a pump's efficiency by its size, for the flow of the round before."""
    if machine.flow == 0.0:
        return _FIRST_PUMP_EFFICIENCY
    return pump_efficiency(machine.flow / inlet.density, pressure - inlet.pressure)


@kernel
def _flow_work(
    table: Table, inlet: State, pressure: float, heating: float, steps: int
) -> tuple[float, float]:
    """∫v dp along dh = heating × v dp, and the share by which the volume shrinks on the way."""
    start, work, last = inlet.pressure, 0.0, 0.0
    for step in range(1, steps + 1):
        # The liquid is softest at the inlet, so the steps are shortest there.
        end = inlet.pressure + (pressure - inlet.pressure) * (step / steps) ** 2
        rise, middle, enthalpy = end - start, 0.5 * (start + end), inlet.enthalpy + heating * work
        first = volume_at(table, start, enthalpy) if step > 1 else 1.0 / inlet.density
        second = volume_at(table, middle, enthalpy + 0.5 * heating * rise * first)
        third = volume_at(table, middle, enthalpy + 0.5 * heating * rise * second)
        last = volume_at(table, end, enthalpy + heating * rise * third)
        work += rise * (first + 2.0 * (second + third) + last) / 6.0
        start = end
    return work, 1.0 - last * inlet.density


@kernel
def expand(
    cycle: Cycle, table: Table, result: Result, index: int, pressure: float, flow: float
) -> float:
    """Set a turbine's outlet and rating, and return the outlet's enthalpy."""
    machine = result.machines[index]
    inlet, outlet = result.states[machine.inlet], result.states[machine.outlet]
    enthalpy = expanded_enthalpy(cycle, table, machine, inlet, pressure, flow)
    set_outlet(outlet, table, inlet, pressure, enthalpy)
    set_flow(result, index, flow)
    return enthalpy


@kernel
def expanded_enthalpy(
    cycle: Cycle, table: Table, machine: Machine, inlet: State, pressure: float, flow: float
) -> float:
    """Return the enthalpy at the turbine's outlet. Set the turbine's rating, but no state of the cycle."""
    _expand_ideally(table, machine, inlet, pressure)
    drop = max(inlet.enthalpy - machine.ideal.enthalpy, _LEAST_DROP)
    volume = 1.0 / machine.ideal.density
    machine.size_parameter = math.sqrt(flow * volume / math.sqrt(drop))
    machine.volume_ratio = volume * inlet.density
    machine.efficiency, machine.stages = cycle.turbine_efficiency, cycle.turbine_stages
    if cycle.has_kinds:
        own = choose_expander(cycle, _expansion(table, machine, inlet, drop, flow), machine)
        machine.efficiency = cycle.turbine_efficiency or own
    if cycle.turbine_model == MACCHI_ASTOLFI:
        stages = min(int(machine.stages), FITTED_STAGES)
        machine.efficiency = macchi_astolfi(machine.size_parameter, machine.volume_ratio, stages)
    elif cycle.efficiency_basis == POLYTROPIC and cycle.turbine_efficiency > 0.0:
        drop = _polytropic_drop(table, inlet, pressure, machine.efficiency) / machine.efficiency
    return inlet.enthalpy - machine.efficiency * drop


@kernel
def _expand_ideally(table: Table, machine: Machine, inlet: State, pressure: float) -> None:
    """Set a turbine's isentropic outlet.

    The search starts from the last one, which is often the same, and else near: dh = T ds + v dp.
    """
    ideal, guess = machine.ideal, math.inf
    if ideal.pressure == pressure and ideal.entropy == inlet.entropy:
        return
    if ideal.pressure > 0.0:
        guess = ideal.enthalpy + ideal.temperature * (inlet.entropy - ideal.entropy)
        guess += (pressure - ideal.pressure) / ideal.density
    isobar = isobar_at(table, pressure)
    enthalpy = enthalpy_near(table, isobar, ENTROPY, inlet.entropy, guess)
    set_state_on(ideal, table, isobar, pressure, min(enthalpy, inlet.enthalpy - _LEAST_DROP))
    ideal.entropy = inlet.entropy


@kernel
def _expansion(table: Table, machine: Machine, inlet: State, drop: float, flow: float) -> Expansion:
    """Describe a turbine's isentropic expansion. Above the critical pressure no liquid enters."""
    at_inlet = inlet.quality if inlet.pressure < table.critical_pressure else 1.0
    at_outlet = machine.ideal.quality
    wetness = 1.0 - 0.5 * (at_inlet + at_outlet)
    if at_inlet >= 1.0 > at_outlet:  # only the end of the expansion is wet
        wet_drop = (
            _enthalpy_at_dew_line(table, inlet, machine.ideal.pressure) - machine.ideal.enthalpy
        )
        wetness *= clip(wet_drop / drop, 0.0, 1.0)
    return Expansion(
        drop,
        flow * drop,
        machine.size_parameter,
        machine.volume_ratio,
        inlet.temperature,
        inlet.pressure,
        at_inlet,
        wetness,
    )


@kernel
def _enthalpy_at_dew_line(table: Table, inlet: State, pressure: float) -> float:
    """Return the enthalpy at which an isentropic expansion gets wet. At `pressure` it must be wet."""
    wet = math.log(pressure / table.critical_pressure)
    dry = math.log(min(inlet.pressure / table.critical_pressure, table.highest_subcritical))
    for _ in range(_HALVINGS):
        middle = 0.5 * (wet + dry)
        if inlet.entropy < saturated_value(table, isobar_of(table, middle), VAPOUR_HALF, ENTROPY):
            wet = middle
        else:
            dry = middle
    return isobar_of(table, dry).dew_enthalpy


@kernel
def set_outlet(outlet: State, table: Table, inlet: State, pressure: float, enthalpy: float) -> None:
    if outlet.pressure != pressure or outlet.enthalpy != enthalpy:  # as in the round before
        set_state(outlet, table, pressure, enthalpy)
    outlet.entropy = max(outlet.entropy, inlet.entropy)  # a perfect machine, and the table's error


@kernel
def _polytropic_drop(table: Table, inlet: State, pressure: float, efficiency: float) -> float:
    """Steps in entropy, by T ds = (1 - 1/η) dh. Unlike the volume, T is smooth as a liquid flashes."""
    enthalpy, entropy, temperature = inlet.enthalpy, inlet.entropy, inlet.temperature
    for step in range(1, _POLYTROPIC_STEPS + 1):
        here = inlet.pressure * math.pow(pressure / inlet.pressure, step / _POLYTROPIC_STEPS)
        isobar, ideal = isobar_at(table, here), enthalpy_at(table, here, ENTROPY, entropy)
        ideal_temperature = end_temperature = value_at(table, isobar, ideal, TEMPERATURE)
        end = mean = 0.0
        for _ in range(2):
            mean = 0.5 * (temperature + end_temperature)
            reheat = (1.0 / efficiency - 1.0) * 0.5 * (ideal_temperature + end_temperature) / mean
            end = (ideal + reheat * enthalpy) / (1.0 + reheat)
            end_temperature = value_at(table, isobar, end, TEMPERATURE)
        entropy += (1.0 / efficiency - 1.0) * (enthalpy - end) / mean
        enthalpy, temperature = end, end_temperature
    return inlet.enthalpy - enthalpy


@kernel
def least_quality(table: Table, result: Result, machine: Machine) -> float:
    """A dry fluid near its critical point can dip into the dome and leave it again."""
    inlet, outlet = result.states[machine.inlet], result.states[machine.outlet]
    drop = inlet.enthalpy - enthalpy_at(table, outlet.pressure, ENTROPY, inlet.entropy)
    efficiency = (inlet.enthalpy - outlet.enthalpy) / drop
    highest = min(inlet.pressure, table.highest_subcritical * table.critical_pressure)
    first = math.sqrt(math.log(table.critical_pressure / highest))
    last = math.sqrt(math.log(table.critical_pressure / outlet.pressure))
    least = outlet.quality
    for share in _WETNESS_SAMPLES:
        isobar = isobar_of(table, -((first + (last - first) * share) ** 2))
        if inlet.entropy < saturated_value(table, isobar, VAPOUR_HALF, ENTROPY):
            drop = inlet.enthalpy - enthalpy_near(table, isobar, ENTROPY, inlet.entropy, math.inf)
            least = min(least, quality_at(table, isobar, inlet.enthalpy - efficiency * drop))
    return least


@kernel
def mix(table: Table, result: Result, low_state: int, mixed_state: int) -> None:
    """Join the first turbine's outlet and the side flow, which has `low_state`."""
    states = result.states
    high, low, mixed = states[TURBINE_OUTLET], states[low_state], states[mixed_state]
    share = result.low_flow / result.flow
    set_state(mixed, table, high.pressure, high.enthalpy + share * (low.enthalpy - high.enthalpy))
    mixed.entropy = max(mixed.entropy, high.entropy + share * (low.entropy - high.entropy))


@kernel
def exhaust_flow(cycle: Cycle, result: Result) -> float:
    """What passes the condenser."""
    flow = 0.0
    for index in (TURBINE, LOW_TURBINE):
        if cycle.wiring.machines[index].exhausts:
            flow += result.machines[index].flow
    return flow
