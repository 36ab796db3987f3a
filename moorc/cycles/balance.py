"""Adding a closed plant up: machines, exchangers, circuits, and its net power."""

import math

from moorc.correlations.bundles import critical_heat_flux
from moorc.correlations.flow import GRAVITY
from moorc.correlations.machines import generator_efficiency, needed_suction_head, pump_efficiency
from moorc.cycles import records
from moorc.cycles.heat_sale import size_sale
from moorc.cycles.loop import has_loop
from moorc.cycles.machines import least_quality
from moorc.cycles.records import (
    CONDENSER,
    COOLER,
    EXCHANGER_COUNT,
    HEATER,
    NO_COOLING_PLANT,
    UNIT_ROWS,
    Circuit,
    CircuitResult,
    Design,
    Outline,
    Result,
)
from moorc.cycles.sources import is_reached
from moorc.cycles.violations import TEMPERATURE_SCALE, keep_within, violate
from moorc.cycles.workspace import Workspace
from moorc.exchangers.extrapolation import extrapolation
from moorc.exchangers.march import LOOSE_TOLERANCE, leave_out
from moorc.exchangers.records import DROP_PUMPED, HEATING, PINCH_IS_HELD, Exchanger, ExchangerUnit
from moorc.exchangers.segments import share_of
from moorc.fluids.phases import TWO_PHASE
from moorc.fluids.tables.states import saturation_pressure
from moorc.fluids.tables.stream import (
    MAIN_BRANCH,
    Stream,
    branch_density,
    stream_value,
    whole_heat,
)
from moorc.fluids.tables.table import ENTROPY, LIQUID_HALF, TEMPERATURE, Table
from moorc.kernels.jit import kernel


@kernel
def set_outline(exchanger: Exchanger, unit: ExchangerUnit, table: Table, outline: Outline) -> None:
    geometry, flows = unit.geometry, unit.flows
    outline.length, outline.count, outline.passes = geometry.length, geometry.count, geometry.passes
    outline.shell_diameter, outline.row_area = geometry.shell_diameter, geometry.row_area
    outline.pieces = geometry.in_parallel * geometry.in_series
    outline.in_series, outline.needed_in_series = geometry.in_series, geometry.needed_in_series
    outline.type, outline.volume = geometry.type, geometry.area * geometry.volume_per_area
    if not unit.request.has_kind:
        return
    outline.needed_pieces = geometry.needed_pieces if geometry.crossings == 0.0 else 1.0
    outline.parallel = geometry.pack_parallel / geometry.in_parallel
    outline.vapour_velocity = unit.results.mass_flux / flows.least_density
    if geometry.crossings > 0.0:
        outline.face_velocity = flows.secondary_flow / (
            flows.secondary_density * geometry.face_area
        )
        outline.bay_width = geometry.face_area / (geometry.length * geometry.in_parallel)
        outline.fans, outline.fan_diameter = geometry.fans, geometry.fan_diameter
    is_heated_outside = unit.request.tube_velocity > 0.0 and exchanger.service.direction == HEATING
    if is_heated_outside and exchanger.service.outlet_pressure < table.critical_pressure:
        outline.critical_flux_share = _critical_flux_share(exchanger, unit, table)


@kernel
def _critical_flux_share(exchanger: Exchanger, unit: ExchangerUnit, table: Table) -> float:
    """A bundle's mean flux of boiling, over that at which vapour would blanket its tubes."""
    geometry, service, area = unit.geometry, exchanger.service, unit.results.zone_area[TWO_PHASE]
    if area == 0.0:
        return 0.0
    duty = unit.results.flow * (service.edge_heat[TWO_PHASE + 1] - service.edge_heat[TWO_PHASE])
    lengths = geometry.in_parallel * geometry.in_series * geometry.length
    openness = math.pi * geometry.bundle_diameter * lengths / geometry.area
    reduced = service.outlet_pressure / table.critical_pressure
    return float(duty / area / critical_heat_flux(reduced, table.critical_pressure, openness))


LEAST_CROSSFLOW_FACTOR = 0.5
_NO_FLOW = 1e-6  # of the whole. A level with less is the solver's rounding, and is not built
_SAME_PINCH = 0.01  # K
_ROUNDING = 1e-6  # of a quality, and of the share of its heat that a source has given
_NO_POWER = 1e-6  # as a share of the source's exergy, so that the cost for each kW stays finite
_PINCH_VIOLATIONS = (  # by exchanger
    records.EVAPORATOR_PINCH,
    records.EVAPORATOR_PINCH,
    records.EVAPORATOR_PINCH,
    records.CONDENSER_PINCH,
    records.RECUPERATOR_PINCH,
    records.RECUPERATOR_PINCH,
    records.HEATER_PINCH,
    records.COOLER_PINCH,
)


@kernel
def balance(
    design: Design, table: Table, source: Stream, sink: Stream, space: Workspace, result: Result
) -> None:
    _sum_machines(design, table, result)
    _sum_exchangers(table, space, result)
    if design.cycle.checks_ranges:
        _check_ranges(table, space, result)
    _run_hot_side(design, source, space, result)
    _run_cold_side(design, sink, space, result)
    cycle = design.cycle
    result.generator_efficiency = cycle.generator_efficiency or generator_efficiency(
        result.turbine_power
    )
    result.gross_power = result.generator_efficiency * result.turbine_power
    result.house_load = cycle.house_load * (
        result.gross_power if cycle.house_load_is_share else 1.0
    )
    further = result.loop.power + result.coolant.power + result.house_load
    net = result.gross_power - result.pump_power - result.source.power - result.sink.power
    result.net_power = net - further

    heat, result.dead_state = whole_heat(source), design.sink.ambient_temperature
    result.available_heat = result.source.flow * heat
    exergy = heat - result.dead_state * stream_value(source, heat, ENTROPY)
    result.available_exergy = result.source.flow * exergy
    violate(result, records.NET_POWER, _NO_POWER - result.net_power / result.available_exergy)
    result.complete = math.isfinite(result.net_power)


@kernel
def _sum_machines(design: Design, table: Table, result: Result) -> None:
    result.expansion_quality = 1.0
    if result.low_flow < _NO_FLOW * result.flow:
        result.low_flow = 0.0
    for index in range(len(result.machines)):
        machine = result.machines[index]
        if machine.flow < _NO_FLOW * result.flow:
            machine.flow = machine.power = machine.size_parameter = machine.volume_ratio = 0.0
        elif index == records.TURBINE or index == records.LOW_TURBINE:
            result.turbine_power += machine.power
            keep_within(result, records.EXPANDER, machine.misfit or -machine.margin)
            quality = least_quality(table, result, machine)
            result.expansion_quality = min(result.expansion_quality, quality)
        else:
            result.pump_power += machine.power
            if machine.inlet == records.PUMP_INLET:
                result.suction_head = max(
                    result.suction_head, _suction_head(table, result, machine.flow)
                )
    wetness = design.cycle.min_expansion_quality - result.expansion_quality
    keep_within(result, records.WETNESS, wetness - _ROUNDING)


@kernel
def _suction_head(table: Table, result: Result, flow: float) -> float:
    """Return how far above a pump the condensate must stand. Subcooling takes the place of some height."""
    inlet = result.states[records.PUMP_INLET]
    spare = inlet.pressure - saturation_pressure(table, inlet.temperature, LIQUID_HALF)
    return needed_suction_head(flow / inlet.density) - max(spare, 0.0) / (inlet.density * GRAVITY)


@kernel
def _sum_exchangers(table: Table, space: Workspace, result: Result) -> None:
    for index in range(EXCHANGER_COUNT):
        exchanger = space.exchangers[index]
        whole, pinch = exchanger.results, exchanger.service.pinch
        if exchanger.memory.marches == 0 or whole.flow < _NO_FLOW * result.flow:
            leave_out(exchanger)
            continue
        if abs(pinch - whole.pinch) < PINCH_IS_HELD:
            whole.pinch = pinch
        keep_within(result, _PINCH_VIOLATIONS[index], (pinch - whole.pinch) / TEMPERATURE_SCALE)
        if index < CONDENSER:
            result.heat_input += whole.duty
        elif index >= HEATER:
            violate(result, records.PRESSURE_DROP, exchanger.memory.error - LOOSE_TOLERANCE)
        for number in range(exchanger.unit_count):
            unit = exchanger.units[number]
            unit.results.pinch = (
                _own_pinch(exchanger, unit) if exchanger.unit_count > 1 else whole.pinch
            )
            unit.results.inlet_pressure = whole.inlet_pressure
            keep_within(result, records.CROSSFLOW, LEAST_CROSSFLOW_FACTOR - unit.results.crossflow)
            if unit.results.area != 0.0:
                row = UNIT_ROWS[index, number]
                result.exchangers[row] = unit.results
                set_outline(exchanger, unit, table, result.outlines[row])
    result.heat_rejected = space.exchangers[CONDENSER].results.duty


@kernel
def _own_pinch(exchanger: Exchanger, unit: ExchangerUnit) -> float:
    """Of several units, only one need have the pinch that holds for all."""
    own = least = math.inf
    for index in range(exchanger.memory.segment_count):
        segment = exchanger.memory.segments[index]
        difference = exchanger.memory.stretches[segment.stretch].least_difference
        least = min(least, difference)
        if share_of(unit, segment) > 0.0:
            own = min(own, difference)
    return (
        own if own > max(least, exchanger.results.pinch) + _SAME_PINCH else exchanger.results.pinch
    )


@kernel
def _check_ranges(table: Table, space: Workspace, result: Result) -> None:
    result.extrapolation = 1.0
    for index in range(EXCHANGER_COUNT):
        exchanger = space.exchangers[index]
        critical_pressure = table.critical_pressure if index < HEATER else math.inf
        for number in range(exchanger.unit_count):
            unit = exchanger.units[number]
            if unit.results.area > 0.0 and unit.request.u[0] == 0.0:
                own = extrapolation(exchanger, unit, critical_pressure)
                result.extrapolation = max(result.extrapolation, own)


@kernel
def _outer_drop(exchanger: Exchanger, branch: int) -> float:
    """Return the pressure drop of a branch of the secondary stream, if a pump or a fan works against it."""
    drop = 0.0
    if exchanger.memory.marches > 0 and exchanger.service.drop_rule >= DROP_PUMPED:
        for number in range(exchanger.unit_count):
            if exchanger.units[number].branch == branch:
                drop += exchanger.units[number].results.secondary_pressure_drop
    return drop


@kernel
def _inner_drop(exchanger: Exchanger) -> float:
    is_pumped = exchanger.memory.marches > 0 and exchanger.service.drop_rule >= DROP_PUMPED
    return exchanger.results.pressure_drop if is_pumped else 0.0


@kernel
def _drop_in_evaporators(space: Workspace, branch: int) -> float:
    drop = 0.0
    for index in range(CONDENSER):
        drop += _outer_drop(space.exchangers[index], branch)
    return drop


@kernel
def _run_hot_side(design: Design, source: Stream, space: Workspace, result: Result) -> None:
    flow, heater, taken = result.source.flow, space.exchangers[HEATER], result.heat_input
    if has_loop(design):
        loop, taken = result.loop, heater.results.duty
        _check_cooled(result, result.heat_input, taken)
        _set_outlet(loop, space.loop, heater.results.flow, result.heat_input)
        loop.volume_flow = loop.flow / heater.units[0].flows.liquid_density  # in the cold leg
        loop.pressure_rise = _drop_in_evaporators(space, MAIN_BRANCH) + _inner_drop(heater)
        _pump(loop, design.loop.pressure_loss, design.loop.pump_efficiency)
    if design.heat_sale.duty > 0.0:
        size_sale(design.heat_sale, source, flow, taken / flow, result.sale)
        taken += design.heat_sale.duty
    if source.required_heat > 0.0:
        _check_cooled(result, taken, flow * source.required_heat)
    _set_outlet(result.source, source, flow, taken)
    result.source.power = 0.0
    for branch in range(source.branch_count):
        own, circuit = result.sources[branch], design.sources[branch]
        own.flow = flow * source.branches[branch].flow_share
        own.volume_flow = _moved_volume(source, branch, flow, taken)
        own.pressure_rise = (
            _outer_drop(heater, branch) if has_loop(design) else _drop_in_evaporators(space, branch)
        )
        _move(own, circuit, taken)
        if circuit.back_pressure_loss > 0.0:
            own.power = circuit.back_pressure_loss * own.pressure_rise
        if source.branch_count > 1 and not is_reached(source, branch, taken / flow):
            own.power = own.volume_flow = own.pressure_rise = 0.0
        result.source.power += own.power


@kernel
def _check_cooled(result: Result, taken: float, required: float) -> None:
    violate(result, records.SOURCE_COOLING, 1.0 - taken / required - _ROUNDING)


@kernel
def _run_cold_side(design: Design, sink: Stream, space: Workspace, result: Result) -> None:
    condenser, cooler = space.exchangers[CONDENSER], space.exchangers[COOLER]
    duty, cooling = result.heat_rejected, design.cooling
    if cooling.type != NO_COOLING_PLANT:
        coolant = result.coolant
        _set_outlet(coolant, space.coolant, condenser.results.secondary_flow, duty)
        coolant.volume_flow = _moved_volume(space.coolant, MAIN_BRANCH, coolant.flow, duty)
        coolant.pressure_rise = _outer_drop(condenser, MAIN_BRANCH) + _inner_drop(cooler)
        _pump(coolant, cooling.pressure_loss, cooling.pump_efficiency)
    if cooling.type == records.COOLING_TOWER:  # its plume is of no use, so all is lost in the tower
        result.sink.entropy_change = duty / design.sink.ambient_temperature
    else:
        last = condenser if cooling.type == NO_COOLING_PLANT else cooler
        _set_outlet(result.sink, sink, last.results.secondary_flow, duty)
        result.sink.volume_flow = _moved_volume(sink, MAIN_BRANCH, result.sink.flow, duty)
        result.sink.pressure_rise = _outer_drop(last, MAIN_BRANCH)
    _move(result.sink, design.sink, duty)


@kernel
def _set_outlet(result: CircuitResult, stream: Stream, flow: float, duty: float) -> None:
    result.flow = flow
    result.outlet_temperature = stream_value(stream, duty / flow, TEMPERATURE)
    result.entropy_change = flow * stream_value(stream, duty / flow, ENTROPY)


@kernel
def _moved_volume(stream: Stream, index: int, flow: float, duty: float) -> float:
    """Through the pump or the fan of a branch."""
    branch = stream.branches[index]
    if branch.induced:
        return flow * branch.flow_share / branch_density(stream, index, duty / flow)
    return flow * branch.pumped_volume


@kernel
def _pump(result: CircuitResult, pressure_loss: float, efficiency: float) -> None:
    result.pressure_rise += pressure_loss
    result.efficiency = efficiency or pump_efficiency(result.volume_flow, result.pressure_rise)
    result.power = result.volume_flow * result.pressure_rise / result.efficiency


@kernel
def _move(result: CircuitResult, circuit: Circuit, duty: float) -> None:
    _pump(result, circuit.pressure_loss, circuit.pump_efficiency)
    if circuit.has_specific_power:
        result.power = circuit.specific_power * duty
    elif circuit.has_pump_power:
        result.power = circuit.pump_power
