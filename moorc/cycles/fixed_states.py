"""The states that a design fixes directly: at the turbines' inlets and at the pump's."""

from moorc.cycles import records
from moorc.cycles.machines import pump
from moorc.cycles.records import (
    CONDENSATION_PRESSURE,
    REDUCED_PRESSURE,
    SUPERCRITICAL,
    Cycle,
    Design,
    Result,
)
from moorc.cycles.violations import TEMPERATURE_SCALE, is_violated, keep_within, violate
from moorc.exchangers.records import PINCH_TOLERANCE
from moorc.fluids.tables.states import (
    enthalpy_at,
    saturation_pressure,
    saturation_temperature,
    set_state,
)
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import (
    HIGHEST_SUPERCRITICAL,
    LIQUID_HALF,
    TEMPERATURE,
    VAPOUR_HALF,
    Table,
    isobar_at,
    quality_at,
    value_at,
)
from moorc.kernels.jit import kernel

# Below the table's end, as shares of the critical pressure, so that a pressure drop fits in.
ROOM_TO_CONDENSE = 0.025
ROOM_FOR_DROP = 0.01
LEAST_PRESSURE_RATIO = 1.01  # over a turbine
# What a value that a study puts just on a limit may be off by: in K, and as a share.
_ROUNDING_K, _ROUNDING = 1e-4, 1e-7
_STEPS_ALONG_A_GLIDE = 12


@kernel
def set_fixed_states(
    design: Design, table: Table, source: Stream, sink: Stream, result: Result, warm: float
) -> bool:
    """Set those states. Return whether a cycle can be built between them.

    `warm` is the temperature of a second vapour, at the middle pressure; zero if there is none.
    """
    cycle, states = design.cycle, result.states
    low = _condensation_pressure(cycle, table, result)
    high, middle = _evaporation_pressure(cycle, table, result), result.middle_pressure
    cold = result.condensation_temperature - cycle.subcooling
    hot = result.evaporation_temperature + cycle.superheat
    if cycle.turbine_inlet_temperature > 0.0:
        hot = cycle.turbine_inlet_temperature
    if cycle.wiring.vapour == records.WET and table.has_glide:
        hot = value_at(
            table,
            isobar_at(table, high),
            turbine_inlet_enthalpy(cycle, table, high, hot),
            TEMPERATURE,
        )
    else:
        result.superheat = hot - result.evaporation_temperature
    keep_within(result, records.SUPERHEAT, (-result.superheat - _ROUNDING_K) / TEMPERATURE_SCALE)
    if middle > 0.0:
        keep_within(result, records.LOW_PRESSURE, LEAST_PRESSURE_RATIO * middle / high - 1.0)
    keep_within(
        result, records.PRESSURE_RATIO, 1.0 - (middle or high) / (LEAST_PRESSURE_RATIO * low)
    )

    if cycle.max_fluid_temperature > 0.0:
        excess = max(hot, warm) - cycle.max_fluid_temperature - _ROUNDING_K
        keep_within(result, records.FLUID_TEMPERATURE, excess / TEMPERATURE_SCALE)
    shortfall = max(hot, warm) + design.evaporator.pinch - source.pieces[0].start_temperature
    keep_within(result, records.EVAPORATOR_PINCH, (shortfall - PINCH_TOLERANCE) / TEMPERATURE_SCALE)
    shortfall = sink.pieces[0].start_temperature + design.condenser.pinch - cold
    keep_within(result, records.CONDENSER_PINCH, (shortfall - PINCH_TOLERANCE) / TEMPERATURE_SCALE)
    violate(result, CONDENSATION_PRESSURE, (table.lowest_temperature - cold) / TEMPERATURE_SCALE)
    if is_violated(result):
        return False

    liquid = min(enthalpy_at(table, low, TEMPERATURE, cold), isobar_at(table, low).bubble_enthalpy)
    set_state(states[records.PUMP_INLET], table, low, liquid)
    set_state(
        states[records.TURBINE_INLET], table, high, turbine_inlet_enthalpy(cycle, table, high, hot)
    )
    if warm > 0.0:
        set_state(
            states[records.LOW_VAPOUR],
            table,
            middle,
            turbine_inlet_enthalpy(cycle, table, middle, warm),
        )
    return True


@kernel
def turbine_inlet_enthalpy(
    cycle: Cycle, table: Table, pressure: float, temperature: float
) -> float:
    isobar = isobar_at(table, pressure)
    if cycle.wiring.vapour == records.WET:
        latent_heat = isobar.dew_enthalpy - isobar.bubble_enthalpy
        enthalpy = isobar.bubble_enthalpy + cycle.quality * latent_heat
        if table.has_glide:
            for _ in range(_STEPS_ALONG_A_GLIDE):
                enthalpy += (cycle.quality - quality_at(table, isobar, enthalpy)) * latent_heat
        return enthalpy
    enthalpy = enthalpy_at(table, pressure, TEMPERATURE, temperature)
    return enthalpy if cycle.wiring.vapour == SUPERCRITICAL else max(enthalpy, isobar.dew_enthalpy)


@kernel
def deliver(cycle: Cycle, table: Table, result: Result, index: int, pressure: float) -> bool:
    """Run a pump, unless its pressure is off the table. Return whether it ran."""
    reduced = pressure / table.critical_pressure
    if cycle.wiring.vapour == SUPERCRITICAL:
        if keep_within(result, REDUCED_PRESSURE, reduced / HIGHEST_SUPERCRITICAL - 1.0):
            return False
    elif keep_within(result, records.NEAR_CRITICAL, reduced - table.highest_subcritical):
        return False
    pump(cycle, table, result, index, pressure)
    return True


@kernel
def _saturation(
    table: Table, half: int, temperature: float, pressure: float
) -> tuple[float, float, float]:
    """Temperature and pressure from whichever is given, and how far off the table that is."""
    if temperature <= 0.0:
        return saturation_temperature(table, pressure, half), pressure, 0.0
    pressure = saturation_pressure(table, temperature, half)
    miss = abs(saturation_temperature(table, pressure, half) - temperature)
    return temperature, pressure, (miss - _ROUNDING_K) / TEMPERATURE_SCALE


@kernel
def _condensation_pressure(cycle: Cycle, table: Table, result: Result) -> float:
    result.condensation_temperature, pressure, miss = _saturation(
        table, LIQUID_HALF, cycle.condensation_temperature, cycle.condensation_pressure
    )
    lowest = max(table.lowest_pressure, cycle.min_condensation_pressure)
    highest = (table.highest_subcritical - ROOM_TO_CONDENSE) * table.critical_pressure
    outside = max(1.0 - pressure / lowest, pressure / highest - 1.0) - _ROUNDING
    violate(result, CONDENSATION_PRESSURE, max(miss, 0.0) + max(outside, 0.0))
    return pressure


@kernel
def _evaporation_pressure(cycle: Cycle, table: Table, result: Result) -> float:
    given = cycle.evaporation_pressure
    if cycle.reduced_pressure > 0.0:
        given = cycle.reduced_pressure * table.critical_pressure
    if cycle.wiring.vapour == SUPERCRITICAL:
        reduced = given / table.critical_pressure
        result.evaporation_temperature = table.critical_temperature
        violation = (
            records.NEAR_CRITICAL if reduced > table.highest_subcritical else REDUCED_PRESSURE
        )
        violate(result, violation, table.lowest_supercritical - reduced - _ROUNDING)
        violate(result, REDUCED_PRESSURE, reduced - HIGHEST_SUPERCRITICAL)
        return given
    result.evaporation_temperature, pressure, miss = _saturation(
        table, VAPOUR_HALF, cycle.evaporation_temperature, given
    )
    highest = min(cycle.max_reduced_pressure, table.highest_subcritical - ROOM_FOR_DROP)
    highest = min(highest, 1.0 - cycle.critical_pressure_margin / table.critical_pressure)
    excess = pressure / table.critical_pressure - highest - _ROUNDING
    if excess > 0.0 or (miss > 0.0 and pressure > 0.5 * table.critical_pressure):
        violate(result, REDUCED_PRESSURE, max(excess, 0.0) + max(miss, 0.0))
    return pressure


@kernel
def middle_saturation(
    table: Table, result: Result, half: int, temperature: float, pressure: float
) -> tuple[float, float]:
    """Return temperature and pressure of a second level's dew or bubble point, from whichever is given."""
    temperature, pressure, miss = _saturation(table, half, temperature, pressure)
    violate(result, records.LOW_PRESSURE, miss)
    return temperature, pressure
