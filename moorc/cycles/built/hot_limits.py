"""What, besides the evaporator's area, keeps a plant from taking more heat."""

import math

from moorc.cycles import records
from moorc.cycles.built.drops import assumed_rise
from moorc.cycles.built.machines import expand_all
from moorc.cycles.built.records import (
    FLUID_TEMPERATURE,
    GENERATOR,
    HIGHEST_PRESSURE,
    KELVINS_IN_A_SHARE,
    NO_LIMIT,
    WET_EXPANSION,
    Plant,
)
from moorc.cycles.built.roots import MARGIN_TOLERANCE
from moorc.cycles.fixed_states import ROOM_FOR_DROP
from moorc.cycles.machines import least_quality
from moorc.cycles.records import (
    CONDENSER,
    EVAPORATOR,
    PUMP_INLET,
    RECUPERATOR,
    TURBINE,
    TURBINE_INLET,
)
from moorc.fluids.tables.states import saturation_pressure
from moorc.fluids.tables.table import HIGHEST_SUPERCRITICAL, VAPOUR_HALF
from moorc.kernels.jit import kernel

# An exchanger with less margin than this, in K, is said to bind itself. So a design that lies on
# a limit has none at its own conditions.
CLEAR_MARGIN = 0.05


@kernel
def highest_pressure(plant: Plant, hottest_supply: float) -> tuple[float, int]:
    """Return the highest pressure allowed at the turbine's inlet, and the limit that sets it."""
    table, controls, cycle = plant.table, plant.controls, plant.design.cycle
    is_transcritical = cycle.wiring.vapour == records.SUPERCRITICAL
    tabulated = HIGHEST_SUPERCRITICAL if is_transcritical else table.highest_subcritical
    at_pump = min(tabulated * table.critical_pressure, controls.highest_evaporator_pressure)
    rise = assumed_rise(plant.space.exchangers[EVAPORATOR])
    rise += assumed_rise(plant.space.exchangers[RECUPERATOR])
    # The flow follows the pressure, and so the drop keeps its share of it.
    outlet = plant.space.exchangers[EVAPORATOR].service.outlet_pressure
    pressure = at_pump / math.sqrt(1.0 + rise / outlet**2) if rise > 0.0 else at_pump
    pressure = min(pressure, controls.highest_turbine_pressure)
    if is_transcritical:
        return pressure, HIGHEST_PRESSURE
    pressure = min(pressure, (table.highest_subcritical - ROOM_FOR_DROP) * table.critical_pressure)
    limit, hottest = FLUID_TEMPERATURE, controls.highest_fluid_temperature
    if hottest_supply < hottest and cycle.wiring.vapour != records.WET:
        limit, hottest = NO_LIMIT, hottest_supply
    boiling = hottest - plant.nominal.superheat
    if cycle.wiring.vapour == records.WET:  # a mixture then leaves below its dew point
        boiling += plant.nominal.evaporation_temperature
        boiling -= plant.nominal.states[TURBINE_INLET].temperature
    if boiling >= table.critical_temperature:
        return pressure, HIGHEST_PRESSURE
    at_hottest = saturation_pressure(table, max(boiling, table.lowest_temperature), VAPOUR_HALF)
    return (at_hottest, limit) if at_hottest < pressure else (pressure, HIGHEST_PRESSURE)


@kernel
def heat_margin(heat: float, most_heat: float) -> float:
    """It vanishes just short of the most, so that no search's tolerance asks for heat that is not there."""
    return KELVINS_IN_A_SHARE * (1.0 - heat / most_heat) - 2.0 * MARGIN_TOLERANCE


@kernel
def limits_margin(plant: Plant, heat: float, most_heat: float) -> float:
    """The least of the source's, the fluid's and the generator's. `hot_limit` names it."""
    controls, result = plant.controls, plant.result
    margin, plant.hot_limit = heat_margin(heat, most_heat), plant.heat_limit
    if plant.design.cycle.wiring.vapour == records.SUPERCRITICAL:
        inlet, designed = result.states[TURBINE_INLET], plant.nominal.states[TURBINE_INLET]
        own = controls.highest_fluid_temperature - inlet.temperature
        # Below the design's pressure the temperature is held, and may lie on its limit.
        own += KELVINS_IN_A_SHARE * max(1.0 - inlet.pressure / designed.pressure, 0.0)
        margin = _nearer(plant, margin, own, FLUID_TEMPERATURE)
        expand_all(plant, plant.exhaust_pressure)
        dryness = least_quality(plant.table, result, result.machines[TURBINE])
        if dryness < 1.0:
            own = KELVINS_IN_A_SHARE * (dryness - controls.least_expansion_quality)
            margin = _nearer(plant, margin, own, WET_EXPANSION)
    if math.isfinite(controls.most_gross_power):
        gross_power = expand_all(plant, max(plant.exhaust_pressure, _warmest_exhaust(plant)))
        margin = _nearer(plant, margin, generator_margin(plant, gross_power), GENERATOR)
    return margin


@kernel
def generator_margin(plant: Plant, gross_power: float) -> float:
    return KELVINS_IN_A_SHARE * (1.0 - gross_power / plant.controls.most_gross_power)


@kernel
def _warmest_exhaust(plant: Plant) -> float:
    """Return the exhaust pressure at the design's condensation.

    At the generator's limit, slower fans first bring the condensation up to that.
    """
    rise = assumed_rise(plant.space.exchangers[CONDENSER]) + plant.exhaust_rise
    return math.sqrt(plant.nominal.states[PUMP_INLET].pressure ** 2 + rise)


@kernel
def _nearer(plant: Plant, margin: float, other: float, limit: int) -> float:
    if other < margin:
        plant.hot_limit = limit
    return min(margin, other)
