"""The states that a design fixes directly: at the turbine's inlet and at the pump's."""

from moorc.cycles.records import (
    CONDENSATION_PRESSURE,
    CONDENSER_PINCH,
    EVAPORATOR_PINCH,
    PRESSURE_RATIO,
    PUMP_INLET,
    REDUCED_PRESSURE,
    TURBINE_INLET,
    Cycle,
    Design,
    Result,
)
from moorc.exchangers.pinch import PINCH_TOLERANCE
from moorc.fluids.states import enthalpy_at, saturation_pressure, saturation_temperature, set_state
from moorc.fluids.stream import Stream
from moorc.fluids.table import LIQUID_HALF, TEMPERATURE, VAPOUR_HALF, Table, isobar_at
from moorc.jit import kernel

HIGHEST_CONDENSING = 0.97  # of the critical pressure
LEAST_PRESSURE_RATIO = 1.01
# Violations in K are divided by this, to weigh like those that are ratios.
TEMPERATURE_SCALE = 10.0
_ROUNDING = 1e-7


@kernel
def violate(result: Result, violation: int, amount: float) -> bool:
    """Record a violation if the amount is positive, or not a number; say whether it was."""
    if amount <= 0.0:
        return False
    result.violations[violation] = max(
        result.violations[violation], amount if amount < 1e9 else 1e9
    )
    return True


@kernel
def set_ends(design: Design, table: Table, source: Stream, sink: Stream, result: Result) -> bool:
    """Set both states. Return whether a cycle can be built between them."""
    cycle, turbine, pump = design.cycle, result.states[TURBINE_INLET], result.states[PUMP_INLET]
    low = _condensation_pressure(cycle, table, result)
    high = _evaporation_pressure(cycle, table, result)
    violate(result, PRESSURE_RATIO, LEAST_PRESSURE_RATIO - high / low)

    cold = result.condensation_temperature - cycle.subcooling
    hot = result.evaporation_temperature + cycle.superheat
    if cycle.turbine_inlet_temperature > 0.0:
        hot = max(cycle.turbine_inlet_temperature, result.evaporation_temperature)
    result.superheat = hot - result.evaporation_temperature
    shortfall = hot + design.evaporator.pinch - source.pieces[0].start_temperature
    violate(result, EVAPORATOR_PINCH, (shortfall - PINCH_TOLERANCE) / TEMPERATURE_SCALE)
    shortfall = sink.pieces[0].start_temperature + design.condenser.pinch - cold
    violate(result, CONDENSER_PINCH, (shortfall - PINCH_TOLERANCE) / TEMPERATURE_SCALE)
    violate(result, CONDENSATION_PRESSURE, (table.lowest_temperature - cold) / TEMPERATURE_SCALE)
    if is_violated(result):
        return False

    vapour = max(enthalpy_at(table, high, TEMPERATURE, hot), isobar_at(table, high).dew_enthalpy)
    liquid = min(enthalpy_at(table, low, TEMPERATURE, cold), isobar_at(table, low).bubble_enthalpy)
    set_state(turbine, table, high, vapour)
    set_state(pump, table, low, liquid)
    return True


@kernel
def is_violated(result: Result) -> bool:
    total = 0.0
    for amount in result.violations:
        total += amount
    return total > 0.0


@kernel
def _saturation(
    table: Table, half: int, temperature: float, pressure: float
) -> tuple[float, float, float]:
    """Temperature and pressure from whichever is given, and how far off the table that is."""
    if temperature <= 0.0:
        return saturation_temperature(table, pressure, half), pressure, 0.0
    pressure = saturation_pressure(table, temperature, half)
    miss = abs(saturation_temperature(table, pressure, half) - temperature)
    return temperature, pressure, (miss - 1e-4) / TEMPERATURE_SCALE


@kernel
def _condensation_pressure(cycle: Cycle, table: Table, result: Result) -> float:
    result.condensation_temperature, pressure, miss = _saturation(
        table, LIQUID_HALF, cycle.condensation_temperature, cycle.condensation_pressure
    )
    lowest = max(table.lowest_pressure, cycle.min_condensation_pressure)
    highest = HIGHEST_CONDENSING * table.critical_pressure
    outside = max(1.0 - pressure / lowest, pressure / highest - 1.0) - _ROUNDING
    violate(result, CONDENSATION_PRESSURE, max(miss, 0.0) + max(outside, 0.0))
    return pressure


@kernel
def _evaporation_pressure(cycle: Cycle, table: Table, result: Result) -> float:
    given = cycle.evaporation_pressure + cycle.reduced_pressure * table.critical_pressure
    result.evaporation_temperature, pressure, miss = _saturation(
        table, VAPOUR_HALF, cycle.evaporation_temperature, given
    )
    excess = pressure / table.critical_pressure - cycle.max_reduced_pressure - _ROUNDING
    if excess > 0.0:
        violate(result, REDUCED_PRESSURE, excess + max(miss, 0.0))
    return pressure
