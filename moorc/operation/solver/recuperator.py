"""A built recuperator: the share of the exhaust's heat that its area recovers."""

import math

from moorc.cycles import records
from moorc.cycles.built.areas import (
    add_built_area,
    add_needed_area,
    begin_terms,
    march_built,
    margin_of_terms,
)
from moorc.cycles.built.machines import expand_all
from moorc.cycles.built.records import Plant
from moorc.cycles.built.roots import begin_search, rate_for, try_again
from moorc.cycles.machines import exhaust_flow
from moorc.cycles.records import EXHAUST, LOW_RECUPERATOR, RECUPERATOR
from moorc.cycles.recuperator import describe_exhaust, recoverable
from moorc.cycles.violations import LEAST_HEATING
from moorc.exchangers.march import leave_out
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import DROP_FED_BACK
from moorc.kernels.jit import kernel

_LEAST_EFFECTIVENESS = 1e-3
_HEAT_OF_A_KELVIN = 2000.0  # J/kg
_LEAST_AVAILABLE = 10.0  # J/kg


@kernel
def has_recuperator(plant: Plant) -> bool:
    return bool(plant.built_areas[RECUPERATOR] + plant.built_areas[LOW_RECUPERATOR] > 0.0)


@kernel
def _pump_of(plant: Plant, index: int) -> int:
    """The one that feeds a section."""
    return plant.design.cycle.wiring.recuperator_pumps[index - RECUPERATOR]


@kernel
def _available(plant: Plant, outlet_pressure: float) -> float:
    """Return the heat that a kg could recover. The exhaust does not condense, and a drum gets only liquid."""
    result, states = plant.result, plant.result.states
    first = states[result.machines[_pump_of(plant, RECUPERATOR)].outlet]
    heat = recoverable(plant.table, outlet_pressure, states[EXHAUST].enthalpy, first.temperature)
    last = states[plant.design.cycle.wiring.hottest_feed]
    return min(heat, last.enthalpy - first.enthalpy - 2.0 * LEAST_HEATING)


@kernel
def solve_recuperator(plant: Plant) -> None:
    """The two sections of the parallel layout share their areas."""
    root, result, exhaust = plant.effectiveness, plant.result, plant.space.exhaust
    expand_all(plant, plant.exhaust_pressure)
    inlet = result.states[EXHAUST]
    outlet_pressure = math.sqrt(inlet.pressure**2 - plant.exhaust_rise)
    available = _available(plant, outlet_pressure)
    if available < _LEAST_AVAILABLE:
        _pass_idle(plant)
        return

    begin_search(root, _LEAST_EFFECTIVENESS, 1.0)
    while True:
        heat, margin = root.value * available, math.inf
        describe_exhaust(
            exhaust, plant.table, inlet.enthalpy, heat, inlet.pressure, outlet_pressure
        )
        begin_terms(plant)
        for index in range(RECUPERATOR, LOW_RECUPERATOR + 1):
            if plant.built_areas[index] > 0.0:
                pump = result.machines[_pump_of(plant, index)]
                feed = result.states[pump.outlet].enthalpy
                set_ends(plant.space.exchangers[index], plant.table, feed, feed + heat)
                add_built_area(plant, index)
                own = add_needed_area(plant, index, plant.table, exhaust, pump.flow, pump.flow)
                margin = min(margin, own)
        if not try_again(root, min(margin, margin_of_terms(plant))):
            break

    _assume_recovered(plant, heat)
    drop = 0.0
    for index in range(RECUPERATOR, LOW_RECUPERATOR + 1):
        section = plant.space.exchangers[index]
        if plant.built_areas[index] > 0.0:
            march_built(plant, index, plant.table, exhaust)
            if section.service.drop_rule >= DROP_FED_BACK:
                share = section.results.flow / exhaust_flow(plant.design.cycle, result)
                drop += share * section.units[0].results.secondary_pressure_drop
    # A vapour's friction goes as 1/p.
    _assume_exhaust_rise(plant, (outlet_pressure + inlet.pressure) * drop)


@kernel
def _assume_recovered(plant: Plant, heat: float) -> None:
    gap = heat - plant.recovered
    plant.recovered += gap * rate_for(plant.recovery_relaxation, gap / _HEAT_OF_A_KELVIN)


@kernel
def _assume_exhaust_rise(plant: Plant, rise: float) -> None:
    gap = rise - plant.exhaust_rise
    plant.exhaust_rise += gap * rate_for(plant.exhaust_relaxation, gap / plant.exhaust_pressure**2)


@kernel
def _pass_idle(plant: Plant) -> None:
    """The exhaust still flows through it."""
    states = plant.nominal.states
    designed = states[EXHAUST].pressure ** 2 - states[records.CONDENSER_INLET].pressure ** 2
    cycle = plant.design.cycle
    load = exhaust_flow(cycle, plant.result) / exhaust_flow(cycle, plant.nominal)
    _assume_exhaust_rise(plant, designed * load**2)
    _assume_recovered(plant, 0.0)
    leave_out(plant.space.exchangers[RECUPERATOR])
    leave_out(plant.space.exchangers[LOW_RECUPERATOR])
