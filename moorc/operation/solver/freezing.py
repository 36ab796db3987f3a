"""Taking a sized design as built, and setting it at a condition."""

import math

from moorc.cycles import records
from moorc.cycles.built.areas import LEAST_PINCH, learn_resistances
from moorc.cycles.built.drops import assume_designed_drop
from moorc.cycles.built.machines import SWALLOWING_SCALE
from moorc.cycles.built.records import Plant
from moorc.cycles.built.roots import begin_relaxing, reset
from moorc.cycles.built.streams import enter_at
from moorc.cycles.loop import has_loop
from moorc.cycles.records import EXCHANGER_COUNT, PUMP_INLET, TURBINE_INLET, Design, Result
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import add_unit, begin
from moorc.exchangers.records import COOLING, HEATING, ZONES, Exchanger
from moorc.fluids.tables.states import saturation_pressure
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import LIQUID_HALF
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip
from moorc.operation.solver.cold_side import highest_condensation, set_condensate

# How margins usually answer to their unknowns, in K. They decide only how soon a root is found.
_BY_PRESSURE, _BY_CONDENSATION, _BY_ITS_OWN = -70.0, 30.0, -40.0
_BY_KEPT_HEAT = -300.0
_BY_TEMPERATURE, _BY_EFFECTIVENESS, _BY_SPEED = -1.0, -40.0, 10.0


@kernel
def freeze(plant: Plant, design: Design, nominal: Result, sized: Workspace) -> None:
    """Nothing is left of the last condition, so that no result depends on their order."""
    plant.design, plant.nominal, plant.result = design, nominal, plant.space.blank
    for index in range(len(nominal.machines)):
        plant.result.machines[index] = nominal.machines[index]  # type: ignore[index]
    for index in range(EXCHANGER_COUNT):
        _freeze_exchanger(plant, index, sized.exchangers[index])
    supply = (
        design.loop.supply_temperature if has_loop(design) else plant.controls.source_temperature
    )
    plant.nominal_approach = supply - nominal.states[TURBINE_INLET].temperature
    plant.nominal_loop_span = design.loop.supply_temperature - design.loop.return_temperature


@kernel
def _freeze_exchanger(plant: Plant, index: int, sized: Exchanger) -> None:
    built = plant.space.exchangers[index]
    begin(built, sized.units[0].request, sized.service.direction)
    built.is_built, built.service.pinch = True, LEAST_PINCH
    built.service.segments, built.service.drop_rule = (
        sized.service.segments,
        sized.service.drop_rule,
    )
    built.service.given_drop = sized.service.given_drop
    built.service.outlet_pressure = sized.service.outlet_pressure
    plant.built_areas[index] = sized.results.area
    begin_relaxing(plant.drop_relaxations[index])
    begin_relaxing(plant.u_relaxations[index])
    if sized.results.area == 0.0:
        return
    built.service.pack_flow = sized.service.pack_flow
    plant.given_drops[index] = sized.service.given_drop
    plant.nominal_flows[index] = sized.results.flow
    for number in range(sized.unit_count):
        unit = sized.units[number]
        if number > 0:
            add_unit(built, unit.request, unit.role, unit.branch)
        built.units[number].flow_share = unit.flow_share
        plant.nominal_secondary_flows[index, number] = unit.flows.secondary_flow
        built.units[number].geometry = unit.geometry
        built.units[number].results.area = unit.results.area  # for the first march's error
        for phase in range(ZONES):
            plant.given_u[index, number, phase] = unit.request.u[phase]
            plant.resistances[index, number, phase] = 0.0
    built.memory.refinement = sized.memory.refinement
    for phase in range(ZONES):
        built.memory.zone_refinement[phase] = sized.memory.zone_refinement[phase]
    learn_resistances(plant, index, sized, 1.0)
    assume_designed_drop(plant, index, sized)


@kernel
def set_streams(plant: Plant, source: Stream, sink: Stream) -> None:
    enter_at(plant.source, source, plant.condition.source_temperature, HEATING)
    if source.branch_count > 1:
        enter_at(plant.whole_source, source, plant.condition.source_temperature, HEATING)
    enter_at(plant.sink, sink, plant.condition.sink_temperature, COOLING)


@kernel
def set_first_guesses(plant: Plant) -> None:
    """The design's values, moved with the temperatures of source and sink."""
    design, nominal, condition, table = plant.design, plant.nominal, plant.condition, plant.table
    is_wet = design.cooling.type == records.COOLING_TOWER
    warming = condition.sink_temperature - design.sink.temperature
    if is_wet:
        warming = condition.wet_bulb - design.sink.wet_bulb
    bubble_point = clip(
        nominal.condensation_temperature + warming,
        table.lowest_temperature,
        table.critical_temperature,
    )
    pressure = saturation_pressure(table, bubble_point, LIQUID_HALF)
    pressure = min(
        max(pressure, plant.controls.lowest_condensation_pressure), highest_condensation(plant)
    )
    reset(plant.condensation, math.log(pressure), _BY_CONDENSATION)
    reset(plant.pressure, math.log(nominal.states[TURBINE_INLET].pressure), _BY_PRESSURE)
    reset(plant.own, nominal.low_flow / nominal.flow, _BY_ITS_OWN)
    middle = nominal.middle_pressure or nominal.states[PUMP_INLET].pressure
    reset(plant.middle_pressure, math.log(middle), -SWALLOWING_SCALE)
    reset(plant.loop_supply, design.loop.supply_temperature, _BY_TEMPERATURE)
    reset(plant.effectiveness, design.recuperator.effectiveness, _BY_EFFECTIVENESS)
    reset(plant.coolant, design.sink.wet_bulb + design.cooling.approach + warming, _BY_TEMPERATURE)
    begin_relaxing(plant.exhaust_relaxation)
    begin_relaxing(plant.recovery_relaxation)
    begin_relaxing(plant.condensate_relaxation)
    for branch in range(plant.source.branch_count):
        reset(plant.kept_heat[branch], 1.0, _BY_KEPT_HEAT)
    plant.whole_most_heat = plant.most_heat
    reset(plant.speed, condition.most_speed, _BY_SPEED)
    exhaust, cooled = nominal.states[records.EXHAUST], nominal.states[records.CONDENSER_INLET]
    plant.exhaust_rise, plant.result.flow = exhaust.pressure**2 - cooled.pressure**2, nominal.flow
    plant.recovered = max(exhaust.enthalpy - cooled.enthalpy, 0.0)
    plant.point.speed = condition.most_speed
    set_condensate(plant, pressure)
