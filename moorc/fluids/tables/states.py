"""States of a working fluid from pressure and enthalpy, temperature or entropy."""

import math

from moorc.fluids.tables.table import (
    ENTROPY,
    INVERSE_HEAT_CAPACITY,
    LIQUID_HALF,
    LOG_DENSITY,
    TEMPERATURE,
    VAPOUR_HALF,
    VOLUME_SHARE,
    Isobar,
    Table,
    columns_at,
    glide_value,
    is_two_phase,
    isobar_at,
    isobar_of,
    latent_share,
    quality_at,
    saturated_value,
    value_at,
)
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.records import Record
from moorc.kernels.vectors import clip

MOST_STEPS = 40
LAST_STEP = 1.0  # J/kg; Newton's next step would be a thousand times smaller
_SLOPE_OF_BOILING = 7.0  # of -ln(p/pc) by Tc/T, as for a usual fluid; only a first guess


class State(Record):
    pressure: float
    enthalpy: float
    temperature: float
    entropy: float
    density: float
    quality: float


@kernel
def set_state(state: State, table: Table, pressure: float, enthalpy: float) -> None:
    set_state_on(state, table, isobar_at(table, pressure), pressure, enthalpy)


@kernel
def set_state_on(
    state: State, table: Table, isobar: Isobar, pressure: float, enthalpy: float
) -> None:
    """Set a state from its enthalpy and a pressure whose isobar is at hand."""
    state.pressure = pressure
    state.enthalpy = enthalpy
    if is_two_phase(isobar, enthalpy) or _is_in_gap(table, pressure):
        state.temperature = value_at(table, isobar, enthalpy, TEMPERATURE)
        state.entropy = value_at(table, isobar, enthalpy, ENTROPY)
        state.density = 1.0 / volume_at(table, pressure, enthalpy)
    else:
        found = columns_at(table, isobar, enthalpy)
        state.temperature, state.entropy = found[TEMPERATURE], found[ENTROPY]
        state.density = math.exp(found[LOG_DENSITY])
    state.quality = quality_at(table, isobar, enthalpy)


@inlined
def _is_in_gap(table: Table, pressure: float) -> bool:
    return (
        table.highest_subcritical < pressure / table.critical_pressure < table.lowest_supercritical
    )


@kernel
def volume_at(table: Table, pressure: float, enthalpy: float) -> float:
    """Specific volume, also in the gap around the critical pressure, which machines cross."""
    if _is_in_gap(table, pressure):
        below = table.highest_subcritical * table.critical_pressure
        above = table.lowest_supercritical * table.critical_pressure
        low, high = _volume(table, below, enthalpy), _volume(table, above, enthalpy)
        return 1.0 / (1.0 / low + (pressure - below) / (above - below) * (1.0 / high - 1.0 / low))
    return _volume(table, pressure, enthalpy)


@kernel
def _volume(table: Table, pressure: float, enthalpy: float) -> float:
    isobar = isobar_at(table, pressure)
    if is_two_phase(isobar, enthalpy):
        liquid = math.exp(-saturated_value(table, isobar, LIQUID_HALF, LOG_DENSITY))
        vapour = math.exp(-saturated_value(table, isobar, VAPOUR_HALF, LOG_DENSITY))
        share = latent_share(isobar, enthalpy)
        if table.has_glide:
            share = glide_value(table, isobar, enthalpy, VOLUME_SHARE)
        return liquid + share * (vapour - liquid)
    return math.exp(-value_at(table, isobar, enthalpy, LOG_DENSITY))


@kernel
def enthalpy_at(table: Table, pressure: float, column: int, value: float) -> float:
    """The enthalpy at which TEMPERATURE or ENTROPY has a value.

    At a pure fluid's saturation temperature it is that of the bubble point.
    """
    return enthalpy_near(table, isobar_at(table, pressure), column, value, math.inf)


@kernel
def enthalpy_near(table: Table, isobar: Isobar, column: int, value: float, guess: float) -> float:
    """Find an enthalpy as `enthalpy_at` does, from a guess if that is on the right side of the dome."""
    liquid = saturated_value(table, isobar, LIQUID_HALF, column)
    vapour = saturated_value(table, isobar, VAPOUR_HALF, column)
    if value <= liquid:
        low, high = isobar.coldest_enthalpy, isobar.bubble_enthalpy
        enthalpy = high
    elif value >= vapour:
        low, high = isobar.dew_enthalpy, table.hottest_enthalpy
        enthalpy = low
    else:
        latent_heat = isobar.dew_enthalpy - isobar.bubble_enthalpy
        enthalpy = isobar.bubble_enthalpy + (value - liquid) / (vapour - liquid) * latent_heat
        return _along_glide(table, isobar, column, value, enthalpy) if table.has_glide else enthalpy
    if low < guess < high:
        enthalpy = guess
    for _ in range(MOST_STEPS):
        found = columns_at(table, isobar, enthalpy)
        if column == ENTROPY:
            step = (value - found[ENTROPY]) * found[TEMPERATURE]
        else:
            step = (value - found[TEMPERATURE]) / found[INVERSE_HEAT_CAPACITY]
        if abs(step) < LAST_STEP:
            return enthalpy + step
        if step > 0.0:
            low = enthalpy
        else:
            high = enthalpy
        enthalpy = enthalpy + step if low < enthalpy + step < high else 0.5 * (low + high)
    return enthalpy


@kernel
def _along_glide(table: Table, isobar: Isobar, column: int, value: float, enthalpy: float) -> float:
    low, high = isobar.bubble_enthalpy, isobar.dew_enthalpy
    for _ in range(MOST_STEPS):
        miss = value - glide_value(table, isobar, enthalpy, column)
        if column == ENTROPY:
            step = miss * glide_value(table, isobar, enthalpy, TEMPERATURE)
        else:
            step = miss / max(glide_value(table, isobar, enthalpy, INVERSE_HEAT_CAPACITY), 1e-12)
        if abs(step) < LAST_STEP:
            return enthalpy + step
        low, high = (enthalpy, high) if step > 0.0 else (low, enthalpy)
        enthalpy = enthalpy + step if low < enthalpy + step < high else 0.5 * (low + high)
    return enthalpy


@kernel
def saturation_temperature(table: Table, pressure: float, half: int) -> float:
    """The bubble point (LIQUID_HALF) or the dew point (VAPOUR_HALF)."""
    return saturated_value(table, isobar_at(table, pressure), half, TEMPERATURE)


@kernel
def saturation_pressure(table: Table, temperature: float, half: int) -> float:
    """The pressure of a bubble or dew point, or the table's nearest."""
    # ln p is nearly linear in 1/T, so the secant method needs few steps.
    nearest, farthest = table.nearest_below**2, table.farthest_below**2
    previous, previous_miss = 0.0, 1.0 / table.critical_temperature - 1.0 / temperature
    logarithm = clip(
        _SLOPE_OF_BOILING * (table.critical_temperature / temperature - 1.0), nearest, farthest
    )
    for _ in range(MOST_STEPS):
        found = saturated_value(table, isobar_of(table, -logarithm), half, TEMPERATURE)
        miss = 1.0 / found - 1.0 / temperature
        following = logarithm - miss * (logarithm - previous) / (miss - previous_miss)
        previous, previous_miss, logarithm = logarithm, miss, clip(following, nearest, farthest)
        if abs(logarithm - previous) < 1e-8:
            break
    return table.critical_pressure * math.exp(-logarithm)
