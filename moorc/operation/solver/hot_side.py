"""The hot side of a built plant: the highest pressure that its areas and its limits allow."""

import math

from moorc.cycles import records
from moorc.cycles.built.areas import march_built
from moorc.cycles.built.hot_limits import CLEAR_MARGIN, heat_margin, highest_pressure
from moorc.cycles.built.machines import has_first_turbine
from moorc.cycles.built.records import (
    LOOP_TEMPERATURE,
    LOWEST_PRESSURE,
    NO_LIMIT,
    Plant,
)
from moorc.cycles.built.roots import AT_HIGHEST, AT_LOWEST, begin_search, try_again
from moorc.cycles.built.sources import source_margin
from moorc.cycles.built.streams import heat_within_reach
from moorc.cycles.layouts.registry import hot_margins
from moorc.cycles.loop import LEAST_LOOP_SPAN, has_loop
from moorc.cycles.records import CONDENSER, EVAPORATOR, HEATER, LOOP_LIQUID, PUMP_INLET
from moorc.exchangers.profile import set_ends
from moorc.fluids.tables.liquid_stream import describe_liquid, liquid_enthalpy
from moorc.fluids.tables.stream import Stream, stream_value, whole_heat
from moorc.fluids.tables.table import TEMPERATURE
from moorc.kernels.jit import kernel

_LEAST_PRESSURE_RATIO = 1.04  # over the turbines, which then give next to nothing
_LONGEST_SPAN = 3.0  # of a loop, times its design's
_ROUNDING = 1e-9


@kernel
def solve_hot_side(plant: Plant) -> None:
    """Against the exhaust pressure, the condensate and the recovered heat of the last round."""
    offer, stream = plant.space.offer, plant.source
    if has_loop(plant.design):
        stream = plant.space.loop
        _solve_loop(plant)
        march_built(plant, HEATER, plant.liquids[LOOP_LIQUID], plant.source)
    else:
        offer.flow, offer.most_heat = plant.condition.source_flow, plant.most_heat
        _solve_evaporators(plant, stream, plant.condition.source_temperature)
    for index in range(CONDENSER):
        if plant.built_areas[index] > 0.0:
            march_built(plant, index, plant.table, stream)


@kernel
def _solve_evaporators(plant: Plant, stream: Stream, hottest_supply: float) -> None:
    root, cycle = plant.pressure, plant.design.cycle
    highest, limit_of_pressure = highest_pressure(plant, hottest_supply)
    lowest = _LEAST_PRESSURE_RATIO * plant.exhaust_pressure if has_first_turbine(plant) else highest
    begin_search(root, math.log(lowest), math.log(highest))
    while True:
        of_area, of_low_area, of_limits = hot_margins(
            cycle.wiring.layout, plant, math.exp(root.value), stream, hottest_supply
        )
        if not try_again(root, min(of_area, of_limits)):
            break

    plant.is_starved = root.end == AT_LOWEST or highest < lowest
    if not has_first_turbine(plant):
        plant.is_starved, of_area = plant.own.end == AT_LOWEST, 0.0
    is_low_level_held = of_low_area > CLEAR_MARGIN and plant.own.end != AT_LOWEST
    if highest < lowest or (root.end == AT_HIGHEST and of_area > CLEAR_MARGIN):
        plant.hot_limit = limit_of_pressure
    elif not is_low_level_held and not (of_area > CLEAR_MARGIN and of_limits < of_area):
        plant.hot_limit = NO_LIMIT
    in_evaporator = plant.space.exchangers[EVAPORATOR].service.outlet_pressure
    is_throttled = in_evaporator > (1.0 + _ROUNDING) * math.exp(root.value)
    if (
        cycle.wiring.vapour == records.SUPERCRITICAL
        and is_throttled
        and plant.hot_limit == NO_LIMIT
    ):
        plant.hot_limit = LOWEST_PRESSURE


@kernel
def _solve_loop(plant: Plant) -> None:
    """Solve the hot side with a loop, whose pump keeps the design's flow and whose temperatures float."""
    root, offer, loop = plant.loop_supply, plant.space.offer, plant.design.loop
    liquid, heater, condition = (
        plant.liquids[LOOP_LIQUID],
        plant.space.exchangers[HEATER],
        plant.condition,
    )
    coldest = max(liquid.lowest_temperature, plant.result.states[PUMP_INLET].temperature)
    hottest = min(plant.controls.highest_loop_temperature, condition.source_temperature)
    begin_search(root, coldest + LEAST_LOOP_SPAN, max(hottest, coldest + LEAST_LOOP_SPAN))
    while True:
        supply = loop.supply_temperature = root.value
        last = max(coldest, supply - _LONGEST_SPAN * plant.nominal_loop_span)
        describe_liquid(plant.space.loop, liquid, supply, last)
        offer.flow, offer.most_heat = plant.nominal.loop.flow, whole_heat(plant.space.loop)
        _solve_evaporators(plant, plant.space.loop, supply)

        heat = min(plant.result.heat_input / offer.flow, offer.most_heat)
        outlet = liquid_enthalpy(liquid, supply)
        loop.return_temperature = stream_value(plant.space.loop, heat, TEMPERATURE)
        set_ends(heater, liquid, outlet - heat, outlet)
        of_area = source_margin(plant, HEATER, liquid, offer.flow)
        most_heat = heat_within_reach(plant, loop.return_temperature)
        of_heat = heat_margin(offer.flow * heat, condition.source_flow * most_heat)
        if not try_again(root, min(of_area, of_heat)):
            break
    plant.is_starved = plant.is_starved or root.end == AT_LOWEST
    if plant.hot_limit == NO_LIMIT and of_area > CLEAR_MARGIN:
        plant.hot_limit = LOOP_TEMPERATURE if root.end == AT_HIGHEST else plant.heat_limit
