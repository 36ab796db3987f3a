"""Layouts with one evaporator and one turbine."""

from moorc.cycles.ends import LEAST_PRESSURE_RATIO, violate
from moorc.cycles.machines import expanded_enthalpy, pumped_enthalpy, rate_turbine, record_machine
from moorc.cycles.records import (
    CONDENSER,
    EVAPORATOR,
    EVAPORATOR_PINCH,
    NEAR_CRITICAL,
    PRESSURE_DROP,
    PRESSURE_RATIO,
    PUMP,
    PUMP_INLET,
    PUMP_OUTLET,
    TURBINE,
    TURBINE_INLET,
    TURBINE_OUTLET,
    Design,
    Result,
    Workspace,
)
from moorc.cycles.rejection import reject_heat
from moorc.exchangers.feedback import excess_drop, feed_back
from moorc.exchangers.march import TOLERANCE, begin, march
from moorc.exchangers.pinch import hold_pinch
from moorc.exchangers.profile import inlet_pressure, set_ends
from moorc.exchangers.records import COOLING, HEATING
from moorc.fluids.states import set_state
from moorc.fluids.stream import Stream
from moorc.fluids.table import HIGHEST_SUBCRITICAL, Table
from moorc.jit import kernel

MOST_ROUNDS = 40
# A correlation that jumps can keep two rounds this far apart for ever.
LOOSE_TOLERANCE = 0.005


@kernel
def single_pressure(
    design: Design, table: Table, source: Stream, sink: Stream, space: Workspace, result: Result
) -> bool:
    """Close the cycle, feeding the pressure drops back. Return whether it could be closed."""
    cycle, states = design.cycle, result.states
    turbine, pump = states[TURBINE_INLET], states[PUMP_INLET]
    evaporator, condenser = space.exchangers[EVAPORATOR], space.exchangers[CONDENSER]
    begin(evaporator, design.evaporator, HEATING)
    begin(condenser, design.condenser, COOLING)
    evaporator.outlet_pressure, condenser.outlet_pressure = turbine.pressure, pump.pressure

    error = flow = 0.0
    for round_number in range(MOST_ROUNDS):
        if evaporator.error >= TOLERANCE:
            if round_number > 0:
                feed_back(evaporator, table)
            pressure = inlet_pressure(evaporator)
            excess = pressure / table.critical_pressure - HIGHEST_SUBCRITICAL
            if violate(result, NEAR_CRITICAL, excess):
                return False
            feed = pumped_enthalpy(table, pump, pressure, cycle.pump_efficiency)
            if violate(result, PRESSURE_DROP, (feed - turbine.enthalpy + 1.0) / 1e5):
                return False
            set_ends(evaporator, table, feed, turbine.enthalpy)
            hold_pinch(evaporator, table, source)
            if violate(result, EVAPORATOR_PINCH, 1e-7 - evaporator.flow_ratio):
                return False
            flow = evaporator.flow_ratio * source.flow
            march(evaporator, table, source, flow, source.flow)

        if round_number > 0:
            feed_back(condenser, table)
        pressure = inlet_pressure(condenser)
        if violate(
            result, PRESSURE_RATIO, LEAST_PRESSURE_RATIO * pressure / turbine.pressure - 1.0
        ):
            return False
        exhaust = expanded_enthalpy(table, turbine, pressure, cycle.turbine_efficiency)
        set_ends(condenser, table, exhaust, pump.enthalpy)
        if not reject_heat(condenser, table, sink, design.sink, flow, result):
            return False
        if violate(result, PRESSURE_DROP, max(excess_drop(evaporator), excess_drop(condenser))):
            return False
        error = max(evaporator.error, condenser.error)
        if error < TOLERANCE:
            break
    if violate(result, PRESSURE_DROP, error - LOOSE_TOLERANCE):
        return False

    set_state(states[PUMP_OUTLET], table, inlet_pressure(evaporator), evaporator.inlet_enthalpy)
    set_state(states[TURBINE_OUTLET], table, inlet_pressure(condenser), condenser.inlet_enthalpy)
    result.flow = flow
    result.turbine_power = record_machine(
        result, TURBINE, TURBINE_INLET, flow, cycle.turbine_efficiency
    )
    result.pump_power = record_machine(result, PUMP, PUMP_INLET, flow, cycle.pump_efficiency)
    result.heat_input = evaporator.sizing.duty
    rate_turbine(result, table, turbine, states[TURBINE_OUTLET], flow)
    return True
