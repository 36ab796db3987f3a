"""The cold side of a built plant: the lowest condensation that its areas and its limits allow.

Where a limit holds the condensation higher, the fans or the sink's pump slow down.
"""

import math

from moorc.cycles import records
from moorc.cycles.built.areas import (
    LEAST_PINCH,
    add_term,
    area_margin,
    begin_terms,
    march_built,
    margin_of_terms,
)
from moorc.cycles.built.drops import assumed_rise, pressure_before
from moorc.cycles.built.hot_limits import CLEAR_MARGIN, generator_margin
from moorc.cycles.built.machines import expand_all
from moorc.cycles.built.records import (
    GENERATOR,
    KELVINS_IN_A_SHARE,
    LOWEST_CONDENSATION,
    NO_LIMIT,
    Plant,
)
from moorc.cycles.built.roots import AT_LOWEST, begin_search, try_again
from moorc.cycles.fixed_states import ROOM_TO_CONDENSE
from moorc.cycles.machines import exhaust_flow
from moorc.cycles.records import CONDENSER, COOLANT, COOLER, COOLING_TOWER, DRY_COOLER, PUMP_INLET
from moorc.cycles.tower import FILL_EXPONENT, FILL_FACTOR, POINTS, WEIGHTS, driving_enthalpy
from moorc.cycles.violations import LEAST_HEATING
from moorc.exchangers.pressure_feedback import MOST_PRESSURE_RATIO
from moorc.exchangers.profile import inlet_pressure, set_ends
from moorc.exchangers.records import COOLING, DROP_FED_BACK, ZONES
from moorc.fluids.tables.liquid_stream import (
    describe_liquid,
    hottest_liquid,
    liquid_enthalpy,
    liquid_temperature,
)
from moorc.fluids.tables.moist_air import AIR_ENTHALPY, HOTTEST_AIR, saturated_air
from moorc.fluids.tables.states import enthalpy_at, saturation_temperature, set_state
from moorc.fluids.tables.stream import heat_until, whole_heat
from moorc.fluids.tables.table import LIQUID_HALF, TEMPERATURE, isobar_at
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

_MOST_SOLD_FLOW = 1.25  # over the design's; beyond it, the water leaves warmer than it is asked to
_ENTHALPY_OF_A_KELVIN = 4000.0  # J/kg, of saturated air
_LEAST_COOLANT_HEAT = 50.0  # J/kg; less cannot be told from the rounding of its table


@kernel
def set_condensate(plant: Plant, pressure: float) -> None:
    """Set the pump's inlet with the design's subcooling, and the exhaust pressure that goes with it."""
    table, result = plant.table, plant.result
    result.condensation_temperature = saturation_temperature(table, pressure, LIQUID_HALF)
    cold = result.condensation_temperature - plant.design.cycle.subcooling
    liquid = min(
        enthalpy_at(table, pressure, TEMPERATURE, cold), isobar_at(table, pressure).bubble_enthalpy
    )
    set_state(result.states[PUMP_INLET], table, pressure, liquid)
    inlet = pressure_before(plant, CONDENSER, pressure, _flow(plant))
    plant.exhaust_pressure = math.sqrt(inlet**2 + plant.exhaust_rise)


@kernel
def highest_condensation(plant: Plant) -> float:
    """Return the highest pressure at the condenser's outlet that keeps the exhaust in the fluid's table."""
    table = plant.table
    return (table.highest_subcritical - ROOM_TO_CONDENSE) * table.critical_pressure


@kernel
def solve_cold_side(plant: Plant) -> None:
    """Find the condensation pressure and the sink's speed, for the flows that the hot side has found."""
    root, condition, condenser = (
        plant.condensation,
        plant.condition,
        plant.space.exchangers[CONDENSER],
    )
    lowest = plant.controls.lowest_condensation_pressure
    if condenser.service.drop_rule == DROP_FED_BACK:  # below this, its vapour would choke
        pressure_before(plant, CONDENSER, math.exp(root.value), _flow(plant))
        lowest = max(lowest, math.sqrt(assumed_rise(condenser) / (MOST_PRESSURE_RATIO**2 - 1.0)))
    begin_search(root, math.log(lowest), math.log(highest_condensation(plant)))
    while True:
        of_generator = _set_condenser(plant, math.exp(root.value))
        of_coolant = _solve_coolant(plant)
        of_sink = _sink_margin(plant, condition.most_speed)
        if not try_again(root, min(of_sink, of_coolant, of_generator)):
            break

    plant.cold_limit, plant.point.speed = NO_LIMIT, condition.most_speed
    if of_sink > CLEAR_MARGIN:
        is_lowest = root.end == AT_LOWEST or of_coolant < of_generator
        plant.cold_limit = LOWEST_CONDENSATION if is_lowest else GENERATOR
    if of_sink > root.tolerance:
        begin_search(plant.speed, condition.least_speed, condition.most_speed)
        while try_again(plant.speed, _sink_margin(plant, plant.speed.value)):
            pass
        plant.point.speed = plant.speed.value

    cooling = plant.design.cooling.type
    has_coolant = cooling != records.NO_COOLING_PLANT
    march_built(plant, CONDENSER, plant.table, plant.space.coolant if has_coolant else plant.sink)
    if cooling == DRY_COOLER:
        march_built(plant, COOLER, plant.liquids[COOLANT], plant.sink)


@kernel
def _set_condenser(plant: Plant, pressure: float) -> float:
    """Set its ends. Return the margin of the generator, which counts only below the design's pressure."""
    states, condenser = plant.result.states, plant.space.exchangers[CONDENSER]
    set_condensate(plant, pressure)
    highest = plant.table.highest_subcritical * plant.table.critical_pressure
    gross_power = expand_all(plant, min(plant.exhaust_pressure, highest))
    liquid = states[PUMP_INLET].enthalpy
    cooled = max(states[records.EXHAUST].enthalpy - plant.recovered, liquid + LEAST_HEATING)
    inlet = min(inlet_pressure(condenser), highest)
    set_state(states[records.CONDENSER_INLET], plant.table, inlet, cooled)
    set_ends(condenser, plant.table, cooled, liquid)
    above_design = KELVINS_IN_A_SHARE * math.log(
        pressure / plant.nominal.states[PUMP_INLET].pressure
    )
    return max(generator_margin(plant, gross_power), above_design)


@kernel
def _flow(plant: Plant) -> float:
    return exhaust_flow(plant.design.cycle, plant.result)


@kernel
def _duty(plant: Plant) -> float:
    return float(_flow(plant) * plant.space.exchangers[CONDENSER].service.edge_heat[ZONES])


@kernel
def _solve_coolant(plant: Plant) -> float:
    """The warmest that the condenser can work with, at the design's flow. Return its margin to ice."""
    if plant.design.cooling.type == records.NO_COOLING_PLANT:
        return math.inf
    root, liquid, flow = plant.coolant, plant.liquids[COOLANT], plant.nominal.coolant.flow
    coldest, hottest = plant.controls.lowest_coolant_temperature, hottest_liquid(liquid)
    if plant.design.cooling.type == COOLING_TOWER:
        hottest = min(hottest, HOTTEST_AIR)
    first, last = liquid_enthalpy(liquid, coldest), liquid_enthalpy(liquid, hottest)
    heat = clip(_duty(plant) / flow, _LEAST_COOLANT_HEAT, last - first)
    begin_search(root, coldest, liquid_temperature(liquid, last - heat))
    while True:
        warm = liquid_temperature(liquid, liquid_enthalpy(liquid, root.value) + heat)
        describe_liquid(plant.space.coolant, liquid, root.value, warm)
        margin = area_margin(plant, CONDENSER, plant.table, plant.space.coolant, _flow(plant), flow)
        if not try_again(root, margin):
            break
    return (margin if root.end == AT_LOWEST else 0.0) + root.value - coldest


@kernel
def _sink_margin(plant: Plant, speed: float) -> float:
    """Return the margin of what gives the heat to the sink: the condenser, a dry cooler or a tower."""
    condition, cooling, sink = plant.condition, plant.design.cooling.type, plant.sink
    flow = plant.result.sink.flow = speed * condition.sink_flow
    if cooling == COOLING_TOWER:
        return _tower_margin(plant, flow)
    if condition.sink_flow == 0.0:
        flow = _duty(plant) / heat_until(sink, condition.sink_outlet_temperature, COOLING)
        flow = min(flow, _MOST_SOLD_FLOW * plant.nominal.sink.flow)
    if cooling == DRY_COOLER:
        liquid, cooler = plant.liquids[COOLANT], plant.space.exchangers[COOLER]
        cold = liquid_enthalpy(liquid, plant.coolant.value)
        set_ends(cooler, liquid, cold + whole_heat(plant.space.coolant), cold)
        margin = area_margin(plant, COOLER, liquid, sink, plant.nominal.coolant.flow, flow)
    else:
        margin = area_margin(plant, CONDENSER, plant.table, sink, _flow(plant), flow)
    if condition.sink_flow == 0.0:
        return margin
    return min(margin, KELVINS_IN_A_SHARE * (1.0 - _duty(plant) / (flow * whole_heat(sink))))


@kernel
def _tower_margin(plant: Plant, air_flow: float) -> float:
    """Merkel's number stands for the area, and the driving enthalpy for the temperature difference."""
    water, terms, ratio = plant.space.coolant, plant.terms[0], plant.nominal.coolant.flow / air_flow
    inlet, heat = (
        saturated_air(plant.air, plant.condition.wet_bulb, AIR_ENTHALPY),
        whole_heat(water),
    )
    begin_terms(plant)
    terms.built_area = (
        FILL_FACTOR * plant.nominal.tower.fill_height * math.pow(ratio, FILL_EXPONENT)
    )
    for index in range(len(POINTS)):
        driving = driving_enthalpy(plant.air, water, inlet, ratio, POINTS[index] * heat)
        add_term(
            terms, WEIGHTS[index] * heat / _ENTHALPY_OF_A_KELVIN, driving / _ENTHALPY_OF_A_KELVIN
        )
    at_bottom = driving_enthalpy(plant.air, water, inlet, ratio, 0.0)
    at_top = driving_enthalpy(plant.air, water, inlet, ratio, heat)
    return min(margin_of_terms(plant), min(at_bottom, at_top) / _ENTHALPY_OF_A_KELVIN - LEAST_PINCH)
