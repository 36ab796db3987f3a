"""The march: the area and the pressure drops that a duty needs in a given geometry."""

import math

from moorc.correlations.banks import crossflow_factor
from moorc.exchangers.films import solve_films
from moorc.exchangers.memory import NODES, Batch, Node, Segment, Stretch
from moorc.exchangers.nodes import read_nodes
from moorc.exchangers.pinch import find_pinch
from moorc.exchangers.pressure_feedback import (
    assume_given_drop,
    feed_back,
    find_switch,
    given_drop_miss,
    pressure_miss,
)
from moorc.exchangers.profile import (
    difference_floor,
    heat_at,
    inlet_pressure,
)
from moorc.exchangers.quadrature import INTEGRAL, WEIGHTS
from moorc.exchangers.records import (
    DROP_FED_BACK,
    DROP_GIVEN,
    DROP_IGNORED,
    MAIN_UNIT,
    NO_SWITCH,
    PREHEATER_UNIT,
    SUPERHEATER_UNIT,
    TWO_PHASE_END,
    TWO_PHASE_START,
    UNSETTLED,
    ZONES,
    Exchanger,
    ExchangerUnit,
    Request,
)
from moorc.exchangers.segments import lay_segments, refine, share_of
from moorc.exchangers.types import fill_channels
from moorc.fluids.phases import LIQUID, VAPOUR
from moorc.fluids.tables.stream import MAIN_BRANCH, Stream, branch_density
from moorc.fluids.tables.table import LOG_DENSITY, Table, isobar_at, value_at
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import MOST_LANES

# A march is settled when its pressure drop and its area are this near to the last one's.
TOLERANCE = 1e-3
# A correlation that jumps can keep two marches this far apart for ever.
LOOSE_TOLERANCE = 0.005
# Area lags its inputs weakly: what is left of its error is at most this share of its last step.
_ERROR_LEFT_BY_A_STEP = 0.12
_FIRST_LENGTH = 1.0  # m, for the correlations that need one before any is known
# Far below what a feasible design may have; it only keeps the area of an infeasible one finite.
_LEAST_CROSSFLOW = 0.3
_SAME_POSITION = 1e-9
_SEGMENTS_AT_ONCE = MOST_LANES // NODES


@kernel
def begin(exchanger: Exchanger, request: Request, direction: float) -> None:
    """Forget the last design, so that no result depends on the order of evaluation."""
    service = exchanger.service
    service.pinch, service.segments = request.pinch, request.segments
    service.drop_rule, service.given_drop = request.drop_rule, request.pressure_drop
    service.direction = direction
    service.partner_ratio = service.upstream_heat = 0.0
    exchanger.unit_count, exchanger.is_built = 0, False
    add_unit(exchanger, request, MAIN_UNIT, MAIN_BRANCH)
    leave_out(exchanger)


@kernel
def add_unit(exchanger: Exchanger, request: Request, role: int, branch: int) -> None:
    """A preheater takes the liquid away from the main unit, and a superheater the vapour."""
    unit = exchanger.units[exchanger.unit_count]
    exchanger.unit_count += 1
    unit.request, unit.role, unit.branch, unit.flow_share = request, role, branch, 1.0
    has_one_phase = role in (PREHEATER_UNIT, SUPERHEATER_UNIT)
    for phase in range(ZONES):
        unit.takes[phase] = 0.0 if has_one_phase else 1.0
    if has_one_phase:
        phase = LIQUID if role == PREHEATER_UNIT else VAPOUR
        unit.takes[phase], exchanger.units[0].takes[phase] = 1.0, 0.0
    _forget(unit)


@kernel
def _forget(unit: ExchangerUnit) -> None:
    unit.results.area = unit.geometry.area = unit.geometry.length = unit.geometry.crossings = 0.0
    unit.geometry.needed_in_series = 0.0


@kernel
def leave_out(exchanger: Exchanger) -> None:
    memory = exchanger.memory
    memory.marches = memory.segment_count = memory.profile_count = 0
    memory.tightest, memory.switch = TWO_PHASE_START, NO_SWITCH
    memory.has_hidden_dip = False
    memory.error = UNSETTLED
    memory.refinement = 1
    for phase in range(ZONES):
        memory.zone_refinement[phase] = 1.0
    exchanger.results.area = 0.0
    for index in range(exchanger.unit_count):
        exchanger.units[index].results.area = 0.0
        if not exchanger.is_built:
            _forget(exchanger.units[index])


@kernel
def next_inlet_pressure(exchanger: Exchanger, table: Table, outlet_pressure: float) -> float:
    """Feed the last march back, if there was one, for a march to this outlet pressure."""
    if exchanger.memory.marches > 0:
        feed_back(exchanger, table)
    exchanger.service.outlet_pressure = outlet_pressure
    if exchanger.memory.marches > 0 and exchanger.service.drop_rule >= DROP_GIVEN:
        assume_given_drop(exchanger)
    return inlet_pressure(exchanger)


@kernel
def set_flows(
    exchanger: Exchanger, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> None:
    service, results = exchanger.service, exchanger.results
    results.flow, results.secondary_flow = flow, secondary_flow
    results.duty = flow * service.edge_heat[ZONES]
    _find_densities(exchanger, table)
    for index in range(exchanger.unit_count):
        unit = exchanger.units[index]
        if stream.branch_count > 1 and not exchanger.is_built:
            unit.flow_share = _mean_share(exchanger, stream, unit.branch)
        flows = unit.flows
        flows.flow, flows.pack_flow = unit.flow_share * flow, unit.flow_share * service.pack_flow
        flows.secondary_flow = secondary_flow * stream.branches[unit.branch].flow_share
        flows.secondary_density = branch_density(stream, unit.branch, 0.0)


@kernel
def _mean_share(exchanger: Exchanger, stream: Stream, branch: int) -> float:
    """Return a source's share of the working fluid's heating, as a mean over its own heat."""
    weighted = own = 0.0
    for index in range(exchanger.memory.stretch_count):
        stretch = exchanger.memory.stretches[index]
        share = stream.pieces[stretch.piece].shares[branch]
        heat = share * (heat_at(exchanger, stretch.end) - heat_at(exchanger, stretch.start))
        weighted, own = weighted + share * heat, own + heat
    return weighted / own if weighted > 0.0 else 1.0


@kernel
def _find_densities(exchanger: Exchanger, table: Table) -> None:
    """Set the working fluid's density at both ends. One of them stays the same from march to march."""
    service, memory = exchanger.service, exchanger.memory
    coldest = min(service.inlet_enthalpy, service.outlet_enthalpy)
    hottest = max(service.inlet_enthalpy, service.outlet_enthalpy)
    if memory.marches == 0 or service.outlet_pressure != memory.density_pressure:
        memory.density_pressure = service.outlet_pressure
        memory.coldest_enthalpy = memory.hottest_enthalpy = math.nan
    for index in range(exchanger.unit_count):
        unit = exchanger.units[index]
        if coldest != memory.coldest_enthalpy:
            isobar = isobar_at(table, service.outlet_pressure)
            densest = min(coldest, isobar.bubble_enthalpy)
            if unit.role == SUPERHEATER_UNIT:
                densest = isobar.dew_enthalpy
            unit.flows.liquid_density = math.exp(value_at(table, isobar, densest, LOG_DENSITY))
        if unit.request.has_kind and hottest != memory.hottest_enthalpy:
            isobar = isobar_at(table, service.outlet_pressure)
            unit.flows.least_density = math.exp(value_at(table, isobar, hottest, LOG_DENSITY))
    memory.coldest_enthalpy, memory.hottest_enthalpy = coldest, hottest


@kernel
def march(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    """Go through the stretches that `find_pinch` has cut, at the pressures now assumed."""
    results, memory = exchanger.results, exchanger.memory
    for index in range(exchanger.unit_count):
        _put_flows_in_channels(exchanger.units[index])
    if memory.marches == 0:  # only now is the channel known, on which the switch depends
        find_switch(exchanger, table)
        if TWO_PHASE_START < memory.switch < TWO_PHASE_END:
            find_pinch(exchanger, table, stream)
    lay_segments(exchanger, table, stream)
    for index in range(memory.segment_count):
        segment = memory.segments[index]
        segment.rise = 0.0
        for power in range(NODES + 1):
            segment.span.rise[power] = 0.0

    results.area = results.pressure_drop = results.secondary_pressure_drop = memory.error = 0.0
    for index in range(exchanger.unit_count):
        unit = exchanger.units[index]
        earlier_area = unit.results.area
        _march_unit(exchanger, unit, table, stream)
        results.area += unit.results.area
        results.pressure_drop += unit.flow_share * unit.results.pressure_drop
        results.secondary_pressure_drop += unit.results.secondary_pressure_drop
        if unit.results.area != earlier_area:
            step = abs(unit.results.area - earlier_area) / (unit.results.area or earlier_area)
            memory.error = max(_ERROR_LEFT_BY_A_STEP * step, memory.error)
    memory.marches += 1
    _sum_pressures(exchanger)
    if memory.marches > 1:
        for index in range(exchanger.unit_count):
            refine(exchanger, exchanger.units[index])


@kernel
def _march_unit(exchanger: Exchanger, unit: ExchangerUnit, table: Table, stream: Stream) -> None:
    """March through one unit, with its segments in batches of neighbours."""
    results, memory = unit.results, exchanger.memory
    set_crossflow(exchanger, unit, stream)
    results.area = results.conductance = results.duty = 0.0
    results.pressure_drop = results.secondary_pressure_drop = results.hottest_wall = 0.0
    is_at_the_hot_end = unit.role != PREHEATER_UNIT and stream.branch_count == 1
    results.hottest = _hottest_end(exchanger, stream) if is_at_the_hot_end else 0.0
    results.coldest_wall = math.inf
    for phase in range(ZONES):
        results.zone_area[phase] = 0.0
    first = 0
    while first < memory.segment_count:
        last, most = first, min(first + _SEGMENTS_AT_ONCE, memory.segment_count)
        while last < most and share_of(unit, memory.segments[last]) > 0.0:
            last += 1
        if last > first:
            read_nodes(exchanger, unit, table, stream, first, last)
            _find_films(exchanger, unit, table, first, last)
        for index in range(first, last):
            _integrate(exchanger, unit, memory.segments[index], (index - first) * NODES)
        first = max(last, first + 1)
    if exchanger.unit_count == 1:  # with the zones that are too small to have a segment
        results.duty = exchanger.results.duty


@kernel
def _hottest_end(exchanger: Exchanger, stream: Stream) -> float:
    return float(max(stream.pieces[0].start_temperature, exchanger.service.edge_temperature[ZONES]))


@kernel
def _sum_pressures(exchanger: Exchanger) -> None:
    results, memory, rule = exchanger.results, exchanger.memory, exchanger.service.drop_rule
    memory.marched_rise = 0.0
    for index in range(memory.segment_count):
        memory.segments[index].span.rise[0] = memory.marched_rise
        memory.marched_rise += memory.segments[index].rise
    results.inlet_pressure = inlet_pressure(exchanger)
    if rule < DROP_FED_BACK:
        return
    miss = pressure_miss(exchanger) if rule == DROP_FED_BACK else given_drop_miss(exchanger)
    memory.error = max(memory.error, miss)
    # What the cycle sees is the drop that was assumed. The units share it as they share the friction.
    friction = results.pressure_drop
    results.pressure_drop = results.inlet_pressure - exchanger.service.outlet_pressure
    for index in range(exchanger.unit_count):
        unit = exchanger.units[index]
        own = unit.results
        share = (
            own.pressure_drop / friction
            if friction > 0.0
            else own.duty / (unit.flow_share * results.duty)
        )
        own.pressure_drop = share * results.pressure_drop
        if rule >= DROP_GIVEN and results.pressure_drop > 0.0:
            own.friction_ratio = friction / results.pressure_drop


@kernel
def _put_flows_in_channels(unit: ExchangerUnit) -> None:
    geometry, channels, results, flows = unit.geometry, unit.channels, unit.results, unit.flows
    for side in (channels.side, channels.secondary_side):  # a type sets only what it has
        side.area_ratio = 1.0
        side.fin_share = side.heads_per_length = side.channel.mass_flux = 0.0
    fill_channels(geometry.type, geometry, flows, channels)
    inside = channels.side.channel
    inside.length = geometry.length if geometry.area > 0.0 else _FIRST_LENGTH
    inside.boiling_reference = unit.request.boiling_reference
    results.flow, results.secondary_flow = flows.flow, flows.secondary_flow
    results.mass_flux = inside.mass_flux
    results.velocity = inside.mass_flux / flows.liquid_density
    results.secondary_velocity = channels.secondary_side.channel.mass_flux / flows.secondary_density


@kernel
def set_crossflow(exchanger: Exchanger, unit: ExchangerUnit, stream: Stream) -> None:
    unit.results.crossflow = 1.0
    for index in range(exchanger.memory.stretch_count):
        stretch, factor = exchanger.memory.stretches[index], 1.0
        if unit.geometry.crossings > 0.0 and stream.pieces[stretch.piece].shares[unit.branch] > 0.0:
            factor = _crossflow(exchanger, stretch, unit.geometry.crossings)
        unit.results.crossflow = min(unit.results.crossflow, factor)
        stretch.crossflow = max(factor, _LEAST_CROSSFLOW)


@kernel
def _crossflow(exchanger: Exchanger, stretch: Stretch, crossings: float) -> float:
    change = exchanger.service.direction * stretch.change
    at_outlet = max(stretch.start_difference, difference_floor(exchanger))
    at_inlet = max(stretch.end_difference, difference_floor(exchanger))
    outer_change = change + at_outlet - at_inlet
    return crossflow_factor(change, outer_change, at_outlet, crossings)


@kernel
def _find_films(
    exchanger: Exchanger, unit: ExchangerUnit, table: Table, first: int, last: int
) -> None:
    """Start from those of the last march."""
    batch, request = exchanger.memory.batch, unit.request
    is_given = request.u[0] > 0.0
    for index in range(last - first):
        segment = exchanger.memory.segments[first + index]
        nodes = segment.nodes[unit.branch]
        for number in range(NODES):
            node, lane = nodes[number], index * NODES + number
            batch.inside.coefficient[lane] = node.coefficient
            batch.outside.coefficient[lane] = node.secondary_coefficient
            batch.overall[lane] = node.overall
            if is_given:
                batch.overall[lane] = 1.0 / (1.0 / request.u[segment.phase] + request.fouling)
    if not is_given:
        solve_films(exchanger, unit, table)


@kernel
def _integrate(
    exchanger: Exchanger, unit: ExchangerUnit, segment: Segment, first_lane: int
) -> None:
    """Add a unit's share of a segment of the batch to the sums."""
    results, channels, span = unit.results, unit.channels, segment.span
    batch, edge_heat, zone = exchanger.memory.batch, exchanger.service.edge_heat, int(span.start)
    zone_duty = (
        share_of(unit, segment) * exchanger.results.flow * (edge_heat[zone + 1] - edge_heat[zone])
    )
    has_friction = exchanger.service.drop_rule != DROP_IGNORED and unit.request.u[0] == 0.0
    area = conductance = friction = secondary_friction = 0.0
    nodes, per_perimeter = segment.nodes[unit.branch], 1.0 / channels.side.area_per_length
    in_the_mean = unit.flow_share * per_perimeter  # of units side by side
    for index in range(NODES):
        node, lane = nodes[index], first_lane % MOST_LANES + index
        overall = batch.overall[lane]
        area_slope = batch.slope[lane] * zone_duty / (overall * batch.difference[lane])
        own_area, gradient = WEIGHTS[index] * area_slope, batch.inside.gradient[lane]
        area += own_area
        conductance += overall * own_area
        if has_friction:
            friction += gradient * own_area
            secondary_friction += batch.outside.gradient[lane] * own_area
            # A vapour's friction goes as 1/p, so the rise of p² hardly depends on the p assumed.
            rise = 2.0 * batch.fluid.pressure[lane] * gradient * area_slope * in_the_mean
            segment.rise += WEIGHTS[index] * rise
            for power in range(NODES):
                span.rise[power + 1] += INTEGRAL[power, index] * rise
        _keep_node(batch, lane, node)
        node.area = own_area
        if unit.request.has_kind:
            inside = batch.inside.temperature[lane]
            difference = abs(batch.outside.temperature[lane] - inside)
            _note_temperatures(exchanger, unit, lane, inside, difference)
    if unit.request.has_kind:
        _note_ends(exchanger, unit, segment, first_lane % MOST_LANES)
    entering = exchanger.memory.stretches[segment.stretch].end_temperature
    results.coldest_wall = min(results.coldest_wall, entering)
    results.duty += zone_duty * (span.end - span.start)
    results.area += area
    results.zone_area[segment.phase] += area
    results.conductance += conductance
    results.pressure_drop += friction * per_perimeter
    results.secondary_pressure_drop += secondary_friction / channels.secondary_side.area_per_length


@inlined
def _note_temperatures(
    exchanger: Exchanger, unit: ExchangerUnit, lane: int, temperature: float, difference: float
) -> None:
    """Where the working fluid has this temperature and difference, and the films of a lane."""
    batch, results = exchanger.memory.batch, unit.results
    step = exchanger.service.direction * difference
    in_film = batch.overall[lane] * unit.channels.side.area_ratio / batch.inside.coefficient[lane]
    results.hottest_wall = max(results.hottest_wall, temperature + in_film * step)
    results.hottest = max(results.hottest, temperature, temperature + step)


@inlined
def _note_ends(
    exchanger: Exchanger, unit: ExchangerUnit, segment: Segment, first_lane: int
) -> None:
    """No node lies on the ends of a stretch, where a wall is mostly hottest."""
    stretch = exchanger.memory.stretches[segment.stretch]
    if segment.span.start <= stretch.start + _SAME_POSITION:
        leaving = stretch.end_temperature + stretch.change
        _note_temperatures(exchanger, unit, first_lane, leaving, stretch.start_difference)
    if segment.span.end >= stretch.end - _SAME_POSITION:
        lane = first_lane + NODES - 1
        _note_temperatures(exchanger, unit, lane, stretch.end_temperature, stretch.end_difference)


@inlined
def _keep_node(batch: Batch, lane: int, node: Node) -> None:
    node.overall = batch.overall[lane]
    node.difference = batch.difference[lane]
    node.coefficient = batch.inside.coefficient[lane]
    node.reynolds = batch.inside.flows.reynolds[lane]
    node.prandtl = batch.inside.flows.prandtl[lane]
    node.secondary_coefficient = batch.outside.coefficient[lane]
    node.secondary_reynolds = batch.outside.flows.reynolds[lane]
    node.secondary_prandtl = batch.outside.flows.prandtl[lane]
